#pragma once

/// \file
/// From a plan to the objects that apply it.

#include <map>

#include "mean/MeanSolvers.hpp"
#include "operator/Grids.hpp"
#include "plan/Planner.hpp"
#include "preconditioner/BlockSolver.hpp"

namespace HiSchur {

/// What a constructor may draw on. No part keeps this, only what it took from it.
struct BuildInputs {
  const Plan& plan;
  SharedSnapshot snapshot;
  MeanSolvers& meanSolvers;
  std::shared_ptr<WorkCount> work;
  /// The coarse grids, by the index of the M_0 whose prolongators they have. The first part that
  /// needs them builds them.
  mutable std::map<int, Grids> grids = {};

  std::shared_ptr<MeanSolver> meanSolver(int index) const {
    return meanSolvers.solver(plan.meanSolvers[index].settings, plan.meanSolvers[index].single);
  }

  /// The blocks in `rows` and `columns`, of the terms from `firstTerm` on that truncation keeps.
  BlockMatrix truncated(Range rows, Range columns, int firstTerm = 0) const;
};

using PartMaker = std::shared_ptr<BlockSolver>(const BuildInputs& inputs, const PartPlan& part);
PartMaker makeMeanSolve;
PartMaker makeOwnBlockSolve;
PartMaker makeAssembledSolve;
PartMaker makeKrylovSolve;
PartMaker makeScaledMean;
PartMaker makeKroneckerProduct;
PartMaker makeCoupledMultigrid;
CycleTrial cycleContraction;

/// A direct solve with the diagonal part `blocks` on a coarsest grid. A singular matrix is shifted
/// slightly, which solves a consistent system up to a null vector. Collective.
std::shared_ptr<BlockSolver> makeCoarsestSolve(const Snapshot& snapshot, Range blocks);

/// `solver` times diag(E[psi_j^2]) on `blocks`; see Norms. `commutes` says that it treats each
/// block on its own.
std::shared_ptr<BlockSolver> timesNorms(const Snapshot& snapshot, Range blocks,
                                        std::shared_ptr<BlockSolver> solver, bool commutes);

/// One for each of Plan::parts.
using PartSolvers = std::vector<std::shared_ptr<BlockSolver>>;

using MethodMaker = std::shared_ptr<BlockSolver>(const BuildInputs& inputs,
                                                 const PartSolvers& parts);
MethodMaker makeHierarchicalSchur;
MethodMaker makeGaussSeidel;
MethodMaker makeBlockJacobi;

/// These two are collective.
PartSolvers makeParts(const BuildInputs& inputs);
MethodMaker makeMethod;

}  // namespace HiSchur
