#pragma once

#include <functional>

#include "mean/MeanInverse.hpp"

namespace HiSchur {

/// Scaled Mean multiplies a smooth function u by the ratios K_i[r,r] / K_0[r,r] before M_0 sees it.
/// This is the energy that their jumps from row to row add, as a share of u^T K_0 u. It stays
/// bounded under mesh refinement only if the random coefficient is continuous.
///
/// u comes from one application of `meanSolver`. If `refines` says so of that first figure,
/// conjugate gradients improve u, so that the result no longer depends on M_0 or the partition.
/// Collective.
double roughness(const Snapshot& snapshot, const MeanInverse& meanSolver,
                 const std::function<bool(double)>& refines = {});

/// The largest coefficient of variation of the leading random terms at any row, times the root of
/// the order: a measure of the range over which the basis sees the coefficient vary. Collective.
double coefficientRange(const Snapshot& snapshot);

}  // namespace HiSchur
