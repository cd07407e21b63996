#include "solver/Constraints.hpp"

#include <cmath>

#include "core/Collective.hpp"

namespace HiSchur {
namespace {

/// Calls visit(constraint, block, index in a vector), and returns whether that was ever true.
template <class Visit>
bool anyConstraintEntry(const Snapshot& snapshot, const Visit& visit) {
  const int blocks = snapshot.space().levels().blocks();
  bool any = false;
  for (const Constraint& constraint : snapshot.structure().constraints) {
    for (int j = 0; j < blocks; ++j) {
      if (visit(constraint, j, std::size_t(constraint.row) * blocks + j)) any = true;
    }
  }
  return !onAllRanks(snapshot.comm(), !any);
}

}  // namespace

bool solveConstraints(const Snapshot& snapshot, const double* b, const double* r, double* x) {
  const int blocks = snapshot.space().levels().blocks();
  bool unloaded = false;
  return anyConstraintEntry(snapshot, [&](const Constraint& c, int j, std::size_t i) {
    if (j == 0) unloaded = std::all_of(b + i, b + i + blocks, [](double f) { return f == 0; });
    const double before = x[i];
    const double diagonal = c.diagonal * snapshot.coupling().squaredNorm(j);
    if (c.exact && (unloaded || !c.random)) x[i] = b[i] / diagonal;
    if (!c.exact && !c.random) x[i] += r[i] / diagonal;
    return x[i] != before;
  });
}

bool randomConstraintsAreUnloaded(const Snapshot& snapshot, const double* b) {
  return !anyConstraintEntry(snapshot, [&](const Constraint& c, int /*j*/, std::size_t i) {
    return c.exact && c.random && b[i] != 0;
  });
}

bool clearSolvedConstraints(const Snapshot& snapshot, const double* b, double* r) {
  return anyConstraintEntry(snapshot, [&](const Constraint& /*c*/, int /*j*/, std::size_t i) {
    if (r[i] == 0 || !(std::abs(r[i]) <= 1e-15 * std::abs(b[i]))) return false;
    r[i] = 0;
    return true;
  });
}

void centreFloatingParts(const Snapshot& snapshot, double* x) {
  const std::optional<Components::Floating>& floating = snapshot.components().floating;
  if (!floating || !floating->inAllTerms) return;
  const int blocks = snapshot.space().levels().blocks();
  std::vector<long double> sums;
  for (int j = 0; j < blocks; ++j) {
    sums.assign(floating->parts.count(), 0);
    for (int r = 0; r < snapshot.rows(); ++r)
      sums[floating->parts.of(r)] += x[std::size_t(r) * blocks + j];
    floating->parts.sum(sums);
    for (int r = 0; r < snapshot.rows(); ++r) {
      const int part = floating->parts.of(r);
      if (floating->rows[part] > 0)
        x[std::size_t(r) * blocks + j] -= static_cast<double>(sums[part] / floating->rows[part]);
    }
  }
}

}  // namespace HiSchur
