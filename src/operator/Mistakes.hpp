#pragma once

#include <string>
#include <vector>

#include "operator/Snapshot.hpp"

namespace HiSchur {

/// Warnings about K_i that are probably not what their author meant. The same on all ranks.
/// Collective.
std::vector<std::string> probableMistakes(const Snapshot& snapshot);

}  // namespace HiSchur
