#pragma once

#include <string>
#include <vector>

#include "structure/Components.hpp"

namespace HiSchur {

/// Warnings about K_i that are probably not what their author meant. The same on all ranks.
/// `symmetric` is as for Components. Collective.
std::vector<std::string> probableMistakes(const RowStructure& structure,
                                          const Components& components, bool symmetric);

}  // namespace HiSchur
