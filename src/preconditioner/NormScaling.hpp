#pragma once

#include "preconditioner/BlockSolver.hpp"

namespace HiSchur {

/// `solver` times diag(E[psi_j^2]) on `blocks`; see Norms. `commutes` says that it treats each
/// block on its own.
std::shared_ptr<BlockSolver> timesNorms(const Snapshot& snapshot, Range blocks,
                                        std::shared_ptr<BlockSolver> solver, bool commutes);

}  // namespace HiSchur
