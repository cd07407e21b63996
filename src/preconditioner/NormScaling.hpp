#pragma once

/// \file
/// Stokhos' two conventions for D = diag(E[psi_j^2]). Only createStokhosPreconditioner() asks for
/// them, through entries that users' lists cannot hold.

#include "preconditioner/Setup.hpp"

namespace HiSchur {

/// If present, the method M becomes M D, which preconditions D^-1 A.
constexpr const char* scaledRowsKey = "Scaled Rows";

/// If present, level solves take D for the identity.
constexpr const char* unitNormsKey = "Unit Norms";

/// `solver` times the part of D in `blocks`. `commutes` says that it treats each block on its own.
std::unique_ptr<BlockSolver> timesNorms(const Setup& setup, Range blocks,
                                        std::unique_ptr<BlockSolver> solver, bool commutes);

}  // namespace HiSchur
