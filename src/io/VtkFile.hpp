#pragma once

#include "io/Outcome.hpp"
#include "io/SharedFolder.hpp"

namespace HiSchur {

/// Writes the mesh of `outcome` and its statistics as one binary file in VTK's legacy format. Of
/// the formats that need no list of cells, the most readers know that one.
void writeVtkFile(SharedFolder& folder, const std::string& name, const Outcome& outcome);

}  // namespace HiSchur
