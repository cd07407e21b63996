#pragma once

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

template <class T>
HISCHUR_INLINE const T* inputRow(const ProductOf<T>& p, int column) {
  const int ghost = column - p.matrices.rows;
  return ghost < 0 ? p.x.data + column * p.x.stride : p.ghosts.data + ghost * p.ghosts.stride;
}

/// Fetches all that a product will touch in the tiles [first, last), in even portions during the
/// arithmetic of those before them. A tile reads dozens of short pieces, which the hardware does
/// not foresee.
template <class T>
class Lookahead {
 public:
  Lookahead(const ProductOf<T>& p, int first, int last, int portions)
      : p_(p), first_(first), tiles_(last - first) {
    if (tiles_ <= 0) return;
    const TiledMatrices& m = p.matrices;
    const std::ptrdiff_t values = m.tileStart[last] - m.tileStart[first];
    std::ptrdiff_t all = quadsOf<double>(values);
    // The product with a single level uses few of the K_i, and then only those are fetched.
    const std::ptrdiff_t byTerm =
        quadsOf<double>(std::ptrdiff_t{m.slotStart[first + 1] - m.slotStart[first]} * lanes - 7) *
        p.numTerms * tiles_;
    if (byTerm < all * 3 / 4) {
      all = byTerm;
      termsLeft_ = p.numTerms * tiles_;
    } else {
      aim(m.values + m.tileStart[first], values);
    }
    // Short rows lie so close together that the hardware does foresee them.
    const bool shortRows = p.x.stride * sizeof(T) <= 128 && p.y.stride * sizeof(T) <= 128;
    fresh_ = shortRows ? 0 : m.freshStart[last] - m.freshStart[first];
    const int sides = p.z.data != nullptr && p.z.data != p.y.data ? 2 : 1;
    rows_ = shortRows ? 0 : least(tiles_ * lanes, m.rows - first * lanes);
    pieces_ = fresh_ + sides * rows_;
    all += fresh_ * quadsOf<T>(p.inputs) + quadsOf<T>(p.outputs) * sides * rows_;
    portion_ = static_cast<int>((all + portions - 1) / portions);
  }

  HISCHUR_INLINE void step() {
    for (int quads = portion_; quads > 0; --quads, at_ += quad) {
      if (at_ >= end_ && !nextPiece()) return;
      if (end_ - at_ >= quad) {
        prefetch(at_, quad);
      } else {
        prefetch(at_, static_cast<int>(end_ - at_));
      }
    }
  }

 private:
  /// The bytes of four cache lines.
  static constexpr int quad = 256;

  /// The quads that `count` numbers can touch, since they may start anywhere within a cache line.
  template <class Number>
  static std::ptrdiff_t quadsOf(std::ptrdiff_t count) {
    return (count * std::ptrdiff_t{sizeof(Number)} + 56 + quad - 1) / quad;
  }

  template <class Number>
  void aim(const Number* piece, std::ptrdiff_t count) {
    at_ = reinterpret_cast<const char*>(piece);
    end_ = at_ + count * sizeof(Number);
  }

  bool nextPiece() {
    const TiledMatrices& m = p_.matrices;
    while (termsLeft_ > 0) {
      --termsLeft_;
      const std::ptrdiff_t tile = first_ + termsLeft_ % tiles_;
      const std::ptrdiff_t start = m.valueStart[tile * m.terms + p_.terms[termsLeft_ / tiles_]];
      if (start < 0) continue;
      aim(m.values + start, std::ptrdiff_t{m.slotStart[tile + 1] - m.slotStart[tile]} * lanes);
      return true;
    }
    if (piece_ == pieces_) return false;
    const int output = piece_ - fresh_;
    if (output < 0) {
      aim(inputRow(p_, m.freshColumns[m.freshStart[first_] + piece_]), p_.inputs);
    } else {
      const std::size_t row =
          static_cast<std::size_t>(first_) * lanes + (output < rows_ ? output : output - rows_);
      aim(output < rows_ ? p_.y.data + row * p_.y.stride : p_.z.data + row * p_.z.stride,
          p_.outputs);
    }
    end_ += 56;
    ++piece_;
    return true;
  }

  const ProductOf<T>& p_;
  int first_;
  int tiles_;
  const char* at_ = nullptr;
  const char* end_ = nullptr;
  int termsLeft_ = 0;
  int fresh_ = 0;
  int rows_ = 0;
  int piece_ = 0;
  int pieces_ = 0;
  int portion_ = 0;
};

}  // namespace
}  // namespace HiSchur
