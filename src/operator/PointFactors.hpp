#pragma once

#include "operator/PointMatrices.hpp"
#include "structure/RowStructure.hpp"

namespace HiSchur {

/// The matrices of the points, each as a sum of as many products l r^T as its rank. For diffusion
/// at a Gauss point, those are the directions of the gradient.
struct PointFactors {
  /// The rows and the columns of a point's matrix, or of a part of it, in our numbering.
  struct Piece {
    int point;
    int rows;
    int columns;
    int rank;
    /// Its ascending rows start here among the indices, and its columns follow.
    std::size_t indices;
    /// Each l starts here among the values, followed by its r.
    std::size_t values;
  };

  /// The entries of `points` must lie in the pattern of K_0, whose `structure` this is.
  PointFactors(const PointMatrices& points, const RowStructure& structure);

  const int* rowsOf(const Piece& piece) const { return &indices[piece.indices]; }
  const int* columnsOf(const Piece& piece) const { return rowsOf(piece) + piece.rows; }
  const double* left(const Piece& piece, int k) const {
    return &values[piece.values + std::size_t(k) * (piece.rows + piece.columns)];
  }
  const double* right(const Piece& piece, int k) const { return left(piece, k) + piece.rows; }

  double entry(const Piece& piece, int r, int c) const {
    double sum = 0;
    for (int k = 0; k < piece.rank; ++k) sum += left(piece, k)[r] * right(piece, k)[c];
    return sum;
  }

  /// They are sorted by their first row, and those with the same columns lie together.
  std::vector<Piece> pieces;
  std::vector<int> indices;
  std::vector<double> values;
};

}  // namespace HiSchur
