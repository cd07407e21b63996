#pragma once

#include <map>

#include "preconditioner/Factory.hpp"
#include "preconditioner/Planner.hpp"

namespace HiSchur {

/// A snapshot, the plan for it, and the objects that apply that plan.
class BuiltPlan {
 public:
  /// `means` are those of `snapshot`, and may hold what an earlier plan built. Collective.
  BuiltPlan(const PreconditionerSettings& settings, const Purpose& purpose,
            const Setbacks& setbacks, SharedSnapshot snapshot, MeanSolvers means,
            const std::shared_ptr<WorkCount>& work);

  const SharedSnapshot& snapshot() const { return snapshot_; }
  const MeanSolvers& means() const { return means_; }
  const Setbacks& setbacks() const { return setbacks_; }
  const Plan& plan() const { return plan_; }
  BlockSolver& method() const { return *method_; }
  const std::shared_ptr<BlockSolver>& part(int index) const { return parts_[index]; }

  /// By the keys of the decisions. Where several share a key, they are listed.
  std::map<std::string, std::string> choices() const;
  std::map<std::string, std::string> reasons() const;

  /// Those of the plan, and those that the parts have met.
  std::vector<std::string> warnings() const;

  /// Throws an Error if `mode` asks for a transpose that M_0 lacks.
  void requireMode(Mode mode) const;

 private:
  SharedSnapshot snapshot_;
  MeanSolvers means_;
  Setbacks setbacks_;
  Plan plan_;
  PartSolvers parts_;
  std::shared_ptr<BlockSolver> method_;
};

}  // namespace HiSchur
