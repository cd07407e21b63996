#pragma once

#include "preconditioner/GridSmoother.hpp"
#include "preconditioner/NodalFactors.hpp"

namespace HiSchur {

/// Block Jacobi for a diagonal part D on one grid, with Chebyshev's step lengths. The block of its
/// preconditioner B at spatial row r is K_0[r,r] N_r, which couples all polynomials of the part.
class NodalSmoother : public GridSmoother {
 public:
  /// `D` is the product with that part on the grid of `snapshot`. Collective.
  NodalSmoother(const SharedSnapshot& snapshot, BlockMatrix D, const PartPlan& part, int degree,
                bool single);

  void start(ConstBlocks b, Blocks x, bool fromZero, Blocks r, Mode mode) override;
  void residual(ConstBlocks b, Blocks x, Blocks r, Mode mode) override {
    D_.subtract(x, b, r, mode);
  }
  void finish(ConstBlocks b, Blocks x, Blocks r, Blocks y, Mode mode) override;
  double unfactoredRows() const override { return factors_.unfactoredRows(); }

  /// The upper end of the eigenvalues of B^-1 D that it damps.
  double top() const { return top_; }

 private:
  /// y = guess + step B^-1 r
  void relax(double step, ConstBlocks r, ConstBlocks guess, Blocks y);
  double largestEigenvalue(const Snapshot& snapshot);

  BlockMatrix D_;
  int rows_;
  NodalFactors factors_;
  std::vector<double> scale_;
  bool normalised_;
  /// 1 / K_0[r,r]
  std::vector<double> rowWeights_;
  double top_ = 0;
  /// The reciprocals of the roots of the error polynomial.
  std::vector<double> steps_;
};

}  // namespace HiSchur
