#pragma once

/// \file
/// The program's output files. Both calls are collective, and only rank 0 touches the disk.

#include <string>

#include "io/Outcome.hpp"

namespace HiSchur {

/// What to write besides summary.json.
struct FieldFiles {
  bool arrays;
  /// Only with the arrays, and for a problem with a mesh.
  bool vtk;
};

/// Creates `folder`, or throws now what would otherwise be found only after the solve.
void requireWritable(const std::string& folder, const Comm& comm);

/// The fields must be on a contiguous map.
void writeResultFiles(const std::string& folder, const Outcome& outcome, FieldFiles wanted);

}  // namespace HiSchur
