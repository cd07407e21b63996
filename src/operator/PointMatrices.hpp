#pragma once

#include <limits>
#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// The small matrices m_q K_q of some points, in K = K_c + sum_q m_q exp(g_q . xi - |g_q|^2 / 2)
/// K_q.
struct PointMatrices {
  /// The column of an entry that belongs to the load.
  static constexpr GlobalOrdinal load = std::numeric_limits<GlobalOrdinal>::min();

  /// By the application's global indices. A point may list a place twice.
  struct Entry {
    GlobalOrdinal row;
    GlobalOrdinal column;
    double value;
  };

  explicit PointMatrices(int dimension) : variables(dimension) {}

  int points() const { return static_cast<int>(start.size()) - 1; }
  const double* shiftOf(int point) const { return g.data() + std::size_t(point) * variables; }

  /// Makes the entries since the last call those of a point, unless there are none.
  void endPoint(const double* shift) {
    if (entries.size() == start.back()) return;
    start.push_back(entries.size());
    g.insert(g.end(), shift, shift + variables);
  }

  /// Sends each entry to the rank that has its row in `rows`. Throws an Error if none has.
  /// Collective.
  void sendToOwners(const Map& rows);

  /// The sum of the matrices and of `fixed`. All entries must be in this rank's rows of that.
  /// Collective.
  Teuchos::RCP<CrsMatrix> sum(const CrsMatrix& fixed) const;

  int variables;
  /// [point][variable]
  std::vector<double> g;
  /// Point q has the entries [start[q], start[q + 1]).
  std::vector<std::size_t> start = {0};
  std::vector<Entry> entries;
};

}  // namespace HiSchur
