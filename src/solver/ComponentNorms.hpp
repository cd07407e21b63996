#pragma once

/// \file
/// Squared norms of residual, solution and load, component by component. They are long doubles,
/// since a penalty can put the squares of two rows further apart than a double reaches.

#include <array>
#include <vector>

#include "operator/Snapshot.hpp"

namespace HiSchur {

/// Two squared norms: that of the mean, and that of the fluctuation.
using PartSquares = std::array<long double, 2>;

/// Rows count with their weights, and polynomials with their norms, so units do not matter.
struct ComponentSquares {
  PartSquares residual = {};
  PartSquares solution = {};
  /// b, less what the other components put in through K_0; if that is zero, through any K_i.
  long double load = 0;
};

/// Sums over the rows that are no constraints. If all rows are constraints, the sums are over all.
struct FreeSquares {
  long double residual = 0;
  long double load = 0;
  /// With the weights.
  long double scaledResidual = 0;
  long double scaledLoad = 0;
};

struct ResidualSquares {
  std::vector<ComponentSquares> components;
  FreeSquares free;
  /// The squared norm of the whole residual, without any weights.
  long double plain = 0;
};

/// Squared norms of |A| |x| + |b|. The rounding errors of a residual are in proportion to that.
struct MagnitudeSquares {
  std::vector<PartSquares> components;
  long double free = 0;
  long double plain = 0;
};

/// Measures solutions for one right-hand side. All calls are collective.
class ComponentNorms {
 public:
  /// `snapshot` and `b` must outlive this.
  ComponentNorms(const Snapshot& snapshot, const double* b);

  double loadNorm() const { return loadNorm_; }

  ResidualSquares measure(const double* x, const double* r) const { return sum(false, x, r); }
  /// The same for x = 0, without a pass over any vector.
  ResidualSquares measureZero() const { return sum(true, nullptr, nullptr); }

  /// Reads all K_i.
  MagnitudeSquares magnitudes(const double* x) const;

 private:
  struct RowSquares {
    PartSquares parts;
    long double plain;
  };

  ResidualSquares sum(bool zero, const double* x, const double* r) const;
  RowSquares squaresOf(const double* row, const std::vector<double>& blockWeights) const;
  void measureRows(const double* x, const std::vector<double>& blockWeights, int first, int count,
                   std::vector<RowSquares>& squares) const;
  std::vector<std::pair<int, RowSquares>> crossedLoads(const double* x) const;
  void findRandomLoads(const double* x, std::vector<ComponentSquares>& components) const;

  const Snapshot& snapshot_;
  const Components& components_;
  const double* b_;
  std::size_t blocks_;
  bool normalised_;
  /// E[psi_j^2], and its inverse.
  std::vector<double> norms_;
  std::vector<double> inverseNorms_;

  std::vector<RowSquares> loads_;
  double loadNorm_;
};

}  // namespace HiSchur
