#pragma once

/// \file
/// The Galerkin problem as NOX sees it.

#include <NOX_Abstract_Group.H>

#include "newton/NewtonSystem.hpp"

namespace HiSchur {

/// What the copies of a group share, and what they note for the step in hand.
struct GroupState {
  NewtonSystem& system;
  /// Each iterate has a number. The system is linearised at that of `linearised`.
  long long iterates = 0;
  long long linearised = 0;
  /// No linear solve needs a tighter relative tolerance than this.
  double leastTolerance = 0;
  /// It is false if the user has fixed the tolerance of the linear solves.
  bool mayLoosen = true;

  struct Step {
    SolveResult solve;
    int iterations = 0;
    double length = 0;
    int residuals = 0;
    /// The number of those residuals that held NaN or Inf, and the message for the last such one.
    int faults = 0;
    std::string fault;
  } step = {};

  /// The system's residual. Returns false if the model has returned NaN or Inf.
  bool residual(const double* u, double* F);
  /// The system's linear solve.
  void solve(const double* b, double* x, double tolerance, int mostIterations = INT_MAX);
};

class NewtonGroup : public NOX::Abstract::Group {
 public:
  /// `u` is iterate 0. Collective.
  NewtonGroup(GroupState& state, const Teuchos::RCP<const Comm>& comm, const double* u);
  NewtonGroup(const NewtonGroup& other);
  NewtonGroup& operator=(const NewtonGroup& other);
  Group& operator=(const Group& other) override {
    return *this = dynamic_cast<const NewtonGroup&>(other);
  }

  /// The entries of one of its vectors.
  static double* entriesOf(const NOX::Abstract::Vector& vector);

  /// Whether the model has returned NaN or Inf here. F is then huge, so that NOX steps back.
  bool isFaulty() const { return faulty_; }

  void setX(const NOX::Abstract::Vector& y) override;
  void computeX(const Group& from, const NOX::Abstract::Vector& direction, double step) override;
  ReturnType computeF() override;
  ReturnType computeJacobian() override;
  ReturnType computeGradient() override;
  ReturnType computeNewton(Teuchos::ParameterList& linear) override;
  ReturnType applyJacobian(const NOX::Abstract::Vector& input,
                           NOX::Abstract::Vector& result) const override;
  ReturnType applyJacobianTranspose(const NOX::Abstract::Vector& input,
                                    NOX::Abstract::Vector& result) const override;
  ReturnType applyJacobianInverse(Teuchos::ParameterList& linear,
                                  const NOX::Abstract::Vector& input,
                                  NOX::Abstract::Vector& result) const override;

  bool isF() const override { return F_.valid; }
  bool isJacobian() const override { return state_->linearised == number_; }
  bool isGradient() const override { return gradient_.valid; }
  bool isNewton() const override { return newton_.valid; }

  using Shared = Teuchos::RCP<const NOX::Abstract::Vector>;
  Shared getXPtr() const override { return x_; }
  Shared getFPtr() const override { return F_.vector; }
  Shared getGradientPtr() const override { return gradient_.vector; }
  Shared getNewtonPtr() const override { return newton_.vector; }
  const NOX::Abstract::Vector& getX() const override { return *x_; }
  const NOX::Abstract::Vector& getF() const override { return *F_.vector; }
  const NOX::Abstract::Vector& getGradient() const override { return *gradient_.vector; }
  const NOX::Abstract::Vector& getNewton() const override { return *newton_.vector; }
  double getNormF() const override { return F_.vector->norm(); }

  Teuchos::RCP<Group> clone(NOX::CopyType /*type*/) const override {
    return Teuchos::rcp(new NewtonGroup(*this));
  }

 private:
  struct Result {
    Teuchos::RCP<NOX::Abstract::Vector> vector;
    bool valid = false;
  };

  void moved();
  NewtonSystem& linearised() const;

  GroupState* state_;
  long long number_ = 0;
  bool faulty_ = false;
  Teuchos::RCP<NOX::Abstract::Vector> x_;
  Result F_;
  Result gradient_;
  Result newton_;
};

}  // namespace HiSchur
