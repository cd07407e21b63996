#pragma once

#include <cstddef>

namespace HiSchur {

/// An array in single or in double precision: one pointer is set, or none for no array.
template <class Single, class Double>
struct RealsOf {
  Single* singles = nullptr;
  Double* doubles = nullptr;

  operator RealsOf<const float, const double>() const { return {singles, doubles}; }
};

using Reals = RealsOf<float, double>;
using ConstReals = RealsOf<const float, const double>;

/// `count` right-hand sides, in slices that threads can take. A row of a slice is `vectors` whole
/// vectors of the processor; the last slice may leave some of them unused.
template <class Numbers>
struct PanelOf {
  Numbers numbers;
  int vectors = 0;
  int count = 0;
  /// The numbers from one row to the next, and from one slice to the next.
  std::size_t stride = 0;
  std::size_t pitch = 0;

  operator PanelOf<ConstReals>() const { return {numbers, vectors, count, stride, pitch}; }
};

using Panel = PanelOf<Reals>;
using ConstPanel = PanelOf<ConstReals>;

}  // namespace HiSchur
