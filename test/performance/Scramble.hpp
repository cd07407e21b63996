#pragma once

/// \file
/// Random numbers that depend on a key alone, so that every process and rank count gets the same.

#include <cmath>
#include <cstdint>

namespace HiSchur::Benchmark {

/// The SplitMix64 hash.
inline std::uint64_t scramble(std::uint64_t key) {
  key += 0x9e3779b97f4a7c15U;
  key = (key ^ (key >> 30U)) * 0xbf58476d1ce4e5b9U;
  key = (key ^ (key >> 27U)) * 0x94d049bb133111ebU;
  return key ^ (key >> 31U);
}

/// Uniform on [-1, 1).
inline double noise(std::uint64_t first, std::uint64_t second) {
  return std::ldexp(static_cast<double>(scramble(scramble(first) + second) >> 11U), -52) - 1;
}

}  // namespace HiSchur::Benchmark
