#include "operator/CoarseRow.hpp"

#include <algorithm>

namespace HiSchur {

CoarseRow::CoarseRow(const TermTiles& fine, const Prolongator& P, const std::vector<int>& terms)
    : fine_(fine),
      P_(P),
      terms_(terms),
      finePlace_(P.rows.rows(), -1),
      coarsePlace_(P.met.size(), -1) {
  std::size_t largest = 0;
  for (int tile = 0; tile < fine.layout().tiles(); ++tile)
    largest = std::max(largest, fine.layout().tileSize(tile));
  zeros_.resize(largest + fine.layout().kernels().lanes);
}

void CoarseRow::form(int row) {
  listPlaces(row);
  columns.clear();
  for (const int c : coarseColumns_) columns.push_back(P_.met[c]);
  values.assign(columns.size() * terms_.size(), 0.0);
  for (std::size_t first = 0; first < terms_.size(); first += termsAtOnce) multiply(row, first);
}

void CoarseRow::add(long long column, const double* termValues) {
  const std::size_t entry = std::find(columns.begin(), columns.end(), column) - columns.begin();
  if (entry == columns.size()) {
    columns.push_back(column);
    values.resize(columns.size() * terms_.size(), 0.0);
  }
  for (std::size_t t = 0; t < terms_.size(); ++t)
    values[entry * terms_.size() + t] += termValues[t];
}

void CoarseRow::listPlaces(int row) {
  const auto forget = [](std::vector<int>& list, std::vector<int>& place) {
    for (const int c : list) place[c] = -1;
    list.clear();
  };
  const auto note = [](int c, std::vector<int>& list, std::vector<int>& place) {
    if (place[c] >= 0) return;
    place[c] = static_cast<int>(list.size());
    list.push_back(c);
  };
  forget(fineColumns_, finePlace_);
  forget(coarseColumns_, coarsePlace_);
  const TileLayout& layout = fine_.layout();
  for (std::size_t p = P_.columns.start[row]; p < P_.columns.start[row + 1]; ++p) {
    const int r = P_.columns.columns[p];
    for (int s = 0; s < layout.length(r); ++s) note(layout.column(r, s), fineColumns_, finePlace_);
  }
  note(row, coarseColumns_, coarsePlace_);
  for (const int c : fineColumns_) {
    for (std::size_t p = P_.rows.start[c]; p < P_.rows.start[c + 1]; ++p)
      note(P_.rows.columns[p], coarseColumns_, coarsePlace_);
  }
}

void CoarseRow::multiply(int row, std::size_t firstTerm) {
  const TileLayout& layout = fine_.layout();
  const int lanes = layout.kernels().lanes;
  const std::size_t count = std::min(termsAtOnce, terms_.size() - firstTerm);
  restricted_.assign(fineColumns_.size(), {});
  std::array<const double*, termsAtOnce> K = {};
  bool anyInRow = false;
  bool anyInTile = false;
  int tile = -1;
  for (std::size_t p = P_.columns.start[row]; p < P_.columns.start[row + 1]; ++p) {
    const int r = P_.columns.columns[p];
    if (r >= (tile + 1) * lanes) {  // the rows ascend
      tile = r / lanes;
      anyInTile = false;
      for (std::size_t t = 0; t < termsAtOnce; ++t) {
        const double* own = t < count ? fine_.tileValues(terms_[firstTerm + t], tile) : nullptr;
        anyInTile = anyInTile || own != nullptr;
        K[t] = own != nullptr ? own : zeros_.data();
      }
    }
    if (!anyInTile) continue;
    anyInRow = true;
    const double weight = P_.columns.values[p];
    for (int s = 0, at = r - tile * lanes; s < layout.length(r); ++s, at += lanes) {
      Terms& sum = restricted_[finePlace_[layout.column(r, s)]];
      Terms next = sum;
      for (std::size_t t = 0; t < termsAtOnce; ++t) next[t] += weight * K[t][at];
      sum = next;
    }
  }
  if (!anyInRow) return;

  projected_.assign(coarseColumns_.size(), {});
  for (std::size_t i = 0; i < fineColumns_.size(); ++i) {
    const int c = fineColumns_[i];
    const Terms from = restricted_[i];
    for (std::size_t p = P_.rows.start[c]; p < P_.rows.start[c + 1]; ++p) {
      Terms& sum = projected_[coarsePlace_[P_.rows.columns[p]]];
      const double weight = P_.rows.values[p];
      for (std::size_t t = 0; t < termsAtOnce; ++t) sum[t] += weight * from[t];
    }
  }
  for (std::size_t e = 0; e < projected_.size(); ++e)
    std::copy_n(projected_[e].begin(), count, &values[e * terms_.size() + firstTerm]);
}

}  // namespace HiSchur
