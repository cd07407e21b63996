#pragma once

#include "newton/NewtonRun.hpp"

namespace HiSchur {

/// The checked arguments of a nonlinear solve, which must outlive this.
struct NonlinearProblem {
  /// `coefficients` is the guess on `basis`. Collective.
  NonlinearProblem(const Teuchos::RCP<const Basis>& basis, const NonlinearModel& given,
                   const MultiVector& coefficients, const Teuchos::ParameterList& list,
                   const NewtonOptions& newtonOptions);
  NonlinearProblem(const NonlinearProblem&) = delete;
  NonlinearProblem& operator=(const NonlinearProblem&) = delete;

  const Comm& comm() const { return *rows->getComm(); }
  /// The polynomials for which the vectors of a solve fit in the memory that is left. Collective.
  double polynomialsThatFit() const;

  /// The given one, which also counts its calls.
  NonlinearModel model;
  ModelCalls calls;
  const Teuchos::ParameterList& parameters;
  const NewtonOptions& options;
  Teuchos::RCP<const Map> rows;
  Families families;
  ProjectionSettings projection;
  NewtonSettings settings;
};

/// The local entries of `coefficients`, one column after the other.
std::vector<double> entriesOf(const MultiVector& coefficients);
void copyEntries(const std::vector<double>& entries, MultiVector& coefficients);

/// A nonlinear solve on one basis: first at the mean, and then with ever finer rules until one
/// converges and agrees with the next. All calls are collective.
class NewtonSolve {
 public:
  /// The settings of a solve that is one step of an adaptive run. Such a solve takes the smallest
  /// rule that resolves the basis, and leaves the check of that rule to the run's error estimate.
  struct Adaptive {
    /// Those of NewtonRun::Limits.
    double leastTolerance;
    CheapSteps::IsLast isLast;
    /// The solve on the basis before this one, if there is any.
    std::unique_ptr<NewtonSolve> earlier;
  };

  /// `problem` must outlive this.
  NewtonSolve(const NonlinearProblem& problem, Teuchos::RCP<const Basis> basis,
              std::optional<Adaptive> adaptive = {});

  /// `u` holds the guess, and afterwards the last iterate, even after an Error.
  NewtonResult solve(std::vector<double>& u);

  /// After solve().
  NewtonSystem& system() const { return *system_; }

 private:
  ProjectionRule ruleOf(int degree) const;
  ProjectionRule firstRule() const;
  bool improveAtMean(std::vector<double>& u);
  void start(const std::vector<double>& u);
  bool takeFinerRule();
  bool checkRule(const std::vector<double>& u, NewtonResult& result);
  void describe(NewtonResult& result) const;

  const NonlinearProblem& problem_;
  Teuchos::RCP<const Basis> basis_;
  IndexList indices_;
  std::optional<Adaptive> adaptive_;
  ProjectionSettings projection_;
  /// The degree of the quadrature rule.
  int degree_;
  /// The degree of the first Jacobian if that is a cheap one, and else 0.
  int cheapDegree_ = 0;
  NewtonRun::Limits limits_;
  /// The M_0 of an earlier solve.
  std::optional<PreconditionerCore::Legacy> legacy_;
  double setupSeconds_ = 0;
  NonlinearProjection galerkin_;
  std::unique_ptr<NewtonSystem> system_;
};

}  // namespace HiSchur
