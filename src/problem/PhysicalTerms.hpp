#pragma once

#include "problem/Problem.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

/// Gives `problem` the matrices and the load for polynomials, from the physical ones of its
/// variables. It has its basis, and the mean as its one matrix. Collective.
void expandPhysicalTerms(Problem& problem, const TermRequirements& required);

}  // namespace HiSchur
