#pragma once

/// \file
/// A *panel* holds many right-hand sides for one spatial matrix, row by row, so that SIMD lanes can
/// run across them. This file has the memory for panels, and the interfaces of the solvers that
/// work on them.

#include <algorithm>
#include <cstring>
#include <optional>
#include <vector>

#include "core/Buffer.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {

inline int slicesOf(const PanelKernels& format, ConstPanel panel) {
  const int width = panel.vectors * format.lanes;
  return (panel.count + width - 1) / width;
}

/// Uninitialised numbers in either precision, which grow on demand.
class RealBuffer {
 public:
  RealBuffer() = default;

  /// A copy of `values`.
  RealBuffer(const std::vector<double>& values, bool single) {
    reserve(values.size(), single);
    if (single) {
      std::copy(values.begin(), values.end(), reals_.singles);
    } else {
      std::copy(values.begin(), values.end(), reals_.doubles);
    }
  }

  Reals reserve(std::size_t count, bool single) {
    return reals_ = single ? Reals{buffer_.reserve<float>(count), nullptr}
                           : Reals{nullptr, buffer_.reserve<double>(count)};
  }

  /// A panel of `rows` with the right-hand sides and the slices of `like`.
  Panel panel(const PanelKernels& format, int rows, ConstPanel like) {
    const std::size_t width = std::size_t(like.vectors) * format.lanes;
    const std::size_t pitch = rows * width;
    return {reserve(pitch * slicesOf(format, like), format.single), like.vectors, like.count, width,
            pitch};
  }

  Reals reals() const { return reals_; }

 private:
  Buffer buffer_;
  Reals reals_;
};

inline std::size_t numberBytes(const PanelKernels& format) {
  return format.single ? sizeof(float) : sizeof(double);
}

/// The bytes in one row of a slice.
inline std::size_t rowBytes(const PanelKernels& format, ConstPanel panel) {
  return std::size_t(panel.vectors) * format.lanes * numberBytes(format);
}

/// The bytes of a panel, for MPI and memset.
inline std::byte* bytesOf(Panel panel) {
  const Reals& x = panel.numbers;
  return x.singles != nullptr ? reinterpret_cast<std::byte*>(x.singles)
                              : reinterpret_cast<std::byte*>(x.doubles);
}
inline const std::byte* bytesOf(ConstPanel panel) {
  const ConstReals& x = panel.numbers;
  return x.singles != nullptr ? reinterpret_cast<const std::byte*>(x.singles)
                              : reinterpret_cast<const std::byte*>(x.doubles);
}

/// Zeroes `count` rows from `first` on.
inline void clearRows(const PanelKernels& format, Panel x, int first, int count) {
  for (int s = 0; s < slicesOf(format, x); ++s) {
    std::memset(bytesOf(x) + (s * x.pitch + first * x.stride) * numberBytes(format), 0,
                count * x.stride * numberBytes(format));
  }
}

/// Where the result of a solve is to go. A solver whose last sweep can write it there on its way
/// does so, which spares a pass over memory.
struct PanelSink {
  Panel out;
  PanelCopy copy;
  /// b . out, once it is written.
  std::optional<double> dot;
};

/// An approximate inverse of a matrix, applied to all right-hand sides of a panel at once.
class PanelSolver {
 public:
  virtual ~PanelSolver() = default;

  /// x = M b. Collective. Past its own rows, x has room for ghosts() more. `sink` may be null.
  virtual void solve(ConstPanel b, Panel x, PanelSink* sink) = 0;

  virtual int ghosts() const { return 0; }

  /// Whether b may be blocks of a stochastic vector, which have no padding.
  virtual bool readsBlocks() const { return true; }

  /// Whether its exchanges are so many and small that all blocks should share them.
  virtual bool wantsAllBlocks() const { return false; }
};

/// A solver that can also start from a guess, as the smoothers of a multigrid cycle must.
class PanelSmoother : public PanelSolver {
 public:
  /// x += M (b - A x)
  virtual void improve(ConstPanel b, Panel x, PanelSink* sink) = 0;
};

}  // namespace HiSchur
