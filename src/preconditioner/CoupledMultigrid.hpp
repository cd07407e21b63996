#pragma once

#include "mean/MeanInverse.hpp"
#include "preconditioner/Plan.hpp"

namespace HiSchur {

/// The factor by which a cycle of `part`, taken as an iteration for K_0 alone, changes the
/// error. Jacobi's method diverges under strong convection, and only a trial tells. Collective.
double cycleContraction(const Snapshot& snapshot, const MeanInverse& hierarchy, PartPlan part);

}  // namespace HiSchur
