#pragma once

#include "adaptivity/DualProblem.hpp"
#include "adaptivity/Estimator.hpp"
#include "adaptivity/Extrapolation.hpp"

namespace HiSchur {

/// One relative error of an adaptive run, and its tolerance. A tolerance of zero asks for nothing.
struct Criterion {
  /// What it measures, for a message.
  const char* name = "";
  double tolerance = 0;
  /// The error of the basis together with that of the linear solve, but without the model's error.
  double error = 0;
  double modelError = 0;
  /// Whether the two errors are orthogonal, so that their squares add up.
  bool isOrthogonal = false;

  double total() const { return isOrthogonal ? std::hypot(error, modelError) : error + modelError; }
  bool isMet() const { return tolerance == 0 || total() <= tolerance; }
  /// Whether more polynomials would be of no use, since the tolerance is met or the model's error
  /// is what misses it.
  bool isDone() const {
    return isMet() || (modelError > 0.75 * tolerance && error <= std::min(modelError / 3, 0.1));
  }
};

/// One basis of an adaptive run, with its solution and its errors.
struct Stage : BasisVector {
  explicit Stage(BasisVector guess) : BasisVector(std::move(guess)) {}

  SolveResult solve;
  AdaptiveStep step;
  /// The criteria for the energy norm, for the components and for the quantities.
  std::array<Criterion, 3> criteria;
  /// The indicator of the statistics that are asked for. It falls more evenly than their errors.
  double indicator = INFINITY;
  /// The memory that a solve like this one takes, in vectors.
  double vectors = 9;
  /// If the step is extrapolated, the errors are those of the extrapolated vector.
  std::optional<Extrapolation::Step> extrapolation;
  /// The polynomials to add, best first.
  std::vector<Powers> marked;
  /// Whether the error of the model is far larger than its entries have suggested.
  bool hasFaintInput = false;
  /// Why no larger basis can meet the tolerances. It is usually empty.
  std::string obstacle;

  /// The first criterion that is not met, or null.
  const Criterion* unmet() const;
  bool isDone() const;
  bool isBetterThan(const Stage& other) const;
};

/// Solves the stages of one run, each as far as its errors warrant. All calls are collective.
class StageSolver {
 public:
  /// All arguments must outlive this. `quantities` may be null.
  StageSolver(SolverCore& given, const AdaptivitySettings& settings, const IndexedLoad& load,
              const MultiVector* quantities, const ModelError& model);

  /// Improves the stage's vector, and fills in the rest. Returns why it could not, or nothing.
  std::string solve(Stage& stage);

  double setupSeconds() const { return setupSeconds_; }

 private:
  /// How large some relative errors of a basis are: in the energy norm, and in the statistics of
  /// the components and of the quantities.
  using Errors = std::array<double, 3>;

  Errors tolerances() const;
  Errors solverErrors(double inEnergy) const;
  double excess(const Errors& left, const Errors& ofBasis) const;
  ErrorEstimate measureMargin(Estimator& estimator, const MultiVector* dual);
  Accuracy::Shares modelErrors(Stage& stage, Estimator& estimator) const;
  StatisticsError extrapolate(Stage& stage, double modelError);
  void judge(Stage& stage, Estimator& estimator, const Errors& left);

  SolverCore& given_;
  const AdaptivitySettings& settings_;
  const ModelError& model_;
  const Comm& comm_;
  /// The M_0 that the solver of one step hands to that of the next.
  std::optional<PreconditionerCore::Legacy> legacy_;
  EstimateCache cache_;
  StatisticsEstimator& statistics_;
  DualProblem dual_;
  Extrapolation extrapolation_;
  /// The errors of the latest stage, and a tolerance for the linear solve of the next.
  std::optional<Errors> latest_;
  double latestIndicator_ = 1;
  double nextTolerance_;
  double setupSeconds_ = 0;
};

}  // namespace HiSchur
