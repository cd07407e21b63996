#include "mean/Elimination.hpp"

#include <array>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"

namespace HiSchur {
namespace {

/// A hanging node on the face of a cube has up to this many entries in its constraint.
constexpr int longestShortRow = 9;
/// Each unknown of the border costs every application of M_0 two passes over the vectors.
constexpr std::size_t largestBorder = 32;
/// If more than this share of the rows look like constraints, none is eliminated. That leaves out
/// the pressures of a flow, which are at least a quarter of the rows.
constexpr double largestShare = 0.2;
/// Constraints that refer to each other take a round for each link of their chain.
constexpr int mostRounds = 16;

using Indices = std::vector<long long>;
using GatheredRows = std::map<long long, std::vector<GlobalEntry>>;

bool holdsIndex(const Indices& sorted, long long index) {
  return std::binary_search(sorted.begin(), sorted.end(), index);
}

Indices indicesOfAllRanks(const Comm& comm, const std::vector<double>& own) {
  const std::vector<double> all = gatherOnAll(comm, own.data(), own.size());
  return {all.begin(), all.end()};
}

/// The rows that may be constraints, by their length and their diagonal entry alone.
struct Suspects {
  /// Collective.
  Suspects(const CrsMatrix& matrix, bool symmetric);

  Indices ties;
  Indices multipliers;
  Indices border;
};

Suspects::Suspects(const CrsMatrix& matrix, bool symmetric) {
  const Comm& comm = *matrix.getComm();
  const auto K = matrix.getLocalMatrixHost();
  const int n = localSize(*matrix.getRowMap());
  const auto all = static_cast<double>(matrix.getGlobalNumRows());
  const double average = static_cast<double>(matrix.getGlobalNumEntries()) / all;
  std::array<std::vector<double>, 3> own;
  auto& [ownTies, ownMultipliers, ownBorder] = own;
  for (int r = 0; r < n; ++r) {
    const GlobalOrdinal row = matrix.getRowMap()->getGlobalElement(r);
    const LocalOrdinal diagonal = matrix.getColMap()->getLocalElement(row);
    int length = 0;
    bool hasDiagonal = false;
    for (auto p = K.graph.row_map(r); p < K.graph.row_map(r + 1); ++p) {
      length += K.values(p) != 0 ? 1 : 0;
      hasDiagonal = hasDiagonal || (K.graph.entries(p) == diagonal && K.values(p) != 0);
    }
    const auto index = static_cast<double>(row);
    if (!hasDiagonal) {
      (length <= longestShortRow ? ownMultipliers : ownBorder).push_back(index);
    } else if (length > 50 * average) {
      ownBorder.push_back(index);
    } else if (!symmetric && length > 1 && length <= longestShortRow && 2 * length < average) {
      ownTies.push_back(index);
    }
  }
  std::array<double, 3> counts = {};
  for (std::size_t k = 0; k < own.size(); ++k) counts[k] = static_cast<double>(own[k].size());
  sumOverRanks(comm, counts.data(), 3);
  if (counts[0] + counts[1] + counts[2] == 0 || counts[0] + counts[1] > largestShare * all ||
      counts[2] > largestBorder)
    return;
  ties = indicesOfAllRanks(comm, ownTies);
  multipliers = indicesOfAllRanks(comm, ownMultipliers);
  border = indicesOfAllRanks(comm, ownBorder);
}

/// This rank's nonzero entries of a matrix while it is being reduced. All calls are collective.
class Eliminator {
 public:
  explicit Eliminator(const CrsMatrix& matrix);

  /// The suspected ties whose column does not mirror their row, and holds no multiplier's entry.
  Indices tiesAmong(const Suspects& suspects) const;

  /// Eliminates the rows `waiting`. False if they depend on each other, or chain too deeply.
  bool eliminate(Indices waiting, bool areMultipliers, std::vector<Cross>& steps);

  Cross setAside(const Indices& border);

  /// Returns what is left of the matrix, with `shift` times its diagonal added.
  Teuchos::RCP<CrsMatrix> finish(double shift) const;

 private:
  template <class Wanted>
  std::vector<GlobalEntry> gather(const Wanted& wanted) const;
  Cross crossOf(const Indices& rows, const Indices& columns) const;
  std::vector<GlobalEntry> choosePivots(const Indices& waiting, bool anyColumn) const;
  bool pivotOn(const std::vector<GlobalEntry>& pivots, std::vector<Cross>& steps);
  void subtract(const Indices& rows, const Indices& columns, const GatheredRows& ofColumn);

  Teuchos::RCP<const Map> map_;
  long long first_;
  GlobalRows rows_;
};

Eliminator::Eliminator(const CrsMatrix& matrix)
    : map_(matrix.getRowMap()), first_(localSize(*map_) > 0 ? map_->getMinGlobalIndex() : 0) {
  const auto K = matrix.getLocalMatrixHost();
  const Map& columns = *matrix.getColMap();
  rows_.reserve(localEntries(matrix));
  for (int r = 0; r < localSize(*map_); ++r) {
    for (auto p = K.graph.row_map(r); p < K.graph.row_map(r + 1); ++p) {
      if (K.values(p) != 0) rows_.add(columns.getGlobalElement(K.graph.entries(p)), K.values(p));
    }
    rows_.endRow();
  }
}

/// The entries for which wanted(row, column) holds, of all ranks and by rows.
template <class Wanted>
std::vector<GlobalEntry> Eliminator::gather(const Wanted& wanted) const {
  std::vector<double> own;
  for (int r = 0; r < rows_.rows(); ++r) {
    for (std::size_t p = rows_.start[r]; p < rows_.start[r + 1]; ++p) {
      if (!wanted(first_ + r, rows_.columns[p])) continue;
      own.insert(own.end(), {static_cast<double>(first_ + r), static_cast<double>(rows_.columns[p]),
                             rows_.values[p]});
    }
  }
  const std::vector<double> all = gatherOnAll(*map_->getComm(), own.data(), own.size());
  std::vector<GlobalEntry> entries;
  for (std::size_t i = 0; i < all.size(); i += 3)
    entries.push_back({std::llround(all[i]), std::llround(all[i + 1]), all[i + 2]});
  return entries;
}

/// Tells at once whether one of this rank's own indices is in a list, and any other by a search.
class IndexTest {
 public:
  IndexTest(const Indices& sorted, long long first, int rows)
      : sorted_(sorted), first_(first), own_(rows, 0) {
    for (const long long index : sorted) {
      if (isOwn(index)) own_[index - first] = 1;
    }
  }
  bool operator()(long long index) const {
    return isOwn(index) ? own_[index - first_] != 0 : holdsIndex(sorted_, index);
  }

 private:
  bool isOwn(long long index) const {
    return static_cast<std::size_t>(index - first_) < own_.size();
  }

  const Indices& sorted_;
  long long first_;
  std::vector<char> own_;
};

Cross Eliminator::crossOf(const Indices& rows, const Indices& columns) const {
  const IndexTest inRows(rows, first_, rows_.rows());
  const IndexTest inColumns(columns, first_, rows_.rows());
  Cross cross;
  for (const GlobalEntry& e :
       gather([&](long long row, long long column) { return inRows(row) || inColumns(column); })) {
    (!inRows(e.row) ? cross.columns : inColumns(e.column) ? cross.centre : cross.rows).push_back(e);
  }
  return cross;
}

Indices Eliminator::tiesAmong(const Suspects& suspects) const {
  if (suspects.ties.empty()) return {};
  const Cross cross = crossOf(suspects.ties, suspects.ties);
  std::set<std::pair<long long, long long>> entries;
  for (const auto* part : {&cross.centre, &cross.rows, &cross.columns}) {
    for (const GlobalEntry& e : *part) entries.emplace(e.row, e.column);
  }
  // A short row may also be an ordinary equation at a corner of the mesh. Its neighbours then have
  // entries in its column, which those of a tie lack.
  std::set<long long> unmirrored;
  std::set<long long> constrained;
  for (const auto& [row, column] : entries) {
    if (entries.count({column, row}) == 0) unmirrored.insert({row, column});
    if (holdsIndex(suspects.multipliers, row)) constrained.insert(column);
  }
  Indices ties;
  for (const long long row : suspects.ties) {
    if (unmirrored.count(row) > 0 && constrained.count(row) == 0) ties.push_back(row);
  }
  return ties;
}

/// Pivots in the rows `waiting`, of which none lies in the column of another's entry. Of a row's
/// large entries, it takes the one in whose column the fewest other rows wait.
std::vector<GlobalEntry> Eliminator::choosePivots(const Indices& waiting, bool anyColumn) const {
  const IndexTest waits(waiting, first_, rows_.rows());
  GatheredRows rows;
  std::unordered_map<long long, int> uses;
  for (const GlobalEntry& e : gather([&](long long row, long long) { return waits(row); })) {
    rows[e.row].push_back(e);
    ++uses[e.column];
  }
  std::set<long long> taken;
  std::set<long long> touched;
  std::vector<GlobalEntry> pivots;
  for (const auto& [row, entries] : rows) {
    double largest = 0;
    bool blocked = false;
    for (const GlobalEntry& e : entries) {
      largest = std::max(largest, std::abs(e.value));
      blocked = blocked || taken.count(e.column) > 0;
    }
    const GlobalEntry* best = nullptr;
    for (const GlobalEntry& e : entries) {
      const bool suits = anyColumn ? std::abs(e.value) > largest / 2 : e.column == row;
      if (suits && touched.count(e.column) == 0 &&
          (best == nullptr || uses[e.column] < uses[best->column]))
        best = &e;
    }
    if (blocked || best == nullptr) continue;
    pivots.push_back(*best);
    taken.insert(best->column);
    for (const GlobalEntry& e : entries) touched.insert(e.column);
  }
  return pivots;
}

/// Empties the given rows and columns. An entry v in one of those columns takes v times the entries
/// that `ofColumn` has for it from its own row.
void Eliminator::subtract(const Indices& rows, const Indices& columns,
                          const GatheredRows& ofColumn) {
  const IndexTest inRows(rows, first_, rows_.rows());
  const IndexTest inColumns(columns, first_, rows_.rows());
  GlobalRows next;
  next.reserve(rows_.columns.size());
  for (int r = 0; r < rows_.rows(); next.endRow(), ++r) {
    if (inRows(first_ + r)) continue;
    std::map<long long, double> changes;
    for (std::size_t p = rows_.start[r]; p < rows_.start[r + 1]; ++p) {
      if (!inColumns(rows_.columns[p])) {
        next.add(rows_.columns[p], rows_.values[p]);
      } else if (const auto pivotRow = ofColumn.find(rows_.columns[p]);
                 pivotRow != ofColumn.end()) {
        for (const GlobalEntry& e : pivotRow->second)
          changes[e.column] -= rows_.values[p] * e.value;
      }
    }
    if (changes.empty()) continue;
    for (std::size_t p = next.start[r]; p < next.columns.size(); ++p)
      changes[next.columns[p]] += next.values[p];
    next.columns.resize(next.start[r]);
    next.values.resize(next.start[r]);
    for (const auto& [column, value] : changes) {
      if (value != 0) next.add(column, value);
    }
  }
  rows_ = std::move(next);
}

/// Only the places of `pivots` count. False if their rows and columns share other entries.
bool Eliminator::pivotOn(const std::vector<GlobalEntry>& pivots, std::vector<Cross>& steps) {
  Indices rows;
  Indices columns;
  for (const GlobalEntry& pivot : pivots) {
    rows.push_back(pivot.row);
    columns.push_back(pivot.column);
  }
  sortUnique(rows);
  sortUnique(columns);
  Cross cross = crossOf(rows, columns);
  std::unordered_map<long long, GlobalEntry> ofRow;
  GatheredRows ofColumn;
  for (const GlobalEntry& pivot : cross.centre) {
    if (!ofRow.emplace(pivot.row, pivot).second || !ofColumn.try_emplace(pivot.column).second)
      return false;
  }
  if (pivots.empty() || ofRow.size() != pivots.size()) return false;
  for (const GlobalEntry& e : cross.rows) {
    const GlobalEntry& pivot = ofRow.at(e.row);
    ofColumn[pivot.column].push_back({e.row, e.column, e.value / pivot.value});
  }
  subtract(rows, columns, ofColumn);
  steps.push_back(std::move(cross));
  return true;
}

bool Eliminator::eliminate(Indices waiting, bool areMultipliers, std::vector<Cross>& steps) {
  for (int round = 0; !waiting.empty(); ++round) {
    std::vector<GlobalEntry> pivots = choosePivots(waiting, areMultipliers);
    if (round == mostRounds || !pivotOn(pivots, steps)) return false;
    Indices done;
    for (GlobalEntry& pivot : pivots) {
      done.push_back(pivot.row);
      std::swap(pivot.row, pivot.column);
    }
    // The equation of the unknown that a constraint has removed then gives its multiplier.
    if (areMultipliers && !pivotOn(pivots, steps)) return false;
    waiting.erase(std::remove_if(waiting.begin(), waiting.end(),
                                 [&](long long row) { return holdsIndex(done, row); }),
                  waiting.end());
  }
  return true;
}

Cross Eliminator::setAside(const Indices& border) {
  if (border.empty()) return {};
  Cross cross = crossOf(border, border);
  subtract(border, border, {});
  return cross;
}

Teuchos::RCP<CrsMatrix> Eliminator::finish(double shift) const {
  // The empty rows get a diagonal entry of the usual size and sign.
  std::array<double, 3> sums = {0, 0, 0};
  auto& [logarithms, signs, count] = sums;
  for (int r = 0; r < rows_.rows(); ++r) {
    if (rows_.start[r + 1] - rows_.start[r] < 2) continue;
    for (std::size_t p = rows_.start[r]; p < rows_.start[r + 1]; ++p) {
      if (rows_.columns[p] != first_ + r) continue;
      logarithms += std::log(std::abs(rows_.values[p]));
      signs += std::copysign(1.0, rows_.values[p]);
      ++count;
    }
  }
  sumOverRanks(*map_->getComm(), sums.data(), 3);
  const double usual = std::copysign(std::exp(logarithms / std::max(count, 1.0)), signs);

  GlobalRows all;
  all.reserve(rows_.columns.size() + rows_.rows());
  for (int r = 0; r < rows_.rows(); all.endRow(), ++r) {
    if (rows_.start[r] == rows_.start[r + 1]) all.add(first_ + r, usual);
    for (std::size_t p = rows_.start[r]; p < rows_.start[r + 1]; ++p)
      all.add(rows_.columns[p], rows_.values[p] * (rows_.columns[p] == first_ + r ? 1 + shift : 1));
  }
  return makeMatrix(all, map_);
}

}  // namespace

Cross Cross::transposed() const {
  Cross other = {centre, columns, rows};
  for (auto* part : {&other.centre, &other.rows, &other.columns}) {
    for (GlobalEntry& e : *part) std::swap(e.row, e.column);
  }
  return other;
}

std::optional<Elimination> Elimination::of(const CrsMatrix& matrix, bool symmetric) {
  const Suspects suspects(matrix, symmetric);
  if (suspects.ties.empty() && suspects.multipliers.empty() && suspects.border.empty())
    return std::nullopt;
  Eliminator eliminator(matrix);
  Elimination result;
  if (!eliminator.eliminate(eliminator.tiesAmong(suspects), false, result.steps) ||
      !eliminator.eliminate(suspects.multipliers, true, result.steps) ||
      (result.steps.empty() && suspects.border.empty()))
    return std::nullopt;
  for (const Cross& step : result.steps) {
    for (const GlobalEntry& pivot : step.centre) {
      if (holdsIndex(suspects.border, pivot.column)) return std::nullopt;
    }
  }
  result.borderIndices = suspects.border;
  result.border = eliminator.setAside(suspects.border);
  // Without its border the matrix is often singular, so its diagonal is shifted slightly. The shift
  // lies below the other eigenvalues of diffusion on up to 10,000 cells a side, and leaves half of
  // the digits.
  result.reduced = eliminator.finish(suspects.border.empty() ? 0 : 1e-8);
  return result;
}

}  // namespace HiSchur
