#include "operator/Survey.hpp"

#include <cmath>
#include <utility>

#include "core/Collective.hpp"
#include "operator/Fields.hpp"

namespace HiSchur {
namespace {

SparseRows meanRows(const Snapshot& snapshot) {
  const TileLayout& layout = snapshot.layout();
  const TileLayout::Placement& own = layout.placement(0);
  const int lanes = layout.kernels().lanes;
  SparseRows rows;
  rows.columns.reserve(own.slot.size());
  rows.values.reserve(own.slot.size());
  std::vector<int> lastRowWithSlot;  // The application's row may list a column twice.
  for (int r = 0; r < layout.rows(); ++r) {
    lastRowWithSlot.resize(layout.length(r), -1);
    const double* values = snapshot.tileValues(0, r / lanes);
    const int lane = r % lanes;
    const int row = layout.patterns().patterns()[0].rowOf[r];
    for (std::size_t p = own.start[row]; p < own.start[row + 1]; ++p) {
      const int s = own.slot[p];
      if (std::exchange(lastRowWithSlot[s], r) != r)
        rows.add(layout.column(r, s), values[s * lanes + lane]);
    }
    rows.endRow();
  }
  return rows;
}

/// A penalty outweighs the rest of its row, whatever the units of the neighbours.
std::vector<Survey::Constraint> findConstraints(const Snapshot& snapshot, const SparseRows& K0) {
  const RowScales& scales = snapshot.scales();
  std::vector<Survey::Constraint> found;
  for (int r = 0; r < K0.rows(); ++r) {
    double diagonal = 0;
    double others = 0;
    double scaled = 0;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      const int c = K0.columns[p];
      if (c == r) diagonal = K0.values[p];
      if (c != r) others += std::abs(K0.values[p]);
      if (c != r) scaled += std::abs(K0.values[p]) * scales.weights[c] * scales.weights[r];
    }
    const bool exact = scales.decoupled[r];
    if (!exact && !(others > 0 && std::abs(diagonal) >= 1e6 * others && scaled <= 1e-2)) continue;
    bool random = false;
    for (int term = 1; term < snapshot.coupling().terms() && !random; ++term)
      random = std::abs(snapshot.diagonal(term, r)) > (exact ? 0 : 1e-4 * std::abs(diagonal));
    found.push_back({r, diagonal, exact, random});
  }
  return found;
}

/// To the dozen digits that a file may hold.
bool cancels(double sum, double magnitudes) { return std::abs(sum) <= 1e-11 * magnitudes; }

bool sumsToZeroInAllTerms(const Snapshot& snapshot, int row) {
  double ofMean = 0;
  for (int term = 0; term < snapshot.coupling().terms(); ++term) {
    double sum = 0;
    double magnitudes = 0;
    for (int s = 0; s < snapshot.layout().length(row); ++s) {
      sum += snapshot.value(term, row, s);
      magnitudes += std::abs(snapshot.value(term, row, s));
    }
    if (term == 0) ofMean = magnitudes;
    if (!cancels(sum, std::max(ofMean, magnitudes))) return false;
  }
  return true;
}

std::optional<Survey::Floating> findFloating(const Snapshot& snapshot, const Survey& survey) {
  const SparseRows& K0 = survey.mean;
  std::optional<Components> connected;
  if (survey.anyCrossing) {
    connected.emplace(K0, std::vector<bool>(K0.values.begin(), K0.values.end()),
                      snapshot.layout().patterns(), snapshot.comm());
  }
  const Components& parts = connected ? *connected : survey.fields;
  std::vector<long double> rows(parts.count(), 0);
  std::vector<long double> held(parts.count(), 0);
  for (int r = 0; r < K0.rows(); ++r) {
    ++rows[parts.of(r)];
    if (held[parts.of(r)] > 0) continue;
    double sum = 0;
    double magnitudes = 0;
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      sum += K0.values[p];
      magnitudes += std::abs(K0.values[p]);
    }
    if (magnitudes == 0 || !cancels(sum, magnitudes)) held[parts.of(r)] = 1;
  }
  parts.sum(rows);
  parts.sum(held);
  bool any = false;
  for (int part = 0; part < parts.count(); ++part) {
    if (held[part] > 0) rows[part] = 0;
    any = any || held[part] == 0;
  }
  if (onAllRanks(snapshot.comm(), !any)) return std::nullopt;
  bool inAllTerms = true;
  for (int r = 0; r < K0.rows() && inAllTerms; ++r)
    inAllTerms = rows[parts.of(r)] == 0 || sumsToZeroInAllTerms(snapshot, r);
  return Survey::Floating{parts, std::move(rows), onAllRanks(snapshot.comm(), inAllTerms)};
}

}  // namespace

Survey::Survey(const Snapshot& snapshot)
    : mean(meanRows(snapshot)),
      fields(findFields(snapshot, mean)),
      constraints(findConstraints(snapshot, mean)) {
  for (int r = 0; r < mean.rows(); ++r) {
    for (std::size_t p = mean.start[r]; p < mean.start[r + 1]; ++p) {
      if (!fields.joins(r, mean.columns[p]) && mean.values[p] != 0)
        crossings.push_back({r, mean.columns[p], mean.values[p]});
    }
  }
  anyCrossing = !onAllRanks(snapshot.comm(), crossings.empty());
  floating = findFloating(snapshot, *this);
  for (int r = 0; floating && r < mean.rows(); ++r) {
    if (floating->rows[floating->parts.of(r)] == 0 || !floating->parts.isFirst(r)) continue;
    for (std::size_t p = mean.start[r]; p < mean.start[r + 1]; ++p) {
      if (mean.columns[p] == r) mean.values[p] *= 2;
    }
  }
}

}  // namespace HiSchur
