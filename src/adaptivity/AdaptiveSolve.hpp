#pragma once

#include "HiSchur_Adaptivity.hpp"
#include "solver/SolverCore.hpp"

namespace HiSchur {

/// solveAdaptively() for K_i and a load that have the error `model`. Collective.
AdaptiveResult runAdaptively(SolverCore& solver, const MultiVector& load,
                             const AdaptiveOptions& options, const ModelError& model);

}  // namespace HiSchur
