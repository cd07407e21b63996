#pragma once

#include <functional>
#include <string>

#include "core/SparseRows.hpp"

namespace HiSchur {

/// Solves in place for `count` vectors that lie one after another, on one rank.
using SerialSolve = std::function<void(double* vectors, int count, bool transposed)>;

bool isAmesos2Type(const std::string& type);

/// Throws an Error unless Amesos2 was built with the solver `type`.
void requireAmesos2Type(const std::string& type);

/// The parameters that Amesos2's solver `type` reads.
Teuchos::ParameterList amesos2Parameters(const std::string& type);

/// Factors `matrix` with Amesos2 on this rank alone. `parameters` are those of its sublist `type`.
SerialSolve amesos2Solve(const SparseRows& matrix, const std::string& type,
                         const Teuchos::ParameterList& parameters);

}  // namespace HiSchur
