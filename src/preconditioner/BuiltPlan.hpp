#pragma once

#include <map>

#include "plan/Planner.hpp"
#include "preconditioner/Factory.hpp"

namespace HiSchur {

/// A snapshot, the plan for it, and the objects that apply that plan.
class BuiltPlan {
 public:
  /// `meanSolvers` are those of `snapshot`, and may hold what an earlier plan built. Collective.
  BuiltPlan(const PreconditionerSettings& settings, const SolverContext& context,
            const FailureHistory& failures, SharedSnapshot snapshot, MeanSolvers meanSolvers,
            const std::shared_ptr<WorkCount>& work);

  const SharedSnapshot& snapshot() const { return snapshot_; }
  const MeanSolvers& meanSolvers() const { return meanSolvers_; }
  const FailureHistory& failures() const { return failures_; }
  const Plan& plan() const { return plan_; }
  BlockSolver& method() const { return *method_; }
  const std::shared_ptr<BlockSolver>& part(int index) const { return parts_[index]; }
  /// The M_0 of Plan::start, which the plan must have.
  MeanSolver& startSolver() const { return *startSolver_; }

  /// The decisions of the plan, by their keys. Decisions that share a key are joined into one text.
  std::map<std::string, std::string> choices() const;
  std::map<std::string, std::string> reasons() const;

  /// The warnings of the plan, and those that the parts have raised since.
  std::vector<std::string> warnings() const;

  /// Throws an Error if `mode` asks for a transpose that M_0 lacks.
  void requireMode(Mode mode) const;

 private:
  SharedSnapshot snapshot_;
  MeanSolvers meanSolvers_;
  FailureHistory failures_;
  Plan plan_;
  PartSolvers parts_;
  std::shared_ptr<BlockSolver> method_;
  std::shared_ptr<MeanSolver> startSolver_;
};

}  // namespace HiSchur
