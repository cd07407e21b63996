#pragma once

/// \file
/// A panel holds several right-hand sides row by row, in single or double precision.

#include <algorithm>
#include <vector>

#include "core/Buffer.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {

/// The bytes in one row of a panel.
inline std::size_t panelRowBytes(const PanelKernels& format, int vectors) {
  return static_cast<std::size_t>(vectors) * format.lanes * format.elementBytes;
}

/// Makes room for a panel in `buffer`.
inline void* panelIn(Buffer& buffer, const PanelKernels& format, int rows, int vectors) {
  return buffer.reserve<char>(rows * panelRowBytes(format, vectors));
}

/// `values` in the precision of `format`.
inline Buffer inPrecision(const std::vector<double>& values, const PanelKernels& format) {
  Buffer buffer;
  if (format.elementBytes == sizeof(float)) {
    std::copy(values.begin(), values.end(), buffer.reserve<float>(values.size()));
  } else {
    std::copy(values.begin(), values.end(), buffer.reserve<double>(values.size()));
  }
  return buffer;
}

/// An approximate inverse of a matrix, applied to all right-hand sides of a panel at once.
class PanelSolver {
 public:
  virtual ~PanelSolver() = default;

  /// x = M b. Collective. Past its own rows, x has room for ghosts() more.
  virtual void solve(const void* b, void* x, int vectors) = 0;

  virtual int ghosts() const { return 0; }
};

/// A solver that can also start from a guess, as the smoothers of a multigrid cycle must.
class PanelSmoother : public PanelSolver {
 public:
  /// x += M (b - A x)
  virtual void improve(const void* b, void* x, int vectors) = 0;
};

}  // namespace HiSchur
