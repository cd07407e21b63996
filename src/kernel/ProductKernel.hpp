#pragma once

/// \file
/// The fused product with all K_i. Lanes run across the rows of a tile, so every triple product
/// is a run of whole-vector operations, whatever the structure of the tensor.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// Adds to `y` what `Slots` matrix entries of each row of a tile contribute, from `firstSlot` on.
template <int Slots>
void addSlots(const Product& p, int tile, int firstSlot, Doubles* __restrict x,
              Doubles* __restrict y) {
  const TiledMatrices& m = p.matrices;
  const int* columns = m.columns + std::ptrdiff_t{m.slotStart[tile] + firstSlot} * lanes;
  const std::ptrdiff_t* valueStart = m.valueStart + std::ptrdiff_t{tile} * m.terms;
  const double* values = m.values + std::ptrdiff_t{firstSlot} * lanes;

  const double* rows[Slots * lanes];
  for (int e = 0; e < Slots * lanes; ++e) {
    const int c = columns[e];
    rows[e] =
        c < m.rows ? p.x.data + c * p.x.stride : p.ghosts.data + (c - m.rows) * p.ghosts.stride;
  }

  const ProductGroup* group = p.groups;
  const ProductEntry* entry = p.entries;
  for (int b = 0; b < p.numBatches; ++b) {
    const ProductBatch batch = p.batches[b];
    for (std::ptrdiff_t s = 0; s < Slots; ++s) {
      loadTile(rows + s * lanes, batch.firstInput, batch.inputs, x + s, Slots);
    }
    for (; group != p.groups + batch.groupsEnd; ++group) {
      const ProductEntry* const end = p.entries + group->entriesEnd;
      const std::ptrdiff_t start = valueStart[group->term];
      if (start < 0) {
        entry = end;
        continue;
      }
      Doubles k[Slots];
      for (std::ptrdiff_t s = 0; s < Slots; ++s) k[s] = load(values + start + s * lanes);
      for (; entry != end; ++entry) {
        const Doubles* input = x + std::ptrdiff_t{entry->input} * Slots;
        Doubles total = k[0] * input[0];
        for (int s = 1; s < Slots; ++s) total += k[s] * input[s];
        y[entry->output] += entry->coefficient * total;
      }
    }
  }
}

template <int Slots = maxSlots>
void addSlots(int slots, const Product& p, int tile, int firstSlot, Doubles* x, Doubles* y) {
  if (slots == Slots) return addSlots<Slots>(p, tile, firstSlot, x, y);
  if constexpr (Slots > 1) addSlots<Slots - 1>(slots, p, tile, firstSlot, x, y);
}

inline void product(const Product& p, int first, int last, double* scratch) {
  auto* x = reinterpret_cast<Doubles*>(scratch);
  Doubles* y = x + std::ptrdiff_t{maxSlots} * maxInputBlocks;
  const double alpha = p.alpha;
  const double beta = p.beta;
  const ConstBlocks z = p.z;
  const Blocks out = p.y;
  for (int tile = first; tile < last; ++tile) {
    for (int k = 0; k < p.outputs + lanes; ++k) y[k] = Doubles{};

    // Long rows go in parts of nearly equal length.
    const int width = p.matrices.slotStart[tile + 1] - p.matrices.slotStart[tile];
    int slot = 0;
    for (int parts = (width + maxSlots - 1) / maxSlots; parts > 0; --parts) {
      const int slots = (width - slot) / parts;
      addSlots(slots, p, tile, slot, x, y);
      slot += slots;
    }

    const std::size_t row = static_cast<std::size_t>(tile) * lanes;
    storeTile(y, p.outputs, least(lanes, p.matrices.rows - tile * lanes),
              [&](int l, int j, int n, Doubles v) {
                v *= alpha;
                if (z.data != nullptr) v += beta * loadFirst(z.data + (row + l) * z.stride + j, n);
                storeFirst(out.data + (row + l) * out.stride + j, n, v);
              });
  }
}

}  // namespace
}  // namespace HiSchur
