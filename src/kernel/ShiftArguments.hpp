#pragma once

/// \file
/// The arguments of the kernels for a lognormal coefficient that is not expanded.

#include "kernel/Blocks.hpp"

namespace HiSchur {

/// A line holds the polynomials that differ only in the degree of one variable, from zero up to
/// `degree`. A run has some such lines for the variable with that place in ShiftsOf::variables.
struct ShiftRun {
  int variable;
  int degree;
  int lines;
};

struct ShiftLines {
  /// The slots of one line after another, each line with rising degree.
  const int* slots;
  const ShiftRun* runs;
  int numRuns;
};

/// Some consecutive polynomials that are both inputs and outputs.
struct CommonBlocks {
  int input;
  int output;
  int count;
};

/// The arrays of a Shifts object, which explains them. Those by input and by output are padded with
/// zeros to a multiple of shiftPadding.
template <class T>
struct ShiftsOf {
  int inputs;
  int outputs;
  int slots;
  const int* variables;
  int numVariables;
  ShiftLines down;
  ShiftLines up;
  const T* inputScales;
  const T* weights;
  const int* outputSlots;
  const T* outputScales;
  const CommonBlocks* common;
  int numCommon;
  const T* commonScales;
  /// A sparse matrix on the slots that takes the place of the weights. Its start is null if none.
  const int* mixStart;
  const int* mixSlots;
  const T* mixValues;
};

constexpr int shiftPadding = 16;

/// Some matrices l r^T of rank one, each of one point, in the lanes of a vector.
struct PointTile {
  /// Its columns and then its rows start here among the indices. The rows ascend.
  std::size_t indices;
  /// Its values start here, with one vector for each column and row. The vector of the first column
  /// holds the sum over all columns, since the other columns multiply differences from the first.
  std::size_t values;
  int columns;
  int rows;
};

/// y = beta z + alpha A x, for a part A of the Galerkin matrix. The tiles are sorted by first row.
template <class T>
struct PointProductOf {
  ShiftsOf<T> shifts;
  const PointTile* tiles;
  int numTiles;
  const int* indices;
  const T* values;
  /// [tile][lane] the point, and [point][variable] its shift.
  const int* points;
  const double* g;
  int dimension;
  /// The part of the matrix that is not random, by rows.
  const std::size_t* fixedStart;
  const int* fixedColumns;
  const double* fixedValues;
  /// From this column on, x goes on in `ghosts`.
  int ownedColumns;
  BlocksOf<const T> x;
  BlocksOf<const T> ghosts;
  /// These two may be empty.
  BlocksOf<const T> z;
  BlocksOf<const T> partner;
  BlocksOf<T> y;
  double alpha;
  double beta;
};

/// At each row, with its own g: y = S T(g) x if `down`, and else y = T(g)^T S x. S is diagonal,
/// with the entries `scales`. x may be y.
template <class T>
struct RowShiftOf {
  ShiftsOf<T> shifts;
  /// [vector of rows][variable][lane]
  const T* g;
  int dimension;
  int rows;
  bool down;
  const T* scales;
  BlocksOf<const T> x;
  BlocksOf<T> y;
};

}  // namespace HiSchur
