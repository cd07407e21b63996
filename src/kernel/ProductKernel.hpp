#pragma once

/// \file
/// The fused product with all K_i. Lanes run across the rows of a tile, so every triple product
/// is a run of whole-vector operations, whatever the structure of the tensor.

#include "kernel/Lookahead.hpp"
#include "kernel/TileEntries.hpp"
#include "kernel/Transposition.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

/// Works on `Count` bundles side by side, since one alone is a chain of dependent operations.
template <int Slots, int Terms, int Fan, int Count, class T>
HISCHUR_INLINE void addBundles(const ProductEntryOf<T>* entry, const VectorOf<T> (&k)[Terms][Slots],
                               const VectorOf<T>* x, VectorOf<T>* y) {
  VectorOf<T> total[Count * Terms];
#pragma GCC unroll 9
  for (int s = 0; s < Slots; ++s) {
    for (int e = 0; e < Count * Terms; e += Terms) {
      const VectorOf<T> input = inRegister(x[std::ptrdiff_t{entry[e * Fan].input} * Slots + s]);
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

template <int Slots, int Terms, int Fan, class T>
HISCHUR_INLINE void addGroup(const T* const* values, const ProductEntryOf<T>* entry,
                             const ProductEntryOf<T>* end, const VectorOf<T>* x, VectorOf<T>* y) {
  constexpr std::ptrdiff_t bundle = std::ptrdiff_t{Terms} * Fan;
  VectorOf<T> k[Terms][Slots];
  for (int t = 0; t < Terms; ++t) {
    for (std::ptrdiff_t s = 0; s < Slots; ++s) k[t][s] = load(values[t] + s * lanesOf<T>);
  }
  for (; end - entry >= 2 * bundle; entry += 2 * bundle)
    addBundles<Slots, Terms, Fan, 2>(entry, k, x, y);
  if (entry != end) addBundles<Slots, Terms, Fan, 1>(entry, k, x, y);
}

/// Adds to y what the groups [first, last) contribute, which read the batch in x.
template <class T, int Slots = maxSlots>
[[gnu::noinline]] void addGroups(int slots, const ProductOf<T>& p, const TileEntries<T>& own,
                                 int first, int last, const VectorOf<T>* __restrict x,
                                 VectorOf<T>* __restrict y, Lookahead<T>& ahead) {
  if constexpr (Slots > 1) {
    if (slots < Slots) return addGroups<T, Slots - 1>(slots, p, own, first, last, x, y, ahead);
  }
  static constexpr T zeros[Slots * lanesOf<T>] = {};
  const ProductEntryOf<T>* entry = p.entries + (first > 0 ? p.groups[first - 1].entriesEnd : 0);
  for (const ProductGroup* group = p.groups + first; group != p.groups + last; ++group) {
    const ProductEntryOf<T>* const end = p.entries + group->entriesEnd;
    ahead.step();
    const std::ptrdiff_t one = own.valueStart[group->term];
    const std::ptrdiff_t other = group->partner < 0 ? -1 : own.valueStart[group->partner];
    const T* const k[2] = {one < 0 ? zeros : own.values + one,
                           other < 0 ? zeros : own.values + other};
    if (group->partner >= 0 && (one >= 0 || other >= 0)) {
      addGroup<Slots, 2, 1>(k, entry, end, x, y);
    } else if (one >= 0) {
      if (group->fan == 1) addGroup<Slots, 1, 1>(k, entry, end, x, y);
      if (group->fan == 2) addGroup<Slots, 1, 2>(k, entry, end, x, y);
      if (group->fan == 3) addGroup<Slots, 1, 3>(k, entry, end, x, y);
    }
    entry = end;
  }
}

/// How many of `slots` slots, up to three, each read the columns of the slot before them moved on
/// by one lane. Rows that are numbered along the lines of a mesh have such runs.
template <int Lanes>
HISCHUR_INLINE int shiftedRun(const int* columns, int slots) {
  int run = 1;
  for (; run < least(slots, 3); ++run, columns += Lanes) {
    int differences = 0;
    for (int l = 1; l < Lanes; ++l) differences |= columns[l] ^ columns[Lanes + l - 1];
    if (differences != 0) break;
  }
  return run;
}

/// Transposes a batch for a run of slots, into x[input * slots + slot]. In single precision, the
/// input of a row's first slot is its `anchor`, which is subtracted from those of the other slots;
/// TileEntries.hpp says why.
template <class T, bool First, int Run = 3>
[[gnu::noinline]] void loadRun(int run, const T* const* rows, ProductBatch batch,
                               std::ptrdiff_t slots, VectorOf<T>* __restrict x,
                               VectorOf<T>* __restrict anchor) {
  if constexpr (Run > 1) {
    if (run < Run) return loadRun<T, First, Run - 1>(run, rows, batch, slots, x, anchor);
  }
  loadTile<Run>(
      rows, batch.firstInput,
      batch.inputs, [&](int j, int s, VectorOf<T> v) __attribute__((always_inline)) {
        if constexpr (isSingle<T>) {
          if (First && s == 0) {
            anchor[batch.firstInput + j] = v;
          } else {
            v -= anchor[batch.firstInput + j];
          }
        }
        x[j * slots + s] = v;
      });
}

/// The scratch space of a product.
template <class T>
struct ProductRoom {
  ProductRoom(const ProductOf<T>& p, double* scratch)
      : x(reinterpret_cast<VectorOf<T>*>(scratch)),
        y(x + std::ptrdiff_t{maxSlots} * maxInputBlocks),
        anchor(y + p.outputs + lanesOf<T>) {
    if constexpr (isSingle<T>) {
      VectorOf<T>* values = anchor + p.inputs;
      entries.values = reinterpret_cast<float*>(values);
      entries.valueStart =
          reinterpret_cast<std::ptrdiff_t*>(values + std::ptrdiff_t{maxSlots} * p.matrices.terms);
    }
  }

  VectorOf<T>* x;
  VectorOf<T>* y;
  VectorOf<T>* anchor;
  NarrowedEntries entries = {};
};

/// Adds to room.y what `slots` matrix entries of each row contribute.
template <class T>
void addSlots(const ProductOf<T>& p, const TileEntries<T>& own, int slots, bool startsRow,
              ProductRoom<T>& room, Lookahead<T>& ahead) {
  constexpr std::ptrdiff_t w = lanesOf<T>;
  const T* rows[maxSlots * w];
  for (int e = 0; e < slots * w; ++e) rows[e] = inputRow(p, own.columns[e]);
  int run[maxSlots];
  for (int s = 0; s < slots; s += run[s]) run[s] = shiftedRun<w>(own.columns + s * w, slots - s);

  for (int b = 0; b < p.numBatches; ++b) {
    const ProductBatch batch = p.batches[b];
    for (int s = 0; s < slots; s += run[s]) {
      if (isSingle<T> && startsRow && s == 0) {
        loadRun<T, isSingle<T>>(run[s], rows, batch, slots, room.x, room.anchor);
      } else {
        loadRun<T, false>(run[s], rows + s * w, batch, slots, room.x + s, room.anchor);
      }
    }
    addGroups<T>(slots, p, own, b > 0 ? p.batches[b - 1].groupsEnd : 0, batch.groupsEnd, room.x,
                 room.y, ahead);
  }
}

/// Whether any K_i of the product has values in the tiles [first, last).
template <class T>
HISCHUR_INLINE bool reaches(const ProductOf<T>& p, std::ptrdiff_t first, std::ptrdiff_t last) {
  for (std::ptrdiff_t tile = first; tile < last; ++tile) {
    for (int t = 0; t < p.numTerms; ++t) {
      if (p.matrices.valueStart[tile * p.matrices.terms + p.terms[t]] >= 0) return true;
    }
  }
  return false;
}

/// Sums all entries of the rows of `tiles` tiles into room.y.
template <class T>
void addRows(const ProductOf<T>& p, int tile, int tiles, int last, ProductRoom<T>& room) {
  const int widths[2] = {widthOf(p.matrices, tile), widthOf(p.matrices, tile + tiles - 1)};
  const int width = widths[0] > widths[1] ? widths[0] : widths[1];
  // Long rows go in parts of nearly equal length.
  const int allParts = (width + maxSlots - 1) / maxSlots;
  const int groups = p.numBatches > 0 ? p.batches[p.numBatches - 1].groupsEnd : 0;
  Lookahead<T> ahead(p, tile + tiles, least(tile + 2 * tiles, last),
                     allParts * groups > 0 ? allParts * groups : 1);
  int slot = 0;
  for (int parts = allParts; parts > 0; --parts) {
    const int slots = (width - slot) / parts;
    if constexpr (isSingle<T>) {
      addSlots(p, narrowedEntries(p, tile, tiles, slot, slots, room.entries), slots, slot == 0,
               room, ahead);
    } else {
      addSlots(p, entriesOf(p.matrices, tile, slot), slots, slot == 0, room, ahead);
    }
    slot += slots;
  }
}

template <class T>
double product(const ProductOf<T>& p, int first, int last, double* scratch) {
  ProductRoom<T> room(p, scratch);
  const auto alpha = static_cast<T>(p.alpha);
  const auto beta = static_cast<T>(p.beta);
  const BlocksOf<const T> z = p.z;
  const BlocksOf<const T> partner = p.partner;
  const BlocksOf<T> out = p.y;
  double dot = 0;
  for (int tile = first; tile < last; tile += tilesOf<T>) {
    const int tiles = least(tilesOf<T>, last - tile);
    const bool reached = reaches(p, tile, tile + tiles);
    if (!reached && z.data == out.data && beta == 1 && partner.data == nullptr) continue;
    for (int k = 0; k < p.outputs + lanesOf<T>; ++k) room.y[k] = VectorOf<T>{};
    if (reached) addRows(p, tile, tiles, last, room);

    const std::size_t row = static_cast<std::size_t>(tile) * lanes;
    VectorOf<T> dots[4] = {};
    storeTile<T>(
        room.y, p.outputs, least(tiles * lanes, p.matrices.rows - tile * lanes),
        [&](int l, int j, int n, VectorOf<T> v) __attribute__((always_inline)) {
          v *= alpha;
          if (z.data != nullptr) v += beta * loadFirst(z.data + (row + l) * z.stride + j, n);
          if (partner.data != nullptr)
            dots[l % 4] += v * loadFirst(partner.data + (row + l) * partner.stride + j, n);
          storeFirst(out.data + (row + l) * out.stride + j, n, v);
        });
    if (partner.data != nullptr) dot += sum((dots[0] + dots[1]) + (dots[2] + dots[3]));
  }
  return dot;
}

}  // namespace
}  // namespace HiSchur
