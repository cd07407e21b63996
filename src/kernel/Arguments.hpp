#pragma once

/// \file
/// The arguments of the kernels. A *tile* is as many consecutive spatial rows as a vector has lanes
/// of doubles. In single precision the kernels take two tiles at a time. A *slot* of a tile holds
/// one matrix entry of each of its rows. A comment such as [slot][lane] gives the order of an
/// array's indices, of which the last runs fastest.

#include <cstddef>

#include "kernel/Blocks.hpp"
#include "kernel/Panel.hpp"

namespace HiSchur {

/// Matrix entries of a row that the product holds in registers at a time.
constexpr int maxSlots = 9;
/// Input blocks that the product holds in the first-level cache at a time.
constexpr int maxInputBlocks = 32;
/// Vectors in a row of a slice of a panel.
constexpr int maxPanelVectors = 12;

/// All K_i on one pattern, each row padded to the longest of its tile.
struct TiledMatrices {
  int rows;
  int terms;
  /// Tile t has the slots [slotStart[t], slotStart[t + 1]).
  const int* slotStart;
  /// The column of each entry, as [slot][lane]. Columns from `rows` on are ghosts.
  const int* columns;
  /// [tile][term]: where its [slot][lane] values start, or -1 if it has none in this tile.
  const std::ptrdiff_t* valueStart;
  const double* values;
  /// Tile t has the values [tileStart[t], tileStart[t + 1]).
  const std::ptrdiff_t* tileStart;
  /// From freshStart[t] on, the columns of tile t that the tile before it lacks.
  const int* freshStart;
  const int* freshColumns;
};

/// y_output += coefficient K_term x_input, for the term of its group.
template <class T>
struct ProductEntryOf {
  int input;
  int output;
  T coefficient;
};
using ProductEntry = ProductEntryOf<double>;

/// Entries that read one batch; they start where the previous group's end. They come in bundles
/// that read one input, since the product is bound by its loads: a bundle holds `fan` entries of
/// the term or, if there is a partner, one entry of each of the two.
struct ProductGroup {
  int term;
  /// A second term that reads the same inputs, or -1.
  int partner;
  int fan;
  int entriesEnd;
};

/// Consecutive input blocks. Its groups start where the previous batch's end.
struct ProductBatch {
  int firstInput;
  int inputs;
  int groupsEnd;
};

/// y = beta z + alpha (sum_i G_i (x) K_i) x, in the precision T. z is null if beta is zero, and may
/// be y. The kernel returns the inner product of y and `partner`, if there is one.
template <class T>
struct ProductOf {
  TiledMatrices matrices;
  const ProductBatch* batches;
  int numBatches;
  const ProductGroup* groups;
  const ProductEntryOf<T>* entries;
  /// The terms that the groups use, in ascending order.
  const int* terms;
  int numTerms;
  int inputs;
  int outputs;
  BlocksOf<const T> x;
  BlocksOf<const T> ghosts;
  BlocksOf<const T> z;
  BlocksOf<T> y;
  BlocksOf<const T> partner;
  double alpha;
  double beta;
};

/// The vectors of scratch space that a product takes.
template <class T>
std::size_t productScratch(const ProductOf<T>& p, int lanes) {
  const std::size_t narrowed = p.inputs + (maxSlots + 1) * std::size_t(p.matrices.terms);
  return maxSlots * maxInputBlocks + p.outputs + 2 * lanes + (sizeof(T) < 8 ? narrowed : 0);
}

/// At spatial row r, entry (row, column) of a small matrix gains coefficient * ratio(r, term).
struct NodalEntry {
  int row;
  int column;
  int term;
  double coefficient;
};

/// The lower triangles of one small matrix N_r for each spatial row.
struct NodalMatrices {
  int size;
  /// [tile][term][lane], with `tileStride` doubles between tiles; 0 if all rows share one matrix.
  const double* ratios;
  std::size_t tileStride;
  int terms;
  const NodalEntry* entries;
  int numEntries;
};

/// L = (D + E) D^(-1/2), where E is `lower`, listed in the order of a forward substitution.
/// D is the identity if there are no diagonal entries. Scratch: 2 (size + lanes) + terms vectors.
struct SparseNodal {
  NodalMatrices lower;
  const NodalEntry* diagonal;
  int numDiagonal;
};

/// Cholesky factors as [tile][packed row][lane], with the diagonal inverted.
/// Scratch: size (size + 1) / 2 vectors to factor, size + 2 lanes to apply. Blocks in single
/// precision need factors in single precision.
struct DenseNodal {
  NodalMatrices matrices;
  Reals factors;
};

/// y = L^-1 S x or, if `backward`, y = S L^-T x, with S = diag(scale), or the identity if scale is
/// null. x may be y. With `rowWeights` it is a step of block Jacobi instead, and does both solves:
/// y_r = guess_r + step rowWeights[r] S L^-T L^-1 S x_r. The guess may be y, or empty for zero.
template <class T>
struct NodalApplyOf {
  int rows;
  bool backward;
  const double* scale;
  BlocksOf<const T> x;
  BlocksOf<T> y;
  /// Padded to whole tiles. Only in double precision.
  const double* rowWeights = nullptr;
  double step = 0;
  BlocksOf<const T> guess = {};
};
using NodalApply = NodalApplyOf<double>;

/// y_r = z_r + sum of values[p] x_columns[p] over p in [start[r], start[r + 1]), for `count`
/// blocks. From `ownedColumns` on the columns are ghosts. z may be y, or empty for zero.
struct SparseTimesBlocks {
  const std::size_t* start;
  const int* columns;
  const double* values;
  int ownedColumns;
  int count;
  ConstBlocks x;
  ConstBlocks ghosts;
  ConstBlocks z;
  Blocks y;
};

/// The entries run [upper | ghosts | diagonal | lower], so that a sweep in either direction comes
/// last to the neighbour that it has just written. The inverse diagonal follows their values.
struct UncoupledRow {
  std::ptrdiff_t firstValue;
  int firstColumn;
  int entries;
  /// The number of entries before the lower ones.
  int upper;
  /// Whether each entry has one value, to be multiplied by the weights, and not one for each block.
  bool shared;
};

/// A sparse matrix for each of `count` blocks, all on one pattern. b, x and y have rows of `width`
/// numbers, a multiple of the lanes, with zeros past the blocks; the ghosts of x follow its rows.
struct UncoupledSweep {
  int rows;
  int count;
  int width;
  const UncoupledRow* layout;
  const int* columns;
  /// A whole vector of finite numbers must follow the last value, since the kernel reads past it.
  const double* values;
  /// `width` weights of the blocks, and then their reciprocals.
  const double* weights;
  const double* b;
  const double* x;
  double* y;
};

/// Gauss-Seidel, with y = x: forward from a zero guess, forward, or backward. Or y = b - A x.
enum class UncoupledPass { FromZero, Forward, Backward, Residual };

/// Copies the blocks of a panel, times `factor` and `blockScale` (if not null), to or from it.
/// Panel row q is row rowOf[q] of the blocks, or row q if rowOf is null.
struct PanelCopy {
  int rows;
  const int* rowOf;
  double factor;
  const double* blockScale;
};

/// Row r of a result, times values[p], is added to row columns[p] of `to`, for p in
/// [start[r], start[r + 1]). The result itself is stored as row keptAs[r], unless that is negative.
struct FusedRestriction {
  const int* start = nullptr;
  const int* columns = nullptr;
  ConstReals values;
  const int* keptAs = nullptr;
  Panel to;
};

/// Row by row: y_r = keep z_r + factor scale_r (b_r - sum of values[p] x_columns[p]), over p in
/// [begin[r], end[r]). With y = x this is Gauss-Seidel or a triangular solve. b, z and scale may be
/// empty. Backward, the entries of a row run backward too.
struct PanelSweep {
  int rows = 0;
  const int* begin = nullptr;
  const int* end = nullptr;
  const int* columns = nullptr;
  ConstReals values;
  ConstReals scale;
  ConstPanel x;
  /// Unlike the other panels, b and `out` need no padding.
  ConstPanel b;
  ConstPanel z;
  Panel y;
  double keep = 1;
  double factor = 1;
  bool backward = false;
  /// If it is not empty it gets y too, scaled as `copy` says, and the kernel returns b . out. It
  /// may be b.
  Panel out = {};
  PanelCopy copy = {};
  /// If it is not empty, the sweep runs forward, and has no z, no scale and no `out`.
  FusedRestriction restriction = {};
  /// For prefetching: row r is about the first to read row r xPerRow + xLead of x.
  double xPerRow = 1;
  int xLead = 0;
};

/// Some long vectors, from entry `first` on.
template <class T>
struct VectorsOf {
  const T* const* vectors;
  int count;
  std::size_t first;
  std::size_t length;
};

/// C[i][j] (+)= sum_k A[i * rowStep + k * innerStep] B[k][j], for i < rows, k < inner and j in
/// [first, last). Each sum has the same order wherever its entry lies, unlike in a BLAS, so the
/// number of ranks changes no bit.
struct DenseProduct {
  const double* A;
  std::size_t rowStep;
  std::size_t innerStep;
  const double* const* B;
  double* const* C;
  int rows;
  int inner;
  std::size_t first;
  std::size_t last;
  bool adds;
};

}  // namespace HiSchur
