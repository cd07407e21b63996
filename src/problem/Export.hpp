#pragma once

/// \file
/// A problem as Matrix Market files, with the parameter file that solves them. Collective.

#include <string>

#include "problem/Problem.hpp"

namespace HiSchur {

/// Creates `folder`, or throws if it cannot be written or holds files that an export would replace
/// but did not write.
void requireExportable(const std::string& folder, const Comm& comm);

/// Writes K0.mtx, K1.mtx, ..., f.mtx and, last, problem.xml. `parameters` are those that the user
/// gave for `problem`.
void exportProblem(const std::string& folder, const Problem& problem,
                   const Teuchos::ParameterList& parameters);

}  // namespace HiSchur
