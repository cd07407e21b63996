#include "model/SharedPattern.hpp"

#include <algorithm>

#include "core/Compatibility.hpp"
#include "core/HostData.hpp"

namespace HiSchur {

SharedPattern::SharedPattern(const CrsMatrix& K, const SharedPattern* earlier) {
  std::vector<const Graph*> sources = {K.getCrsGraph().get()};
  if (earlier != nullptr) sources.push_back(earlier->graph_.get());
  const Teuchos::RCP<const Map> rows = sources.back()->getRowMap();
  Teuchos::Array<std::size_t> lengths(localSize(*rows), 0);
  for (const Graph* source : sources) {
    for (int r = 0; r < lengths.length(); ++r) lengths[r] += source->getNumEntriesInLocalRow(r);
  }
  const auto graph = Teuchos::rcp(new Graph(rows, lengths().getConst()));
  std::vector<GlobalOrdinal> columns;
  for (const Graph* source : sources) {
    const auto local = source->getLocalGraphHost();
    const Map& columnMap = *source->getColMap();
    for (int r = 0; r < lengths.length(); ++r) {
      columns.clear();
      for (auto p = local.row_map(r); p < local.row_map(r + 1); ++p)
        columns.push_back(columnMap.getGlobalElement(local.entries(p)));
      if (columns.empty()) continue;
      graph->insertGlobalIndices(rows->getGlobalElement(r),
                                 static_cast<LocalOrdinal>(columns.size()), columns.data());
    }
  }
  graph->fillComplete(K.getDomainMap(), K.getRangeMap());
  graph_ = graph;
  local_ = graph->getLocalGraphHost();
  rows_ = rows;
  columns_ = graph->getColMap();
  entries_ = lengths.empty() ? 0 : local_.row_map(lengths.size());
}

std::ptrdiff_t SharedPattern::placeOf(GlobalOrdinal row, GlobalOrdinal column) const {
  const LocalOrdinal r = rows_->getLocalElement(row);
  const LocalOrdinal c = columns_->getLocalElement(column);
  const LocalOrdinal* sorted = local_.entries.data();
  const LocalOrdinal* end = sorted + local_.row_map(r + 1);
  const LocalOrdinal* found = std::lower_bound(sorted + local_.row_map(r), end, c);
  return found == end || *found != c ? -1 : found - sorted;
}

bool SharedPattern::locate(const Graph& other, std::vector<std::size_t>& places) const {
  const Map& theirColumns = *other.getColMap();
  std::vector<LocalOrdinal> columnOf(localSize(theirColumns));
  for (int c = 0; c < static_cast<int>(columnOf.size()); ++c)
    columnOf[c] = graph_->getColMap()->getLocalElement(theirColumns.getGlobalElement(c));
  const auto ours = graph_->getLocalGraphHost();
  const auto theirs = other.getLocalGraphHost();
  const LocalOrdinal* sorted = ours.entries.data();
  const int rows = localSize(*graph_->getRowMap());
  places.clear();
  for (int r = 0; r < rows; ++r) {
    const LocalOrdinal* end = sorted + ours.row_map(r + 1);
    for (auto p = theirs.row_map(r); p < theirs.row_map(r + 1); ++p) {
      const LocalOrdinal column = columnOf[theirs.entries(p)];
      const LocalOrdinal* found = std::lower_bound(sorted + ours.row_map(r), end, column);
      if (found == end || *found != column) return false;
      places.push_back(found - sorted);
    }
  }
  return true;
}

bool SharedPattern::read(const CrsMatrix& K, double* values) {
  if (located_.get() != K.getCrsGraph().get() || locatedColumns_.get() != K.getColMap().get() ||
      places_.size() != localEntries(K)) {
    located_ = Teuchos::null;
    if (!locate(*K.getCrsGraph(), places_)) return false;
    located_ = K.getCrsGraph();
    locatedColumns_ = K.getColMap();
    inOrder_ = places_.size() == entries_;
    for (std::size_t e = 0; e < places_.size(); ++e) inOrder_ = inOrder_ && places_[e] == e;
  }
  const auto local = K.getLocalMatrixHost();
  if (inOrder_) {
    std::copy_n(local.values.data(), entries_, values);
    return true;
  }
  std::fill_n(values, entries_, 0.0);
  for (std::size_t e = 0; e < places_.size(); ++e) values[places_[e]] += local.values(e);
  return true;
}

Teuchos::RCP<const CrsMatrix> matrixOn(const Teuchos::RCP<const SharedPattern::Graph>& graph,
                                       const std::vector<double>& values) {
  const auto K = Teuchos::rcp(new CrsMatrix(graph));
  K->fillComplete(graph->getDomainMap(), graph->getRangeMap());
  std::copy(values.begin(), values.end(), K->getLocalMatrixHost().values.data());
  return K;
}

Teuchos::RCP<const MultiVector> vectorOn(const Teuchos::RCP<const Map>& map,
                                         const std::vector<double>& values) {
  const auto f = Teuchos::rcp(new MultiVector(map, 1));
  std::copy(values.begin(), values.end(), writeColumn(*f, 0));
  return f;
}

}  // namespace HiSchur
