#pragma once

/// \file
/// The program's output files. All calls are collective, and only rank 0 touches the disk.

#include <string>

#include "io/Outcome.hpp"
#include "io/SharedFolder.hpp"

namespace HiSchur {

/// What to write besides summary.json.
struct ArrayFiles {
  bool arrays;
  /// Only with the arrays, and for a problem with a mesh.
  bool vtk;
};

/// Creates `folder`, or throws now what would otherwise be found only after the solve.
void requireWritable(const std::string& folder, const Comm& comm);

/// The arrays must be on a contiguous map.
void writeResultFiles(const std::string& folder, const Outcome& outcome, ArrayFiles wanted);

/// Writes the mesh of `outcome` and its statistics as one binary file in VTK's legacy format. Of
/// the formats that need no list of cells, the most readers know that one.
void writeVtkFile(SharedFolder& folder, const std::string& name, const Outcome& outcome);

}  // namespace HiSchur
