#pragma once

/// \file
/// NOX' solver for a group, with our defaults. All calls but the getters are collective.

#include <NOX_Solver_Generic.H>

#include <NOX_Observer.hpp>

#include <sstream>

#include "newton/NewtonGroup.hpp"

namespace HiSchur {

class NewtonMethod {
 public:
  /// `given` are the user's parameters for NOX. Throws an Error if NOX refuses them.
  NewtonMethod(const Teuchos::RCP<NewtonGroup>& group, const Teuchos::ParameterList& given,
               const Comm& comm);

  /// Tell the user's observers that the steps begin, and that they have ended.
  void begin() const;
  void end() const;

  /// Takes one step. False if NOX gives up.
  bool step();

  const NewtonGroup& current() const {
    return dynamic_cast<const NewtonGroup&>(solver_->getSolutionGroup());
  }

  /// Whether the globalisation is ours, which lowers the residual at each step that succeeds.
  bool isMonotone() const { return monotone_; }

  /// Turns our line search off. Near the solution, rounding errors in the residual hide whether a
  /// step is good.
  void stopSearching();

  /// Whether the user's tolerance holds for every linear solve.
  bool hasFixedTolerance() const { return fixedTolerance_; }

  /// Empty unless a forcing term overrides the user's tolerance.
  std::string warning() const;

  /// The given parameters that NOX has not read.
  std::vector<std::string> unread() const;

 private:
  template <class Work>
  void guarded(const Work& work) const;

  void build(const Teuchos::RCP<NOX::Abstract::Group>& group);

  const Comm& comm_;
  Teuchos::ParameterList given_;
  Teuchos::RCP<Teuchos::ParameterList> list_;
  Teuchos::RCP<std::ostringstream> said_;
  Teuchos::RCP<NOX::Solver::Generic> solver_;
  Teuchos::RCP<NOX::Observer> observer_;
  bool monotone_;
  bool fixedTolerance_ = false;
};

}  // namespace HiSchur
