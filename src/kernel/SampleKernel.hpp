#pragma once

/// \file
/// An expansion at many random points. Lanes run across the points.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

inline void evaluateSamples(const SampleTile& tile) {
  const SampleTile t = tile;
  constexpr std::size_t vectors = sampleTileWidth / lanes;
  for (std::size_t first = 0; first < t.rows; first += sampleTileRows) {
    Doubles sums[sampleTileRows][vectors] = {};
    for (std::size_t j = 0; j < t.terms; ++j) {
      for (std::size_t r = 0; r < sampleTileRows; ++r) {
        const double factor = t.u[(first + r) * t.terms + j];
        for (std::size_t v = 0; v < vectors; ++v) {
          sums[r][v] += factor * load(t.psi + j * sampleTileWidth + v * lanes);
        }
      }
    }
    for (std::size_t r = 0; r < sampleTileRows; ++r) {
      for (std::size_t v = 0; v < vectors; ++v) {
        store(t.values + (first + r) * t.stride + v * lanes, sums[r][v]);
      }
    }
  }
}

}  // namespace
}  // namespace HiSchur
