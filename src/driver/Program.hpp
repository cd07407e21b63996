#pragma once

#include <string>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// The hischur program, given the arguments after its name. Returns the exit status: 0 converged,
/// 1 did not converge, 2 bad input or output.
int runProgram(const std::vector<std::string>& arguments, const Teuchos::RCP<const Comm>& comm);

}  // namespace HiSchur
