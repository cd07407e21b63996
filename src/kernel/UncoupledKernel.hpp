#pragma once

/// \file
/// Gauss-Seidel for blocks that each have a matrix of their own. Lanes run across the blocks.

#include "kernel/Arguments.hpp"
#include "kernel/Simd.hpp"

namespace HiSchur {
namespace {  // NOLINT(cert-dcl59-cpp, google-build-namespaces)

template <UncoupledPass Pass>
void uncoupledRows(const UncoupledSweep& sweep, std::ptrdiff_t first, std::ptrdiff_t last) {
  const UncoupledSweep s = sweep;  // a copy, which stores to y cannot change
  constexpr bool backward = Pass == UncoupledPass::Backward;
  const std::ptrdiff_t width = s.width;
  const std::ptrdiff_t count = s.count;
  for (std::ptrdiff_t j = first * lanes; j < last * lanes; j += lanes) {
    const Doubles weight = load(s.weights + j);
    const Doubles inverseWeight = load(s.weights + width + j);
    for (int i = 0; i < s.rows; ++i) {
      const std::ptrdiff_t r = backward ? s.rows - 1 - i : i;
      const UncoupledRow row = s.layout[r];
      const double* values = s.values + row.firstValue;
      const auto sumOf = [&](const auto& value) __attribute__((always_inline)) {
        Doubles sum = {};
        for (int k = Pass == UncoupledPass::FromZero ? row.upper : 0; k < row.entries; ++k) {
          const std::ptrdiff_t e = backward ? row.entries - 1 - k : k;
          sum += value(e) * load(s.x + s.columns[row.firstColumn + e] * width + j);
        }
        return sum;
      };
      Doubles total = load(s.b + r * width + j);
      Doubles inverse;
      if (row.shared) {
        total -= weight * sumOf([&](std::ptrdiff_t e) { return values[e]; });
        inverse = inverseWeight * values[row.entries];
      } else {
        total -= sumOf([&](std::ptrdiff_t e) { return load(values + e * count + j); });
        inverse = load(values + row.entries * count + j);
      }
      if constexpr (Pass == UncoupledPass::FromZero) {
        total *= inverse;
      } else if constexpr (Pass != UncoupledPass::Residual) {
        total = load(s.x + r * width + j) + total * inverse;
      }
      store(s.y + r * width + j, total);
    }
  }
}

inline void uncoupledSweep(const UncoupledSweep& s, UncoupledPass pass, int first, int last) {
  if (pass == UncoupledPass::FromZero) uncoupledRows<UncoupledPass::FromZero>(s, first, last);
  if (pass == UncoupledPass::Forward) uncoupledRows<UncoupledPass::Forward>(s, first, last);
  if (pass == UncoupledPass::Backward) uncoupledRows<UncoupledPass::Backward>(s, first, last);
  if (pass == UncoupledPass::Residual) uncoupledRows<UncoupledPass::Residual>(s, first, last);
}

}  // namespace
}  // namespace HiSchur
