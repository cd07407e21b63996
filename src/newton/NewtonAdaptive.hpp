#pragma once

#include "newton/NewtonAccuracy.hpp"
#include "settings/AdaptivitySettings.hpp"

namespace HiSchur {

/// An adaptive nonlinear solve. It solves, estimates the errors and refines the frontier, until the
/// tolerances are met. All calls are collective.
class AdaptiveNewton {
 public:
  /// `problem` must outlive this. `guess` has a column for each polynomial of `basis`.
  AdaptiveNewton(const NonlinearProblem& problem, const Basis& basis, const MultiVector& guess,
                 const AdaptivitySettings& settings);

  /// Goes on from the solution of the call before, whose quantities must be the same.
  AdaptiveResult solve(const Tolerances& tolerances, const AdaptiveOptions& options);

 private:
  /// The statistics of the components or of the quantities, and what they must meet.
  struct Goal {
    NewtonAccuracy accuracy;
    double tolerance;
  };

  std::string solveOnFrontier(const Frontier::Growth& growth, const AdaptiveOptions& options);
  void chooseGoals(const AdaptiveOptions& options);
  void checkAtRandomPoints();
  ErrorEstimate estimate() const;
  double excess(const ErrorEstimate& estimate) const;
  std::string grow(Frontier::Growth& growth);
  std::string step(const AdaptiveOptions& options);
  const Polynomials& polynomials() const { return *polynomials_; }

  const NonlinearProblem& problem_;
  AdaptivitySettings settings_;
  Tolerances tolerances_;
  Frontier frontier_;
  /// The latest solution, its polynomials and its solve. At first there is only the guess.
  std::vector<double> u_;
  std::optional<Polynomials> polynomials_;
  std::unique_ptr<NewtonSolve> solve_;
  std::vector<double> guess_;
  std::vector<Goal> goals_;
  /// What the random points have shown: nothing as yet, or an error that lies beyond the frontier,
  /// or a point at which the model is not defined.
  enum class Check { Due, Passed, Surprising, Faulty } check_ = Check::Due;
  /// The warnings of the field, and the variance that it leaves out.
  std::vector<std::string> warnings_;
  std::optional<double> varianceLeftOut_;
  AdaptiveResult result_;
};

}  // namespace HiSchur
