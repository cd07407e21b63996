#include "structure/Components.hpp"

#include <algorithm>
#include <array>
#include <iomanip>
#include <sstream>

#include "core/Collective.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// For each entry (r, c) of K0, the value at (c, r).
std::vector<double> mirroredValues(const RowStructure& structure) {
  const SparseRows& K0 = structure.K0;
  const auto T = transposed(structure.assembled(Columns::All));
  const auto local = T->getLocalMatrixHost();
  const Map& columnMap = *T->getColMap();

  std::vector<double> mirrored(K0.values.size(), 0.0);
  std::vector<std::pair<GlobalOrdinal, double>> row;
  for (int r = 0; r < K0.rows(); ++r) {
    row.clear();
    for (auto q = local.graph.row_map(r); q < local.graph.row_map(r + 1); ++q)
      row.emplace_back(columnMap.getGlobalElement(local.graph.entries(q)), local.values(q));
    std::sort(row.begin(), row.end());
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const GlobalOrdinal c = structure.patterns->contiguousIndex(K0.columns[p]);
      const auto found = std::lower_bound(row.begin(), row.end(), std::pair(c, -HUGE_VAL));
      if (found != row.end() && found->first == c) mirrored[p] = found->second;
    }
  }
  return mirrored;
}

/// Whether two neighbouring rows lie in one component. `there` and `back` are the two entries of W
/// K_0 W between them. They differ in size if only the equations of one side have other units.
bool areOneComponent(double there, double back, double weightRatio) {
  const double stronger = std::max(std::abs(there), std::abs(back));
  const bool balanced = std::min(std::abs(there), std::abs(back)) >= 1e-3 * stronger;
  const bool alike = weightRatio >= 0.1 && weightRatio <= 10;
  if (balanced) return stronger >= (alike ? 1e-8 : 0.03);
  return alike && stronger >= 1e-3 && stronger <= 1e3;
}

/// Sums over the rows of a connected part. The sum of each row is taken relative to the sum of its
/// magnitudes.
struct RowSums {
  long double rows = 0;
  /// The rows whose sum is clearly not zero, and those in which it exceeds a double's rounding.
  long double held = 0;
  long double beyondRounding = 0;
  long double shares = 0;
  long double absoluteShares = 0;
  /// Above zero if some diagonal entry has more than 13 digits.
  long double precise = 0;

  /// A reaction term on a fine mesh leaves sums as small as the rounding in a file does. But they
  /// have one sign, and either they are in every row or the entries were not rounded.
  bool isBarelyHeld() const {
    return held == 0 && std::abs(shares) > std::max(0.9L * absoluteShares, 1e-13L * rows) &&
           (beyondRounding == rows || precise > 0);
  }
};

bool hasManyDigits(double value) {
  double rounded = 0;
  std::istringstream(concat(std::setprecision(13), value)) >> rounded;
  return rounded != value;
}

/// The sums of each row's entries in the columns that are `chosen`, for each part. An entry counts
/// among the magnitudes with at least the size that the weights give it, if `weighted`: an entry
/// that should vanish may be all that a row has in these columns.
std::vector<RowSums> rowSumsOf(const RowStructure& structure, const Partition& parts,
                               const std::vector<bool>& chosen, bool weighted) {
  const SparseRows& K0 = structure.K0;
  std::vector<RowSums> sums(parts.count());
  for (int r = 0; r < K0.rows(); ++r) {
    RowSums& part = sums[parts.of(r)];
    part.rows += chosen[r] ? 1 : 0;
    if (part.held > 0) continue;
    double sum = 0;
    double magnitudes = 0;
    bool empty = true;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];
      empty = empty && K0.values[p] == 0;
      if (!chosen[c] || K0.values[p] == 0) continue;
      sum += K0.values[p];
      magnitudes += std::max(std::abs(K0.values[p]),
                             weighted ? 1 / structure.weights[r] / structure.weights[c] : 0);
    }
    if (empty || !cancels(sum, magnitudes)) ++part.held;
    if (weighted || part.held > 0 || std::abs(sum) <= 1e-14 * magnitudes) continue;
    ++part.beyondRounding;
    part.shares += sum / magnitudes;
    part.absoluteShares += std::abs(sum) / magnitudes;
    if (part.precise == 0 && hasManyDigits(structure.diagonal[r])) ++part.precise;
  }
  parts.sum(sums);
  return sums;
}

/// For each row and ghost, whether it is a multiplier: its diagonal entry is zero, or lacks the
/// sign that most have. Nothing if no rank has such a row.
std::optional<std::vector<bool>> multipliersOf(const RowStructure& structure) {
  std::array<double, 3> counts = {0, 0, 0};  // negative, zero and positive diagonal entries
  const auto signOf = [&](int r) {
    return structure.diagonal[r] < 0 ? 0 : structure.diagonal[r] == 0 ? 1 : 2;
  };
  for (int r = 0; r < structure.rows(); ++r) counts[signOf(r)] += structure.isConstraint(r) ? 0 : 1;
  sumOverRanks(structure.comm(), counts.data(), 3);
  const int usual = counts[0] > counts[2] ? 0 : 2;
  if (counts[1] + counts[2 - usual] == 0) return std::nullopt;
  std::vector<double> flags(structure.weights.size());
  for (int r = 0; r < structure.rows(); ++r)
    flags[r] = !structure.isConstraint(r) && signOf(r) != usual ? 1 : 0;
  structure.halo().fill(flags);
  return std::vector<bool>(flags.begin(), flags.end());
}

}  // namespace

std::vector<bool> linksOf(const RowStructure& structure, bool symmetric) {
  const SparseRows& K0 = structure.K0;
  const std::vector<double>& weights = structure.weights;
  const std::vector<double> mirrored =
      symmetric ? std::vector<double>() : mirroredValues(structure);
  std::vector<bool> links(K0.values.size(), false);
  for (int r = 0; r < K0.rows(); ++r) {
    // Without a diagonal entry, the weight has put the row in its neighbours' units.
    const bool balanced = symmetric || structure.diagonal[r] == 0;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];
      if ((symmetric && c <= r) || structure.isDirichlet(c) || structure.isDirichlet(r)) continue;
      const double both = weights[r] * weights[c];
      links[p] =
          areOneComponent(both * K0.values[p], both * (balanced ? K0.values[p] : mirrored[p]),
                          weights[r] / weights[c]);
    }
  }
  return links;
}

Components::Components(const RowStructure& structure, bool symmetric, const SumsToZero& sumsToZero)
    : Partition(structure.K0, linksOf(structure, symmetric), *structure.patterns) {
  const SparseRows& K0 = structure.K0;
  for (int r = 0; r < K0.rows(); ++r) {
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      if (!joins(r, K0.columns[p]) && K0.values[p] != 0)
        crossings.push_back({r, K0.columns[p], K0.values[p]});
    }
  }
  anyCrossing = !onAllRanks(structure.comm(), crossings.empty());
  findFloating(structure, sumsToZero);
}

void Components::findFloating(const RowStructure& structure, const SumsToZero& sumsToZero) {
  const SparseRows& K0 = structure.K0;
  std::optional<Partition> connected;
  if (anyCrossing)
    connected.emplace(K0, std::vector<bool>(K0.values.begin(), K0.values.end()),
                      *structure.patterns);
  const Partition& parts = connected ? *connected : static_cast<const Partition&>(*this);

  // The constants that may be free: those of all rows, of the multipliers, or of the others.
  std::vector<std::vector<bool>> choices = {std::vector<bool>(structure.weights.size(), true)};
  if (const std::optional<std::vector<bool>> multipliers = multipliersOf(structure)) {
    choices.insert(choices.end(), 2, *multipliers);
    choices.back().flip();
  }
  std::vector<long double> rows(parts.count(), 0);
  std::vector<double> moves(structure.weights.size(), 0.0);
  std::vector<bool> decided(parts.count(), false);
  for (const std::vector<bool>& chosen : choices) {
    const std::vector<RowSums> sums =
        rowSumsOf(structure, parts, chosen, &chosen != choices.data());
    for (int r = 0; r < K0.rows(); ++r) {
      const RowSums& part = sums[parts.of(r)];
      if (!decided[parts.of(r)] && chosen[r] && part.held == 0 && !part.isBarelyHeld())
        moves[r] = 1;
    }
    for (int part = 0; part < parts.count(); ++part) {
      if (decided[part] || sums[part].held > 0 || sums[part].rows == 0) continue;
      decided[part] = true;
      barelyHeld = barelyHeld || sums[part].isBarelyHeld();
      if (!sums[part].isBarelyHeld()) rows[part] = sums[part].rows;
    }
  }
  barelyHeld = !onAllRanks(structure.comm(), !barelyHeld);
  if (onAllRanks(structure.comm(), std::count(moves.begin(), moves.end(), 1.0) == 0)) return;
  structure.halo().fill(moves);
  const std::vector<bool> moving(moves.begin(), moves.end());

  // The least index of a part is found as the largest of the negated indices.
  const auto negated = [&](int r) {
    return -static_cast<long double>(structure.patterns->contiguousIndex(r));
  };
  std::vector<long double> first(parts.count(), -HUGE_VALL);
  for (int r = 0; r < K0.rows(); ++r) {
    if (moving[r]) first[parts.of(r)] = std::max(first[parts.of(r)], negated(r));
  }
  parts.sum(first, MPI_MAX);
  bool inAllTerms = true;
  for (int r = 0; r < K0.rows(); ++r) {
    if (rows[parts.of(r)] == 0) continue;
    if (first[parts.of(r)] == negated(r)) pinned.push_back(r);
    inAllTerms = inAllTerms && (!sumsToZero || sumsToZero(r, moving));
  }
  floating = Floating{parts, moving, std::move(rows), onAllRanks(structure.comm(), inAllTerms)};
}

}  // namespace HiSchur
