#include "panel/PanelPath.hpp"

#include <cmath>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"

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

/// Returns the factor that it applied. A power of two changes no digit, so the scale that fitted
/// the last panel is tried first and the blocks are read a second time only if it does not fit.
double PanelPath::gatherInRange(PanelCopy copy, ConstBlocks r, Panel panel) {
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

void PanelPath::solve(const BlocksToSolve& call) {
  const FlushSubnormals flush(isSingle());
  const int n = localSize(*map_);
  const auto vectorsFor = [&](int count) { return (count + format_.lanes - 1) / format_.lanes; };
  int first = 0;
  for (int panels = (vectorsFor(call.count) + maxPanelVectors - 1) / maxPanelVectors; panels > 0;
       --panels) {
    const int vectors = (vectorsFor(call.count - first) + panels - 1) / panels;
    const int count = std::min(vectors * format_.lanes, call.count - first);
    PanelCopy copy = {n, call.rowOf, count, 1.0, nullptr};
    const Panel b = b_.panel(format_, n, vectors);
    const Panel x = x_.panel(format_, n + solver_->ghosts(), vectors);
    copy.factor = call.factor / gatherInRange(copy, call.r.from(first), b);
    solver_->solve(b, x);
    if (call.blockScale != nullptr) copy.blockScale = call.blockScale + first;
    format_.scatter(copy, x, call.u.from(first));
    first += copy.count;
  }
}

}  // namespace HiSchur
