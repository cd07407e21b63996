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
    const auto quads = [](std::ptrdiff_t doubles) { return (doubles + 7 + 31) / 32; };  // of lines
    std::ptrdiff_t valueQuads = quads(end_ - at_);
    // The product with a level leaves most K_i alone.
    size_ = (m.slotStart[tile + 1] - m.slotStart[tile]) * lanes;
    if (p.numTerms * quads(size_ - 7) < valueQuads * 3 / 4) {
      valueQuads = p.numTerms * quads(size_ - 7);
      termsLeft_ = p.numTerms;
      end_ = at_;
    }
    // Short rows lie so close together that the hardware does foresee them.
    const bool shortRows = p.x.stride <= 16 && p.y.stride <= 16;
    fresh_ = shortRows ? 0 : m.freshStart[tile + 1] - m.freshStart[tile];
    const int sides = p.z.data != nullptr && p.z.data != p.y.data ? 2 : 1;
    rows_ = shortRows ? 0 : least(lanes, m.rows - tile * lanes);
    pieces_ = fresh_ + sides * rows_;
    const std::ptrdiff_t all =
        valueQuads + fresh_ * quads(p.inputs) + quads(p.outputs) * sides * rows_;
    portion_ = static_cast<int>((all + portions - 1) / portions);
  }

  HISCHUR_INLINE void step() {
    for (int quads = portion_; quads > 0; --quads, at_ += 32) {
      if (at_ >= end_ && !nextPiece()) return;
      if (end_ - at_ >= 32) {
        prefetch(at_, 32);
      } else {
        prefetch(at_, static_cast<int>(end_ - at_));
      }
    }
  }

 private:
  bool nextPiece() {
    const TiledMatrices& m = p_.matrices;
    while (termsLeft_ > 0) {
      const int term = p_.terms[p_.numTerms - termsLeft_--];
      const std::ptrdiff_t start = m.valueStart[std::ptrdiff_t{tile_} * m.terms + term];
      if (start < 0) continue;
      at_ = m.values + start;
      end_ = at_ + size_;
      return true;
    }
    if (piece_ == pieces_) return false;
    const int output = piece_ - fresh_;
    if (output < 0) {
      at_ = inputRow(p_, m.freshColumns[m.freshStart[tile_] + piece_]);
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
  int size_ = 0;
  int termsLeft_ = 0;
  int fresh_ = 0;
  int rows_ = 0;
  int piece_ = 0;
  int pieces_ = 0;
  int portion_ = 0;
};

/// `Count` bundles side by side: one alone is a chain of dependent operations.
template <int Slots, int Terms, int Fan, int Count>
HISCHUR_INLINE void addBundles(const ProductEntry* entry, const Doubles (&k)[Terms][Slots],
                               const Doubles* x, Doubles* y) {
  Doubles total[Count * Terms];
#pragma GCC unroll 9
  for (int s = 0; s < Slots; ++s) {
    for (int e = 0; e < Count * Terms; e += Terms) {
      const Doubles input = inRegister(x[std::ptrdiff_t{entry[e * Fan].input} * Slots + s]);
      for (int t = 0; t < Terms; ++t) {
        total[e + t] = s == 0 ? k[t][s] * input : total[e + t] + k[t][s] * input;
      }
    }
  }
#pragma GCC unroll 6
  for (int e = 0; e < Count * Terms * Fan; ++e) {
    y[entry[e].output] += entry[e].coefficient * total[e / Fan];
  }
}

template <int Slots, int Terms, int Fan>
HISCHUR_INLINE void addGroup(const double* const* values, const ProductEntry* entry,
                             const ProductEntry* end, const Doubles* x, Doubles* y) {
  constexpr std::ptrdiff_t bundle = std::ptrdiff_t{Terms} * Fan;
  Doubles k[Terms][Slots];
  for (int t = 0; t < Terms; ++t) {
    for (std::ptrdiff_t s = 0; s < Slots; ++s) k[t][s] = load(values[t] + s * lanes);
  }
  for (; end - entry >= 2 * bundle; entry += 2 * bundle)
    addBundles<Slots, Terms, Fan, 2>(entry, k, x, y);
  if (entry != end) addBundles<Slots, Terms, Fan, 1>(entry, k, x, y);
}

/// How many of `slots` slots, up to three, each read the columns of the slot before them moved on
/// by one lane. Rows that are numbered along the lines of a mesh have such runs.
HISCHUR_INLINE int shiftedRun(const int* columns, int slots) {
  int run = 1;
  for (; run < least(slots, 3); ++run, columns += lanes) {
    int differences = 0;
    for (int l = 1; l < lanes; ++l) differences |= columns[l] ^ columns[lanes + l - 1];
    if (differences != 0) break;
  }
  return run;
}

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

  int run[Slots];
  for (int s = 0; s < Slots; s += run[s])
    run[s] = shiftedRun(columns + std::ptrdiff_t{s} * lanes, Slots - s);

  static constexpr double zeros[Slots * lanes] = {};
  const ProductGroup* group = p.groups;
  const ProductEntry* entry = p.entries;
  for (int b = 0; b < p.numBatches; ++b) {
    const ProductBatch batch = p.batches[b];
    for (std::ptrdiff_t s = 0; s < Slots; s += run[s]) {
      const double* const* from = rows + s * lanes;
      if (run[s] == 1) loadTile<1>(from, batch.firstInput, batch.inputs, x + s, Slots);
      if (run[s] == 2)
        loadTile<least(2, Slots)>(from, batch.firstInput, batch.inputs, x + s, Slots);
      if (run[s] == 3)
        loadTile<least(3, Slots)>(from, batch.firstInput, batch.inputs, x + s, Slots);
    }
    for (; group != p.groups + batch.groupsEnd; ++group) {
      const ProductEntry* const end = p.entries + group->entriesEnd;
      ahead.step();
      const std::ptrdiff_t first = valueStart[group->term];
      const std::ptrdiff_t second = group->partner < 0 ? -1 : valueStart[group->partner];
      const double* const k[2] = {first < 0 ? zeros : values + first,
                                  second < 0 ? zeros : values + second};
      if (group->partner >= 0 && (first >= 0 || second >= 0)) {
        addGroup<Slots, 2, 1>(k, entry, end, x, y);
      } else if (first >= 0) {
        if (group->fan == 1) addGroup<Slots, 1, 1>(k, entry, end, x, y);
        if (group->fan == 2) addGroup<Slots, 1, 2>(k, entry, end, x, y);
        if (group->fan == 3) addGroup<Slots, 1, 3>(k, entry, end, x, y);
      }
      entry = end;
    }
  }
}

template <int Slots = maxSlots>
void addSlots(int slots, const Product& p, int tile, int firstSlot, Doubles* x, Doubles* y,
              Lookahead& ahead) {
  if (slots == Slots) return addSlots<Slots>(p, tile, firstSlot, x, y, ahead);
  if constexpr (Slots > 1) addSlots<Slots - 1>(slots, p, tile, firstSlot, x, y, ahead);
}

/// Whether any K_i of the product has values in `tile`.
HISCHUR_INLINE bool reaches(const Product& p, int tile) {
  const std::ptrdiff_t* valueStart =
      p.matrices.valueStart + std::ptrdiff_t{tile} * p.matrices.terms;
  for (int t = 0; t < p.numTerms; ++t) {
    if (valueStart[p.terms[t]] >= 0) return true;
  }
  return false;
}

/// y = beta z in the rows of a tile.
inline void passOver(const Product& p, int tile) {
  if (p.z.data == p.y.data && p.beta == 1) return;
  const std::size_t end = least((tile + 1) * lanes, p.matrices.rows);
  for (std::size_t row = static_cast<std::size_t>(tile) * lanes; row < end; ++row) {
    for (int j = 0; j < p.outputs; j += lanes) {
      const int n = least(lanes, p.outputs - j);
      storeFirst(
          p.y.data + row * p.y.stride + j, n,
          p.z.data == nullptr ? Doubles{} : p.beta * loadFirst(p.z.data + row * p.z.stride + j, n));
    }
  }
}

inline void product(const Product& p, int first, int last, double* scratch) {
  auto* x = reinterpret_cast<Doubles*>(scratch);
  Doubles* y = x + std::ptrdiff_t{maxSlots} * maxInputBlocks;
  const double alpha = p.alpha;
  const double beta = p.beta;
  const ConstBlocks z = p.z;
  const Blocks out = p.y;
  for (int tile = first; tile < last; ++tile) {
    if (!reaches(p, tile)) {
      passOver(p, tile);
      continue;
    }
    for (int k = 0; k < p.outputs + lanes; ++k) y[k] = Doubles{};

    // Long rows go in parts of nearly equal length.
    const int width = p.matrices.slotStart[tile + 1] - p.matrices.slotStart[tile];
    const int allParts = (width + maxSlots - 1) / maxSlots;
    const int groups = p.numBatches > 0 ? p.batches[p.numBatches - 1].groupsEnd : 0;
    Lookahead ahead(p, tile + 1, last, allParts * groups > 0 ? allParts * groups : 1);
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
