#include "mean/ConstrainedSolve.hpp"

#include <Teuchos_SerialDenseSolver.hpp>
#include <unordered_map>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// The row of `index` on this rank, or -1.
int ownRowOf(const Map& map, long long index) {
  return map.isNodeGlobalElement(index) ? map.getLocalElement(index) : -1;
}

template <class T>
void zeroRowsOf(BlocksOf<T> u, int count, const std::vector<int>& rows) {
  for (const int row : rows) {
    if (row >= 0) std::fill_n(u.row(row), count, T(0));
  }
}

}  // namespace

ConstrainedSolve::RowUpdate::RowUpdate(const std::vector<GlobalEntry>& entries, const Map& map) {
  std::vector<GlobalOrdinal> ghosts;
  for (const GlobalEntry& e : entries) {
    if (ownRowOf(map, e.row) < 0) continue;
    const int own = ownRowOf(map, e.column);
    own >= 0 ? own_.push_back(own) : ghosts.push_back(e.column);
  }
  sortUnique(own_);
  sortUnique(ghosts);
  halo_ = Halo(map, ghosts);
  for (const GlobalEntry& e : entries) {
    if (ownRowOf(map, e.row) < 0) continue;
    const int own = ownRowOf(map, e.column);
    const int slot =
        own >= 0 ? placeIn(own_, own)
                 : static_cast<int>(own_.size()) + halo_.position(placeIn(ghosts, e.column));
    terms_.push_back({ownRowOf(map, e.row), slot, e.value});
  }
}

template <class T>
void ConstrainedSolve::RowUpdate::fetch(BlocksOf<T> u, int count) const {
  T* values = values_.reserve<T>((own_.size() + halo_.size()) * count);
  halo_.start(u.data, u.stride * sizeof(T), count * sizeof(T), values + own_.size() * count);
  for (const int row : own_) values = std::copy_n(u.row(row), count, values);
  halo_.finish();
}

template <class T>
void ConstrainedSolve::RowUpdate::add(BlocksOf<T> u, int count) const {
  const T* values = values_.reserve<T>((own_.size() + halo_.size()) * count);
  for (const Term& term : terms_) {
    const T* from = values + std::size_t(term.slot) * count;
    T* to = u.row(term.row);
    for (int j = 0; j < count; ++j) to[j] += static_cast<T>(term.factor * from[j]);
  }
}

ConstrainedSolve::ConstrainedSolve(const Elimination& elimination,
                                   const Teuchos::RCP<const Map>& map, bool transposed,
                                   const Inner<double>& inner, const std::string& what)
    : map_(map) {
  for (const Cross& given : elimination.steps) {
    Cross cross = transposed ? given.transposed() : given;
    std::unordered_map<long long, GlobalEntry> ofRow;
    std::unordered_map<long long, GlobalEntry> ofColumn;
    std::vector<int> rows;
    std::vector<int> columns;
    for (GlobalEntry& pivot : cross.centre) {
      ofRow[pivot.row] = ofColumn[pivot.column] = pivot;
      rows.push_back(ownRowOf(*map, pivot.row));
      columns.push_back(ownRowOf(*map, pivot.column));
      pivot = {pivot.column, pivot.row, 1 / pivot.value};
    }
    for (GlobalEntry& e : cross.columns)
      e = {e.row, ofColumn[e.column].row, -e.value / ofColumn[e.column].value};
    for (GlobalEntry& e : cross.rows)
      e = {ofRow[e.row].column, e.column, -e.value / ofRow[e.row].value};
    steps_.push_back({{cross.columns, *map},
                      {cross.centre, *map},
                      {cross.rows, *map},
                      std::move(rows),
                      std::move(columns)});
  }

  const std::vector<long long>& indices = elimination.borderIndices;
  const int k = static_cast<int>(indices.size());
  if (k == 0) return;
  const Cross border = transposed ? elimination.border.transposed() : elimination.border;
  for (const long long index : indices) borderRows_.push_back(ownRowOf(*map, index));
  MB_.assign(std::size_t(localSize(*map)) * k, 0.0);
  const Blocks MB = {MB_.data(), indices.size()};
  for (const GlobalEntry& e : border.columns) {
    if (const int row = ownRowOf(*map, e.row); row >= 0)
      MB.row(row)[placeIn(indices, e.column)] = e.value;
  }
  inner(MB, k);

  Teuchos::SerialDenseMatrix<int, double>& S = inverseComplement_;
  S.shape(k, k);
  for (const GlobalEntry& e : border.rows) {
    const int column = ownRowOf(*map, e.column);
    if (column < 0) continue;
    const int a = placeIn(indices, e.row);
    C_.push_back({a, column, e.value});
    for (int b = 0; b < k; ++b) S(a, b) -= e.value * MB.row(column)[b];
  }
  sumOverRanks(*map->getComm(), S.values(), k * k);
  for (const GlobalEntry& e : border.centre)
    S(placeIn(indices, e.row), placeIn(indices, e.column)) += e.value;
  Teuchos::SerialDenseSolver<int, double> solver;
  solver.setMatrix(Teuchos::rcpFromRef(S));
  if (!onAllRanks(*map->getComm(), solver.invert() == 0))
    fail("The constraints in ", what, " depend on each other. Leave out those that are redundant.");
}

template <class T>
void ConstrainedSolve::solveBordered(BlocksOf<T> u, int count, const Inner<T>& inner) const {
  const int k = static_cast<int>(borderRows_.size());
  if (k == 0) return inner(u, count);
  borderValues_.assign(std::size_t(2) * k * count, 0.0);
  const Blocks defects = {borderValues_.data(), static_cast<std::size_t>(count)};
  const Blocks multipliers = {defects.row(k), defects.stride};
  for (int a = 0; a < k; ++a) {
    if (borderRows_[a] >= 0) std::copy_n(u.row(borderRows_[a]), count, defects.row(a));
  }
  zeroRowsOf(u, count, borderRows_);
  inner(u, count);
  for (const GlobalEntry& e : C_) {
    for (int j = 0; j < count; ++j) defects.row(e.row)[j] -= e.value * u.row(e.column)[j];
  }
  sumOverRanks(*map_->getComm(), defects.data, k * count);
  for (int a = 0; a < k; ++a) {
    for (int b = 0; b < k; ++b) {
      for (int j = 0; j < count; ++j)
        multipliers.row(a)[j] += inverseComplement_(a, b) * defects.row(b)[j];
    }
  }
  for (std::size_t r = 0; r < MB_.size() / k; ++r) {
    for (int a = 0; a < k; ++a) {
      const double factor = MB_[r * k + a];
      for (int j = 0; j < count; ++j) u.row(r)[j] -= static_cast<T>(factor * multipliers.row(a)[j]);
    }
  }
  for (int a = 0; a < k; ++a) {
    if (borderRows_[a] >= 0) std::copy_n(multipliers.row(a), count, u.row(borderRows_[a]));
  }
}

template <class T>
void ConstrainedSolve::solve(BlocksOf<T> u, int count, const Inner<T>& inner) const {
  for (const Step& step : steps_) {
    step.fromLoads.fetch(u, count);
    step.forward.fetch(u, count);
    step.forward.add(u, count);
    zeroRowsOf(u, count, step.rows);
  }
  solveBordered(u, count, inner);
  for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
    step->fromUnknowns.fetch(u, count);
    zeroRowsOf(u, count, step->columns);
    step->fromLoads.add(u, count);
    step->fromUnknowns.add(u, count);
  }
}

template void ConstrainedSolve::solve(Blocks, int, const Inner<double>&) const;
template void ConstrainedSolve::solve(Singles, int, const Inner<float>&) const;

}  // namespace HiSchur
