#pragma once

/// \file
/// From a plan to the objects that apply it.

#include <map>

#include "mean/MeanSolvers.hpp"
#include "operator/Grids.hpp"
#include "preconditioner/BlockSolver.hpp"
#include "preconditioner/Plan.hpp"

namespace HiSchur {

/// What a constructor may draw on. No part keeps this, only what it took from it.
struct Materials {
  const Plan& plan;
  SharedSnapshot snapshot;
  MeanSolvers& means;
  std::shared_ptr<WorkCount> work;
  /// By the M_0 whose prolongators they have. The first part that needs them builds them.
  mutable std::map<int, Grids> grids = {};

  std::shared_ptr<MeanSolver> meanSolver(int mean) const {
    return means.solver(plan.means[mean].settings, plan.means[mean].single);
  }

  /// The blocks in `rows` and `columns`, of the terms from `firstTerm` on that truncation keeps.
  BlockMatrix truncated(Range rows, Range columns, int firstTerm = 0) const;
};

using PartMaker = std::shared_ptr<BlockSolver>(const Materials& materials, const PartPlan& part);
PartMaker makeMeanSolve;
PartMaker makeOwnBlockSolve;
PartMaker makeAssembledSolve;
PartMaker makeKrylovSolve;
PartMaker makeScaledMean;
PartMaker makeKroneckerProduct;
PartMaker makeCoupledMultigrid;

/// One for each of Plan::parts.
using PartSolvers = std::vector<std::shared_ptr<BlockSolver>>;

using MethodMaker = std::shared_ptr<BlockSolver>(const Materials& materials,
                                                 const PartSolvers& parts);
MethodMaker makeHierarchicalSchur;
MethodMaker makeGaussSeidel;
MethodMaker makeBlockJacobi;

/// These two are collective.
PartSolvers makeParts(const Materials& materials);
MethodMaker makeMethod;

}  // namespace HiSchur
