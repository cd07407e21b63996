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

/// Several right-hand sides, row by row. Each row is `vectors` whole vectors of the processor.
template <class Numbers>
struct PanelOf {
  Numbers numbers;
  int vectors = 0;

  operator PanelOf<ConstReals>() const { return {numbers, vectors}; }
};

using Panel = PanelOf<Reals>;
using ConstPanel = PanelOf<ConstReals>;

}  // namespace HiSchur
