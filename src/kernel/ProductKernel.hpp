#pragma once

/// \file
/// The fused product with all K_i. Lanes run across the rows of a tile, so every triple product
/// is a run of whole-vector operations, whatever the structure of the tensor.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

HISCHUR_INLINE const double* inputRow(const Product& p, int column) {
  const int ghost = column - p.matrices.rows;
  return ghost < 0 ? p.x.data + column * p.x.stride : p.ghosts.data + ghost * p.ghosts.stride;
}

/// Fetches all that the next tile will touch, in even portions during the arithmetic of this one.
/// A tile reads dozens of short pieces, which the hardware does not foresee.
class Lookahead {
 public:
  /// Fetches nothing if `tile` is not below `last`.
  Lookahead(const Product& p, int tile, int last, int portions) : p_(p), tile_(tile) {
    if (tile >= last) return;
    const TiledMatrices& m = p.matrices;
    at_ = m.values + m.tileStart[tile];
    end_ = m.values + m.tileStart[tile + 1];
    fresh_ = m.freshStart[tile + 1] - m.freshStart[tile];
    const int sides = p.z.data != nullptr && p.z.data != p.y.data ? 2 : 1;
    rows_ = least(lanes, m.rows - tile * lanes);
    pieces_ = fresh_ + sides * rows_;
    const std::ptrdiff_t doubles =
        (end_ - at_) + std::ptrdiff_t{fresh_} * (p.inputs + 8) + sides * rows_ * (p.outputs + 8);
    portion_ = static_cast<int>(doubles / 8 / portions) + 2;
  }

  HISCHUR_INLINE void step() {
    for (int lines = portion_; lines > 0; --lines, at_ += 8) {
      if (at_ >= end_ && !nextPiece()) return;
      __builtin_prefetch(at_, 0, 2);
    }
  }

 private:
  bool nextPiece() {
    if (piece_ == pieces_) return false;
    const int output = piece_ - fresh_;
    if (output < 0) {
      at_ = inputRow(p_, p_.matrices.freshColumns[p_.matrices.freshStart[tile_] + piece_]);
    } else {
      const std::size_t row =
          static_cast<std::size_t>(tile_) * lanes + (output < rows_ ? output : output - rows_);
      at_ = output < rows_ ? p_.y.data + row * p_.y.stride : p_.z.data + row * p_.z.stride;
    }
    end_ = at_ + (output < 0 ? p_.inputs : p_.outputs) + 7;  // a piece may start within a line
    ++piece_;
    return true;
  }

  const Product& p_;
  int tile_;
  const double* at_ = nullptr;
  const double* end_ = nullptr;
  int fresh_ = 0;
  int rows_ = 0;
  int piece_ = 0;
  int pieces_ = 0;
  int portion_ = 0;
};

/// Adds to `y` what `Slots` matrix entries of each row of a tile contribute, from `firstSlot` on.
template <int Slots>
void addSlots(const Product& p, int tile, int firstSlot, Doubles* __restrict x,
              Doubles* __restrict y, Lookahead& ahead) {
  const TiledMatrices& m = p.matrices;
  const int* columns = m.columns + std::ptrdiff_t{m.slotStart[tile] + firstSlot} * lanes;
  const std::ptrdiff_t* valueStart = m.valueStart + std::ptrdiff_t{tile} * m.terms;
  const double* values = m.values + std::ptrdiff_t{firstSlot} * lanes;

  const double* rows[Slots * lanes];
  for (int e = 0; e < Slots * lanes; ++e) rows[e] = inputRow(p, columns[e]);

  const ProductGroup* group = p.groups;
  const ProductEntry* entry = p.entries;
  for (int b = 0; b < p.numBatches; ++b) {
    const ProductBatch batch = p.batches[b];
    for (std::ptrdiff_t s = 0; s < Slots; ++s) {
      loadTile(rows + s * lanes, batch.firstInput, batch.inputs, x + s, Slots);
    }
    for (; group != p.groups + batch.groupsEnd; ++group) {
      const ProductEntry* const end = p.entries + group->entriesEnd;
      ahead.step();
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
void addSlots(int slots, const Product& p, int tile, int firstSlot, Doubles* x, Doubles* y,
              Lookahead& ahead) {
  if (slots == Slots) return addSlots<Slots>(p, tile, firstSlot, x, y, ahead);
  if constexpr (Slots > 1) addSlots<Slots - 1>(slots, p, tile, firstSlot, x, y, ahead);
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
    const int allParts = (width + maxSlots - 1) / maxSlots;
    const int groups = p.numBatches > 0 ? p.batches[p.numBatches - 1].groupsEnd : 0;
    Lookahead ahead(p, tile + 1, last, allParts * groups + 1);
    int slot = 0;
    for (int parts = allParts; parts > 0; --parts) {
      const int slots = (width - slot) / parts;
      addSlots(slots, p, tile, slot, x, y, ahead);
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
