#pragma once

/// \file
/// Memory for panels, and what solves with them.

#include <algorithm>
#include <vector>

#include "core/Buffer.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {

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

  Panel panel(const PanelKernels& format, int rows, int vectors) {
    return {reserve(std::size_t(rows) * vectors * format.lanes, format.single), vectors};
  }

  Reals reals() const { return reals_; }

 private:
  Buffer buffer_;
  Reals reals_;
};

/// The bytes in one row of a panel.
inline std::size_t rowBytes(const PanelKernels& format, ConstPanel panel) {
  return std::size_t(panel.vectors) * format.lanes *
         (format.single ? sizeof(float) : sizeof(double));
}

/// A panel as MPI and memset see it.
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

/// An approximate inverse of a matrix, applied to all right-hand sides of a panel at once.
class PanelSolver {
 public:
  virtual ~PanelSolver() = default;

  /// x = M b. Collective. Past its own rows, x has room for ghosts() more.
  virtual void solve(ConstPanel b, Panel x) = 0;

  virtual int ghosts() const { return 0; }
};

/// A solver that can also start from a guess, as the smoothers of a multigrid cycle must.
class PanelSmoother : public PanelSolver {
 public:
  /// x += M (b - A x)
  virtual void improve(ConstPanel b, Panel x) = 0;
};

}  // namespace HiSchur
