#pragma once

#include "driver/Report.hpp"

namespace HiSchur {

/// Solves once or, if the `parameters` say so, adaptively; and finds the mean and the standard
/// deviation. Collective.
Outcome solveProblem(const Problem& problem, const Teuchos::ParameterList& parameters,
                     bool wantsEstimate, Report& report);

}  // namespace HiSchur
