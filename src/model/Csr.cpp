#include <algorithm>
#include <limits>

#include "HiSchur_Csr.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/SparseRows.hpp"
#include "core/Text.hpp"

namespace HiSchur {

ArrayRows::ArrayRows(std::size_t count, const Teuchos::RCP<const Comm>& comm) : rows_(count) {
  if (comm.is_null()) fail("The communicator is null. Pass that of the application.");
  if (sumOverRanks(*comm, static_cast<double>(count)) >
          static_cast<double>(std::numeric_limits<GlobalOrdinal>::max()) ||
      !onAllRanks(*comm, count <= std::size_t(std::numeric_limits<LocalOrdinal>::max())))
    fail("There are more rows than Tpetra's indices can number. Check their count.");
  map_ = contiguousMap(count, comm);
}

Teuchos::RCP<MultiVector> ArrayRows::vectors(const double* values, std::size_t columns) const {
  const auto X = Teuchos::rcp(new MultiVector(map_, columns, false));
  for (std::size_t c = 0; c < columns; ++c) {
    double* own = writeColumn(*X, c);
    for (std::size_t r = 0; r < rows_; ++r) own[r] = values[r * columns + c];
  }
  return X;
}

Teuchos::RCP<Vector> ArrayRows::vector(const double* values) const {
  const auto x = Teuchos::rcp(new Vector(map_, false));
  std::copy_n(values, rows_, writeColumn(*x, 0));
  return x;
}

void ArrayRows::requireSizes(std::size_t starts, std::size_t columns, std::size_t values) const {
  collectively(*map_->getComm(), [&] {
    if (starts == rows_ + 1 && columns == values) return;
    fail("The CSR arrays have ", starts, " starts, ", columns, " columns and ", values,
         " values. Give ", rows_ + 1,
         " starts, which is one more than the rows, and a column for each value.");
  });
}

void ArrayRows::requireSoundPattern() const {
  if (start_[0] != 0 || start_.back() != static_cast<long long>(columns_.size()) ||
      !std::is_sorted(start_.begin(), start_.end())) {
    fail("The starts of the CSR rows do not rise from 0 to the ", columns_.size(),
         " entries. Count from 0, and end with the number of entries.");
  }
  const auto all = static_cast<long long>(map_->getGlobalNumElements());
  for (const long long column : columns_) {
    if (column < 0 || column >= all)
      fail("The CSR matrix has the column ", column, ", but ", all,
           " rows. Give global columns that count from 0.");
  }
}

void ArrayRows::buildGraph() {
  graph_ = Teuchos::null;
  collectively(*map_->getComm(), [&] { requireSoundPattern(); });
  GlobalRows distinct;
  distinct.reserve(columns_.size());
  std::vector<long long> own;
  for (std::size_t r = 0; r < rows_; ++r, distinct.endRow()) {
    own.assign(columns_.begin() + start_[r], columns_.begin() + start_[r + 1]);
    sortUnique(own);
    for (const long long column : own) distinct.add(column, 0);
  }
  graph_ = makeMatrix(distinct, map_)->getCrsGraph();
  const auto local = graph_->getLocalGraphHost();
  const Map& columnMap = *graph_->getColMap();
  const LocalOrdinal* sorted = local.entries.data();
  places_.clear();
  for (std::size_t r = 0; r < rows_; ++r) {
    for (long long p = start_[r]; p < start_[r + 1]; ++p) {
      const LocalOrdinal column =
          columnMap.getLocalElement(static_cast<GlobalOrdinal>(columns_[p]));
      places_.push_back(
          std::lower_bound(sorted + local.row_map(r), sorted + local.row_map(r + 1), column) -
          sorted);
    }
  }
}

Teuchos::RCP<CrsMatrix> ArrayRows::matrixOf(const double* values, bool isKnown) {
  if (!onAllRanks(*map_->getComm(), isKnown && !graph_.is_null())) buildGraph();
  const auto K = Teuchos::rcp(new CrsMatrix(graph_));
  K->fillComplete();
  double* sums = K->getLocalMatrixHost().values.data();
  for (std::size_t p = 0; p < places_.size(); ++p) sums[places_[p]] += values[p];
  return K;
}

}  // namespace HiSchur
