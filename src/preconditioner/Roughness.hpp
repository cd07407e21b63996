#pragma once

#include "mean/MeanInverse.hpp"

namespace HiSchur {

/// Scaled Mean multiplies a smooth field u by the ratios K_i[r,r] / K_0[r,r] before M_0 sees it.
/// This is the energy that their jumps from row to row add, as a share of u^T K_0 u. It stays
/// bounded under mesh refinement only if the random coefficient is continuous. Collective.
double roughness(const Snapshot& snapshot, const MeanInverse& mean);

}  // namespace HiSchur
