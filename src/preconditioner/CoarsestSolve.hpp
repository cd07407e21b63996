#pragma once

#include "preconditioner/BlockSolver.hpp"

namespace HiSchur {

/// A direct solve with the diagonal part `blocks` on a coarsest grid. A singular matrix is shifted
/// slightly, which solves a consistent system up to a null vector. Collective.
std::shared_ptr<BlockSolver> makeCoarsestSolve(const Snapshot& snapshot, Range blocks);

}  // namespace HiSchur
