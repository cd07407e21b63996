#pragma once

#include "HiSchur_Adaptivity.hpp"
#include "adaptivity/IndexedLoad.hpp"
#include "adaptivity/MeanNorm.hpp"
#include "adaptivity/SolutionNorm.hpp"
#include "adaptivity/StatisticsEstimator.hpp"
#include "chaos/TripleTable.hpp"
#include "preconditioner/BuiltPlan.hpp"

namespace HiSchur {

/// What the estimates for one problem share, whatever their bases.
struct EstimateCache {
  /// `givenLoad` must outlive this. Collective.
  EstimateCache(SolverCore& solver, const IndexedLoad& givenLoad);

  const IndexedLoad& load;
  Families families;
  std::shared_ptr<const IndexList> terms;
  RowGroups groups;
  /// They are found with the first solution that has a mean.
  std::optional<MarginSteps> steps;
  bool stepsHaveMean = false;
  /// It is there if the errors of the statistics are wanted.
  std::optional<StatisticsEstimator> statistics;
  /// Whether no tolerance rests on the energy norm, so that a rough estimate of that serves.
  bool isRough = false;

  std::shared_ptr<MeanSolver> meanSolver;
  /// Whether `spectrum` is that of `meanSolver`, and what MeanNorm::isClose() has said of that.
  bool probed = false;
  std::optional<MeanNorm::Spectrum> spectrum;
  std::optional<bool> isClose;

  struct Memory {
    WorkBlocks residuals;
    WorkBlocks dualResiduals;
    std::unique_ptr<BlockIteration> iteration;
  } memory;
};

/// The error of one solution, from its residuals r_mu = f_mu - sum E[psi_i psi_nu psi_mu] K_i u_nu:
///   eta^2 = sum over the margin of r_mu^T K_0^-1 r_mu / E[psi_mu^2]
/// (Bespalov, Powell and Silvester). One application of M_0 ranks them all, and inner iterations
/// then measure as many of the largest as the spectrum of M_0 K_0 makes necessary. The cache's
/// StatisticsEstimator sees every correction. All calls but the getters are collective.
class Estimator {
 public:
  /// `x` and `cache` must outlive this. The work vectors of the solver are freed to make room for
  /// batches of at least `leastBatch` residuals. The vectors of `known` are freed too, before the
  /// margin is measured.
  Estimator(SolverCore& solver, const MultiVector& x, EstimateCache& cache, int leastBatch,
            KnownResidual known = {});

  /// Measures the error that the linear solve has left within the basis, and returns its relative
  /// size in the energy norm. A result below `enough` is only an upper bound. `isBest` says that
  /// the solve can do no better.
  double measureBasis(double enough, bool isBest);

  /// `dual` solves the transposed system for the dual load of the quantities, or is null.
  ErrorEstimate measureMargin(const MultiVector* dual = nullptr);

  /// What the `discrepancy` would change a typical solution by, in each row.
  std::vector<double> effectOf(const Discrepancy& discrepancy);

  /// These two follow measureMargin(). The indicators are the terms of the relative eta^2.
  const IndexList& margin() const { return margin_->indices(); }
  const Indicators& energies() const { return energies_; }

 private:
  /// Polynomials whose residuals are wanted.
  struct Rows {
    const IndexList& indices;
    TripleTable table;
    /// [variable][degree] E[psi^2] in that variable, over that of the constant.
    std::vector<std::vector<double>> norms;
  };

  /// The residuals of some of them, and the product that gave those, if one did.
  template <class T>
  struct Batch {
    BlocksOf<T> r;
    std::optional<BlockProduct> product;
  };

  Rows rowsOf(const IndexList& indices, const std::vector<int>& orders) const;
  template <class T>
  Batch<T> residuals(Rows& rows, const std::vector<int>& chosen, InputOf<T> u, double scaleOfU);
  template <class T, class Visit>
  bool addRoughSquares(Rows& rows, InputOf<T> u, double scaleOfU, int width, double tolerance,
                       std::vector<double>& squares, const Visit& visit);
  template <class T>
  bool listMargin(Rows& rows, InputOf<T> u, double scaleOfU, const MultiVector* dual);
  bool refine(Rows& rows, double enough, Indicators& indicators);
  bool tryMargin(const MultiVector* dual);
  void measureWith(const std::function<bool()>& measure);
  void useNorm(const std::optional<SolutionNorm>& energy);
  /// The norm of the solution, or one if that is zero.
  double scale() const { return solutionNorm_.value > 0 ? solutionNorm_.value : 1; }

  SharedSnapshot snapshot_;
  std::shared_ptr<const BuiltPlan> built_;
  const MultiVector& x_;
  EstimateCache& cache_;
  IndexList blocks_;
  ConstBlocks u_;
  KnownResidual known_;
  int batch_;
  std::optional<MeanNorm> norm_;
  /// Empty if the figures are only an indicator.
  std::optional<MeanNorm::Spectrum> spectrum_;
  SolutionNorm solutionNorm_;
  std::optional<Margin> margin_;
  Indicators energies_;
};

}  // namespace HiSchur
