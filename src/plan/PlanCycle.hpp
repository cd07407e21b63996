#pragma once

/// \file
/// The steps of makePlan() that decide whether Coupled Multigrid pays, and what its cycle is like.

#include "plan/PlanDraft.hpp"

namespace HiSchur {

/// How the coefficient varies in space and with the random variables.
enum class Variation {
  /// Scaled Mean suits it.
  Smooth,
  /// It stays close enough to its mean for M_0 alone.
  Rough,
  /// Only Coupled Multigrid keeps the iterations few.
  RoughAndWide
};

struct Classification {
  Variation variation;
  /// The reason for the classification, with the figures that it rests on.
  std::string reason;
};

/// For a solve with all blocks or, if `ofLevels`, for the level solves of a sweep.
Classification classifyCoefficient(PlanDraft& draft, const LevelSettings& level, bool ofLevels);

struct CycleChoice {
  std::optional<PartPlan> part;
  /// Why no cycle can be built, if `part` is empty.
  std::string obstacle;
};

/// The cycle for `blocks`. Unless it is `required`, it must also be known to converge.
CycleChoice planCycle(PlanDraft& draft, Range blocks, const LevelSettings& level, bool required);

/// The rows of all grids of a cycle, over those of the finest.
double rowsOfAllGrids(PlanDraft& draft, const PartPlan& cycle);

/// Warns that the cycle which the user asked for cannot be had.
void warnOfNoCycle(PlanDraft& draft, const std::string& obstacle);

}  // namespace HiSchur
