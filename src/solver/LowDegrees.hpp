#pragma once

/// \file
/// A cheap start for a solve. The polynomials of high degree are many, but their coefficients are
/// small. So the first iterations, which only find the leading digits, can do without them.

#include "krylov/SingleKrylov.hpp"
#include "preconditioner/BuiltPlan.hpp"

namespace HiSchur {

/// Serves as SingleTask::start. It takes a few iterations with the mean-based preconditioner on the
/// blocks of Plan::start, unless the residual reaches beyond those or the goal is near.
/// Collective.
bool startOnLowDegrees(const Snapshot& snapshot, const BuiltPlan& built, const SingleTask& task,
                       const SingleStart& start, VectorPool& pool);

}  // namespace HiSchur
