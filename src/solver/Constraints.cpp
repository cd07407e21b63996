#include "solver/Constraints.hpp"

#include <cmath>
#include <numeric>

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

/// Finds the Dirichlet rows that impose a fixed value, though a code has scaled both their sides by
/// a random number.
class FixedValues {
 public:
  explicit FixedValues(const Snapshot& snapshot) : snapshot_(snapshot) {}

  /// `load` holds all blocks of the row's load.
  bool isFixed(const Constraint& c, const double* load) {
    const Coupling& coupling = snapshot_.coupling();
    const int blocks = coupling.levels().blocks();
    const int lanes = snapshot_.kernels().lanes;
    if (terms_.empty()) {
      firstColumn_ = coupling.entries({0, blocks}, {0, 1});
      terms_.resize(coupling.terms());
      std::iota(terms_.begin(), terms_.end(), 0);
      ratios_.resize(terms_.size() * lanes);
    }
    snapshot_.diagonalRatios(terms_, c.row / lanes, ratios_.data());
    std::vector<double> rest(load, load + blocks);
    for (const TripleEntry& e : firstColumn_)
      rest[e.row] -=
          e.value * ratios_[e.term * lanes + c.row % lanes] * (load[0] / coupling.squaredNorm(0));
    for (int j = 0; j < blocks; ++j) {
      if (std::abs(rest[j]) > 1e-14 * std::abs(load[0]) * std::sqrt(coupling.squaredNorm(j)))
        return false;
    }
    return true;
  }

 private:
  const Snapshot& snapshot_;
  std::vector<TripleEntry> firstColumn_;
  std::vector<int> terms_;
  std::vector<double> ratios_;
};

}  // namespace

bool solveConstraints(const Snapshot& snapshot, const double* b, const double* r, double* x) {
  const int blocks = snapshot.space().levels().blocks();
  FixedValues values(snapshot);
  bool fixed = false;
  return anyConstraintEntry(snapshot, [&](const Constraint& c, int j, std::size_t i) {
    if (j == 0 && c.exact && c.random) {
      fixed = std::all_of(b + i, b + i + blocks, [](double f) { return f == 0; }) ||
              values.isFixed(c, b + i);
    }
    const double before = x[i];
    const double diagonal = c.diagonal * snapshot.coupling().squaredNorm(j);
    if (c.exact && !c.random) x[i] = b[i] / diagonal;
    if (c.exact && c.random && fixed) x[i] = j == 0 ? b[i] / diagonal : 0;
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
    for (int r = 0; r < snapshot.rows(); ++r) {
      if (floating->moves[r]) sums[floating->parts.of(r)] += x[std::size_t(r) * blocks + j];
    }
    floating->parts.sum(sums);
    for (int r = 0; r < snapshot.rows(); ++r) {
      const int part = floating->parts.of(r);
      if (floating->moves[r])
        x[std::size_t(r) * blocks + j] -= static_cast<double>(sums[part] / floating->rows[part]);
    }
  }
}

}  // namespace HiSchur
