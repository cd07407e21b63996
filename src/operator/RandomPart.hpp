#pragma once

#include <array>
#include <vector>

#include "kernel/Kernels.hpp"
#include "operator/BlockProduct.hpp"
#include "operator/TermMeasures.hpp"

namespace HiSchur {

/// Whether to work with a matrix or with its transpose.
enum class Mode { Plain, Transposed };

inline Mode modeOf(Teuchos::ETransp mode) {
  return mode == Teuchos::NO_TRANS ? Mode::Plain : Mode::Transposed;
}

/// The arguments of Snapshot::multiply().
template <class T>
struct ProductCall {
  Mode mode;
  double alpha;
  InputOf<T> x;
  double beta;
  InputOf<T> z;
  BlocksOf<T> y;
  InputOf<T> partner;
};

class TermTiles;

/// All that may be asked of the K_i, in whatever form they are held. It depends on no basis.
class RandomPart {
 public:
  virtual ~RandomPart() = default;

  /// Collective.
  virtual double multiply(const BlockProduct& P, const ProductCall<double>& call) const = 0;
  virtual double multiply(const BlockProduct& P, const ProductCall<float>& call) const = 0;

  /// y_r += sum_i,c |K_i[r,c]| C_i x_c, where x and y have two numbers in each row, and x its
  /// ghosts too. The symmetric 2 x 2 matrix C_i is given by its entries 11, 12 and 22.
  virtual void addMagnitudes(const std::vector<std::array<double, 3>>& C, const double* x,
                             double* y) const = 0;

  /// K_i[r,r] for each i of `terms` and each row r of a tile, as [term][lane]. Zero past the rows.
  virtual void diagonals(const std::vector<int>& terms, int tile, double* values) const = 0;

  /// See Components::SumsToZero.
  virtual bool sumsToZero(int row, const std::vector<bool>& columns) const = 0;

  virtual const TermMeasures& measures() const = 0;
  virtual const Kernels& kernels() const = 0;

  /// The entries of the K_i, or null if this form does not hold them.
  virtual const TermTiles* entries() const { return nullptr; }
};

}  // namespace HiSchur
