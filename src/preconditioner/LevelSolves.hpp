#pragma once

/// \file
/// The ways to apply the inverse of a diagonal part D of the Galerkin matrix.

#include "preconditioner/Setup.hpp"

namespace HiSchur {

/// The one that `settings.solve` names.
std::unique_ptr<BlockSolver> makeLevelSolve(Setup& setup, Range blocks,
                                            const LevelSettings& settings);

/// M_0 / E[psi_j^2] for each block.
std::unique_ptr<BlockSolver> makeMeanSolve(Setup& setup, Range blocks,
                                           const LevelSettings& settings);

/// For a single block: what the mean package makes of the block itself, not of K_0.
std::unique_ptr<BlockSolver> makeOwnBlockSolve(Setup& setup, int block,
                                               const MeanSettings& settings);

std::unique_ptr<BlockSolver> makeKrylovSolve(Setup& setup, Range blocks,
                                             const LevelSettings& settings);
std::unique_ptr<BlockSolver> makeScaledMeanSolve(Setup& setup, Range blocks,
                                                 const LevelSettings& settings);

/// The traits of M_0 as an approximation to something other than K_0.
Traits traitsOf(const MeanSolver& mean);

}  // namespace HiSchur
