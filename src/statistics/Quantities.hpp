#pragma once

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// Throws an Error unless the quantities have finite columns on `map`, and equally many on all
/// ranks. Collective.
void requireSoundQuantities(const MultiVector& quantities, const Map& map);

}  // namespace HiSchur
