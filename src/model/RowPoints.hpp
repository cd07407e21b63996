#pragma once

#include <vector>

#include "core/Probe.hpp"

namespace HiSchur {

/// The share by which the coefficient at a point is changed in a call that changes all points.
inline double changeOf(long long point, int call) { return probeValue(point, 1000 + call) / 2; }

/// What the points add to the entries of one row.
struct RowPoints {
  /// A row takes this many more calls than it has points. The surplus equations show whether a
  /// point is missing.
  static constexpr int spareCalls = 8;

  void add(long long point);
  int callsNeeded() const { return static_cast<int>(points.size()) + spareCalls; }

  /// Finds `values` by least squares from `changes`, which are the entries' changes as
  /// [entry][call] for callsNeeded() calls. Ends the row if they explain each entry to its `noise`.
  void solve(const std::vector<double>& changes, const std::vector<double>& noise);

  /// Those that may act on the row, in ascending order.
  std::vector<long long> points;
  /// Whether they have changed since solve().
  bool isFresh = true;
  bool isDone = false;
  /// [entry][point], once it is done.
  std::vector<double> values;
};

}  // namespace HiSchur
