#pragma once

/// \file
/// The matrix entries that the product reads for one vector of rows.
///
/// Single precision takes two tiles, and rounds their values as it goes. A smooth x makes the terms
/// of a row cancel, so that rounding them would drown the result. Each row is therefore taken as
///   sum_s K_s x_s = (sum_s K_s) x_0 + sum_{s > 0} K_s (x_s - x_0),
/// with the first sum in double precision. The differences of close numbers are exact.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// Some slots of the rows.
template <class T>
struct TileEntries {
  /// [slot][lane]
  const int* columns;
  /// For each term, where its [slot][lane] values start, or -1.
  const std::ptrdiff_t* valueStart;
  const T* values;
};

HISCHUR_INLINE int widthOf(const TiledMatrices& m, int tile) {
  return m.slotStart[tile + 1] - m.slotStart[tile];
}

HISCHUR_INLINE TileEntries<double> entriesOf(const TiledMatrices& m, int tile, int firstSlot) {
  return {m.columns + std::ptrdiff_t{m.slotStart[tile] + firstSlot} * lanes,
          m.valueStart + std::ptrdiff_t{tile} * m.terms,
          m.values + std::ptrdiff_t{firstSlot} * lanes};
}

/// Room for the entries of two tiles.
struct NarrowedEntries {
  int columns[maxSlots * lanesOf<float>];
  std::ptrdiff_t* valueStart;
  float* values;
};

/// `slots` slots from `firstSlot` on, of `tiles` tiles (one or two) from `tile` on.
[[gnu::noinline]] inline TileEntries<float> narrowedEntries(const ProductOf<float>& p, int tile,
                                                            int tiles, int firstSlot, int slots,
                                                            NarrowedEntries& room) {
  constexpr std::ptrdiff_t w = lanesOf<float>;
  const TiledMatrices& m = p.matrices;
  const TileEntries<double> halves[2] = {entriesOf(m, tile, 0), entriesOf(m, tile + tiles - 1, 0)};
  const int widths[2] = {widthOf(m, tile), tiles == 2 ? widthOf(m, tile + 1) : 0};
  for (std::ptrdiff_t h = 0; h < 2; ++h) {
    for (std::ptrdiff_t s = 0; s < slots; ++s) {
      const std::ptrdiff_t slot = firstSlot + s < widths[h] ? firstSlot + s : 0;
      for (int l = 0; l < lanes; ++l) {
        room.columns[s * w + h * lanes + l] =
            widths[h] > 0 ? halves[h].columns[slot * lanes + l] : tile * lanes;
      }
    }
  }
  float* to = room.values;
  for (int t = 0; t < p.numTerms; ++t) {
    const int term = p.terms[t];
    const bool present = halves[0].valueStart[term] >= 0 || halves[1].valueStart[term] >= 0;
    room.valueStart[term] = present ? to - room.values : -1;
    for (std::ptrdiff_t h = 0; h < 2 && present; ++h) {
      const std::ptrdiff_t start = halves[h].valueStart[term];
      const std::ptrdiff_t width = start < 0 ? 0 : widths[h];
      const double* from = m.values + (start < 0 ? 0 : start);
      Doubles total = {};
      std::ptrdiff_t s = 0;
      for (; s < slots && firstSlot + s < width; ++s) {
        const Doubles value = load(from + (firstSlot + s) * lanes);
        total += value;
        narrow(to + s * w + h * lanes, value);
      }
      for (; s < slots; ++s) narrow(to + s * w + h * lanes, Doubles{});
      if (firstSlot > 0) continue;
      for (; s < width; ++s) total += load(from + s * lanes);
      narrow(to + h * lanes, total);
    }
    if (present) to += slots * w;
  }
  return {room.columns, room.valueStart, room.values};
}

}  // namespace
}  // namespace HiSchur
