#pragma once

/// \file
/// The program's output files. Both calls are collective, and only rank 0 touches the disk.

#include <string>

#include "driver/Outcome.hpp"

namespace HiSchur {

/// Creates `folder`, or throws now what would otherwise be found only after the solve.
void requireWritable(const std::string& folder, const Comm& comm);

/// The fields must be on a contiguous map.
void writeResultFiles(const std::string& folder, const Outcome& outcome,
                      const OutputRequest& request);

}  // namespace HiSchur
