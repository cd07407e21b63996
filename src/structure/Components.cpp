#include "structure/Components.hpp"

#include <algorithm>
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

/// The two entries are those of W K_0 W. Other units for one side's rows alone unbalance them.
bool areOneComponent(double there, double back, double weightRatio) {
  const double stronger = std::max(std::abs(there), std::abs(back));
  const bool balanced = std::min(std::abs(there), std::abs(back)) >= 1e-3 * stronger;
  const bool alike = weightRatio >= 0.1 && weightRatio <= 10;
  if (balanced) return stronger >= (alike ? 1e-8 : 0.03);
  return alike && stronger >= 1e-3 && stronger <= 1e3;
}

/// Over the rows of a connected part. Each row's sum counts as a share of its magnitudes.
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

Components::Components(const RowStructure& structure, bool symmetric,
                       const std::function<bool(int row)>& sumsToZero)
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

void Components::findFloating(const RowStructure& structure,
                              const std::function<bool(int row)>& sumsToZero) {
  const SparseRows& K0 = structure.K0;
  std::optional<Partition> connected;
  if (anyCrossing)
    connected.emplace(K0, std::vector<bool>(K0.values.begin(), K0.values.end()),
                      *structure.patterns);
  const Partition& parts = connected ? *connected : static_cast<const Partition&>(*this);

  std::vector<RowSums> sums(parts.count());
  for (int r = 0; r < K0.rows(); ++r) {
    RowSums& part = sums[parts.of(r)];
    ++part.rows;
    if (part.held > 0) continue;
    double sum = 0;
    double magnitudes = 0;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      sum += K0.values[p];
      magnitudes += std::abs(K0.values[p]);
    }
    if (magnitudes == 0 || !cancels(sum, magnitudes)) ++part.held;
    if (part.held > 0 || std::abs(sum) <= 1e-14 * magnitudes) continue;
    ++part.beyondRounding;
    part.shares += sum / magnitudes;
    part.absoluteShares += std::abs(sum) / magnitudes;
    if (part.precise == 0 && hasManyDigits(structure.diagonal[r])) ++part.precise;
  }
  parts.sum(sums);

  std::vector<long double> rows;
  for (const RowSums& part : sums) {
    barelyHeld = barelyHeld || part.isBarelyHeld();
    rows.push_back(part.held > 0 || part.isBarelyHeld() ? 0 : part.rows);
  }
  barelyHeld = !onAllRanks(structure.comm(), !barelyHeld);
  bool inAllTerms = true;
  for (int r = 0; r < K0.rows(); ++r) {
    if (rows[parts.of(r)] == 0) continue;
    if (parts.isFirst(r)) pinned.push_back(r);
    inAllTerms = inAllTerms && (!sumsToZero || sumsToZero(r));
  }
  if (onAllRanks(structure.comm(), pinned.empty())) return;
  floating = Floating{parts, std::move(rows), onAllRanks(structure.comm(), inAllTerms)};
}

}  // namespace HiSchur
