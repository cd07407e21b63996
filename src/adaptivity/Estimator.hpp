#pragma once

#include "HiSchur_Adaptivity.hpp"
#include "adaptivity/IndexedLoad.hpp"
#include "adaptivity/Margin.hpp"
#include "adaptivity/MeanNorm.hpp"
#include "chaos/TripleTable.hpp"
#include "preconditioner/BuiltPlan.hpp"
#include "solver/SolverCore.hpp"

namespace HiSchur {

/// What one estimate leaves for those on later bases.
struct EstimateCache {
  std::shared_ptr<MeanSolver> meanSolver;
  /// Whether `spectrum` is that of `meanSolver`.
  bool probed = false;
  std::optional<MeanNorm::Spectrum> spectrum;
  WorkBlocks residuals;
  std::unique_ptr<BlockIteration> iteration;
};

/// The error of one solution, from its residuals r_mu = f_mu - sum E[psi_i psi_nu psi_mu] K_i u_nu:
///   eta^2 = sum over the margin of r_mu^T K_0^-1 r_mu / E[psi_mu^2]
/// (Bespalov, Powell and Silvester). One application of M_0 ranks them all, and inner iterations
/// then measure as many of the largest as the spectrum of M_0 K_0 makes necessary.
class Estimator {
 public:
  /// `load`, `x` and `cache` must outlive this. The work vectors of the solver are freed, and
  /// batches of at least `leastBatch` residuals take their place. All calls are collective.
  Estimator(SolverCore& solver, const IndexedLoad& load, const MultiVector& x, EstimateCache& cache,
            int leastBatch);

  const ErrorEstimate& estimate() const { return estimate_; }
  const Margin& margin() const { return margin_; }
  /// The terms of the relative eta^2.
  const std::vector<double>& squares() const { return squares_; }

  /// The same relative measure within the basis: what the linear solve has left. Below `enough` it
  /// is only an upper bound.
  double solverError(double enough);

 private:
  /// Polynomials whose residuals are wanted.
  struct Rows {
    const IndexList& indices;
    TripleTable table;
    /// 1 / ||psi_mu||
    std::vector<double> factors;
  };

  Rows rowsOf(const IndexList& indices) const;
  template <class T>
  BlocksOf<T> residuals(Rows& rows, const std::vector<int>& chosen, InputOf<T> u, double scaleOfU);
  template <class T>
  std::vector<double> roughSquares(Rows& rows, InputOf<T> u, double scaleOfU);
  std::optional<std::vector<double>> measure(const IndexList& indices, double enough);
  /// The norm of the solution, or one if that is zero.
  double scale() const { return solutionNorm_ > 0 ? solutionNorm_ : 1; }

  SharedSnapshot snapshot_;
  std::shared_ptr<const BuiltPlan> built_;
  const IndexedLoad& load_;
  const MultiVector& x_;
  EstimateCache& cache_;
  Families families_;
  std::shared_ptr<const IndexList> terms_;
  IndexList blocks_;
  Margin margin_;
  int batch_;
  bool single_ = false;
  std::optional<MeanNorm> norm_;
  std::optional<MeanNorm::Spectrum> spectrum_;
  double solutionNorm_ = 0;
  std::vector<double> squares_;
  ErrorEstimate estimate_;
};

}  // namespace HiSchur
