#pragma once

#include "newton/NewtonAnderson.hpp"
#include "newton/NewtonGroup.hpp"

namespace HiSchur {

/// Steps with a cheap Jacobian, which is kept for as long as it serves, and Anderson acceleration.
/// Each takes one residual unless it has to backtrack. All calls are collective.
class CheapSteps {
 public:
  /// Whether the change from the first iterate to the second is small enough to be the last.
  using IsLast = std::function<bool(const double* u, const double* next)>;

  enum class Outcome { Stepped, Settled, Stuck };

  /// `state.system` is linearised at `u`, which always holds the last iterate. Both must outlive
  /// this. Each residual is noted in `state.step`. A linear solve that needs more than
  /// `mostIterations` has met a Jacobian that its truncation has made indefinite.
  CheapSteps(GroupState& state, std::vector<double>& u, int mostIterations);

  /// The scaled residual of u, and its norm. That is infinite if the model has returned NaN or Inf.
  const double* residual() const { return F_.data(); }
  double norm() const { return norm_; }
  /// Whether the Jacobian is that of u.
  bool isFresh() const { return fresh_; }

  /// Takes the Jacobian anew, at u.
  void relinearise();
  /// Allows short steps and long linear solves, since there is no better Jacobian.
  void bePatient() { isPatient_ = true; }

  /// Tries one step. Unless it `searches`, it takes the step even if the residual does not fall. A
  /// step that `isLast` accepts is taken without a new residual.
  Outcome step(bool searches, const IsLast& isLast);

 private:
  double evaluate(const Anderson::Array& u, Anderson::Array& F);

  GroupState& state_;
  std::vector<double>& u_;
  int mostIterations_;
  Anderson anderson_;
  Anderson::Array F_;
  double norm_;
  /// The factor by which the latest full step has lowered the residual, or else one.
  double contraction_ = 1;
  bool fresh_ = true;
  bool isPatient_ = false;
};

}  // namespace HiSchur
