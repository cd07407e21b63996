#pragma once

#include <cstdint>

namespace HiSchur {

/// Entry `index` of the fixed pseudo-random vector number `vector`, in [-1, 1). Any rank can
/// compute any entry, and the application's random number generators are left alone.
inline double probeValue(std::uint64_t index, std::uint64_t vector) {
  std::uint64_t bits = (index + 1) * 0x9e3779b97f4a7c15U + vector * 0xd1b54a32d192ed03U;
  for (int round = 0; round < 2; ++round) bits = (bits ^ (bits >> 32)) * 0xd6e8feb86659fd93U;
  return static_cast<double>(bits >> 11) * 0x1p-52 - 1;
}

}  // namespace HiSchur
