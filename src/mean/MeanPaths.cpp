#include "mean/MeanPaths.hpp"

#include <array>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace HiSchur {
namespace {

/// Solutions decay away from a point load, and many processors are very slow on subnormal floats.
class FlushSubnormals {
 public:
#if defined(__x86_64__)
  explicit FlushSubnormals(bool flush) : saved_(_mm_getcsr()) {
    constexpr unsigned inputsAndResults = 0x8040;
    if (flush) _mm_setcsr(saved_ | inputsAndResults);
  }
  ~FlushSubnormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_;
#else
  explicit FlushSubnormals(bool /*flush*/) {}
#endif
};

}  // namespace

void LibraryPath::solve(const MeanCall& call, bool transposed) {
  constexpr int mostColumns = 16;
  const int n = localSize(*map_);
  for (int first = 0; first < call.count; first += mostColumns) {
    const int columns = std::min(mostColumns, call.count - first);
    auto& [B, X] = vectors_[columns];
    if (B.is_null()) {
      B = allocateVector(map_, columns);
      X = Teuchos::rcp(new MultiVector(map_, columns));
    }
    std::array<double*, mostColumns> b = {};
    for (int j = 0; j < columns; ++j) b[j] = writeColumn(*B, j);
    for (int q = 0; q < n; ++q) {
      const double* row = call.r.row(call.rowOf != nullptr ? call.rowOf[q] : q) + first;
      for (int j = 0; j < columns; ++j) b[j][q] = row[j];
    }
    if (transposed) {
      package_.applyTransposed(*B, *X);
    } else {
      package_.apply(*B, *X);
    }
    std::array<const double*, mostColumns> x = {};
    std::array<double, mostColumns> factor = {};
    for (int j = 0; j < columns; ++j) {
      x[j] = readColumn(*X, j);
      factor[j] = call.factor * (call.blockScale != nullptr ? call.blockScale[first + j] : 1);
    }
    for (int q = 0; q < n; ++q) {
      double* row = call.u.row(call.rowOf != nullptr ? call.rowOf[q] : q) + first;
      for (int j = 0; j < columns; ++j) row[j] = factor[j] * x[j][q];
    }
  }
}

/// Returns the factor that it applied. A power of two changes no digit, so the scale that fitted
/// the last panel is tried first and the blocks are read a second time only if it does not fit.
double PanelPath::gatherInRange(PanelCopy copy, ConstBlocks r, void* panel) {
  copy.factor = inputScale_;
  const double here = format_.gather(copy, r, panel);
  if (!isSingle()) return 1;
  const double largest = maxOverRanks(*map_->getComm(), here);
  if (!std::isnormal(largest) || std::abs(std::ilogb(largest) + std::ilogb(inputScale_)) <= 30)
    return inputScale_;
  copy.factor = inputScale_ = std::ldexp(1.0, -std::ilogb(largest));
  format_.gather(copy, r, panel);
  return inputScale_;
}

void PanelPath::solve(const MeanCall& call) {
  const FlushSubnormals flush(isSingle());
  const int n = localSize(*map_);
  const auto vectorsFor = [&](int count) { return (count + format_.lanes - 1) / format_.lanes; };
  int first = 0;
  for (int panels = (vectorsFor(call.count) + maxPanelVectors - 1) / maxPanelVectors; panels > 0;
       --panels) {
    const int vectors = (vectorsFor(call.count - first) + panels - 1) / panels;
    PanelCopy copy = {n,       call.rowOf, std::min(vectors * format_.lanes, call.count - first),
                      vectors, 1.0,        nullptr};
    void* b = panelIn(b_, format_, n, vectors);
    void* x = panelIn(x_, format_, n + solver_->ghosts(), vectors);
    copy.factor = call.factor / gatherInRange(copy, call.r.from(first), b);
    solver_->solve(b, x, vectors);
    if (call.blockScale != nullptr) copy.blockScale = call.blockScale + first;
    format_.scatter(copy, x, call.u.from(first));
    first += copy.count;
  }
}

}  // namespace HiSchur
