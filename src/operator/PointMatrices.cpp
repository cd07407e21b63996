#include "operator/PointMatrices.hpp"

#include <algorithm>
#include <climits>
#include <cstring>
#include <numeric>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/SparseRows.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

using Entry = PointMatrices::Entry;

/// Gives each rank the entries that are meant for it, and returns those for this one.
std::vector<Entry> exchanged(const std::vector<std::vector<Entry>>& forRanks, const Comm& comm) {
  std::vector<Entry> sent;
  std::vector<int> counts;
  std::vector<int> starts;
  for (const std::vector<Entry>& own : forRanks) {
    starts.push_back(static_cast<int>(sent.size()));
    counts.push_back(static_cast<int>(own.size()));
    sent.insert(sent.end(), own.begin(), own.end());
  }
  std::vector<int> theirCounts(counts.size());
  MPI_Alltoall(counts.data(), 1, MPI_INT, theirCounts.data(), 1, MPI_INT, rawComm(comm));
  const long long total = std::accumulate(theirCounts.begin(), theirCounts.end(), 0LL);
  if (!onAllRanks(comm, total <= INT_MAX && sent.size() <= INT_MAX))
    fail("Too many points have rows on other ranks. Give each point to a rank that has its rows.");
  std::vector<int> theirStarts(counts.size());
  std::exclusive_scan(theirCounts.begin(), theirCounts.end(), theirStarts.begin(), 0);
  std::vector<Entry> received(total);
  MPI_Datatype type = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(sizeof(Entry), MPI_BYTE, &type);
  MPI_Type_commit(&type);
  MPI_Alltoallv(sent.data(), counts.data(), starts.data(), type, received.data(),
                theirCounts.data(), theirStarts.data(), type, rawComm(comm));
  MPI_Type_free(&type);
  return received;
}

}  // namespace

// A point travels as an entry that holds the number of its entries, one entry for each variable of
// its shift, and then its entries.
void PointMatrices::sendToOwners(const Map& rows) {
  const Comm& comm = *rows.getComm();
  std::vector<GlobalOrdinal> foreign;
  for (const Entry& e : entries) {
    if (!rows.isNodeGlobalElement(e.row) && (foreign.empty() || foreign.back() != e.row))
      foreign.push_back(e.row);
  }
  if (onAllRanks(comm, foreign.empty())) return;
  sortUnique(foreign);
  std::vector<int> owners(foreign.size());
  rows.getRemoteIndexList(Teuchos::arrayViewFromVector(foreign),
                          Teuchos::arrayViewFromVector(owners));
  collectively(comm, [&] {
    if (const auto lost = std::find(owners.begin(), owners.end(), -1); lost != owners.end()) {
      fail("A point's matrix has the row ", foreign[lost - owners.begin()],
           ", which is not in the row map. Give global indices, and a negative one to leave a row "
           "out.");
    }
  });

  std::vector<std::vector<Entry>> forRanks(comm.getSize());
  std::vector<std::pair<int, std::size_t>> headers(comm.getSize(), {-1, 0});
  PointMatrices own(variables);
  own.entries.reserve(entries.size());
  for (int q = 0; q < points(); ++q) {
    for (std::size_t p = start[q]; p < start[q + 1]; ++p) {
      if (rows.isNodeGlobalElement(entries[p].row)) {
        own.entries.push_back(entries[p]);
        continue;
      }
      const int rank = owners[placeIn(foreign, entries[p].row)];
      std::vector<Entry>& message = forRanks[rank];
      if (headers[rank].first != q) {
        headers[rank] = {q, message.size()};
        message.push_back({0, 0, 0});
        for (int d = 0; d < variables; ++d) message.push_back({0, 0, shiftOf(q)[d]});
      }
      ++message[headers[rank].second].row;
      message.push_back(entries[p]);
    }
    own.endPoint(shiftOf(q));
  }
  const std::vector<Entry> received = exchanged(forRanks, comm);
  std::vector<double> shift(variables);
  for (auto e = received.begin(); e != received.end();) {
    const GlobalOrdinal count = (e++)->row;
    for (double& value : shift) value = (e++)->value;
    own.entries.insert(own.entries.end(), e, e + count);
    own.endPoint(shift.data());
    e += count;
  }
  *this = std::move(own);
}

Teuchos::RCP<CrsMatrix> PointMatrices::sum(const CrsMatrix& fixed) const {
  const Teuchos::RCP<const Map> rows = fixed.getRowMap();
  struct Row {
    std::vector<GlobalOrdinal> columns;
    std::vector<double> values;

    void add(GlobalOrdinal column, double value) {
      const auto place = std::find(columns.begin(), columns.end(), column) - columns.begin();
      if (place == std::ptrdiff_t(columns.size())) {
        columns.push_back(column);
        values.push_back(0);
      }
      values[place] += value;
    }
  };
  std::vector<Row> sums(localSize(*rows));
  const auto local = fixed.getLocalMatrixHost();
  for (std::size_t r = 0; r < sums.size(); ++r) {
    sums[r].columns.reserve(entries.size() / sums.size() / 4);
    sums[r].values.reserve(sums[r].columns.capacity());
    for (auto p = local.graph.row_map(r); p < local.graph.row_map(r + 1); ++p) {
      sums[r].columns.push_back(fixed.getColMap()->getGlobalElement(local.graph.entries(p)));
      sums[r].values.push_back(local.values(p));
    }
  }
  Row* row = nullptr;
  for (std::size_t p = 0; p < entries.size(); ++p) {
    if (p == 0 || entries[p].row != entries[p - 1].row)
      row = &sums[rows->getLocalElement(entries[p].row)];
    if (row != nullptr && entries[p].column != load) row->add(entries[p].column, entries[p].value);
  }

  std::vector<GlobalOrdinal> foreign;
  std::vector<std::size_t> counts;
  for (const Row& own : sums) {
    counts.push_back(own.columns.size());
    std::copy_if(own.columns.begin(), own.columns.end(), std::back_inserter(foreign),
                 [&](GlobalOrdinal column) { return !rows->isNodeGlobalElement(column); });
  }
  sortUnique(foreign);
  std::vector<int> owners(foreign.size());
  rows->getRemoteIndexList(Teuchos::arrayViewFromVector(foreign),
                           Teuchos::arrayViewFromVector(owners));
  collectively(*rows->getComm(), [&] {
    if (const auto lost = std::find(owners.begin(), owners.end(), -1); lost != owners.end()) {
      fail("A point's matrix has the column ", foreign[lost - owners.begin()],
           ", which is not in the row map. Give global indices, and a negative one to leave a "
           "column out.");
    }
  });
  const auto K = Teuchos::rcp(new CrsMatrix(rows, Teuchos::ArrayView<const std::size_t>(counts)));
  for (int r = 0; r < localSize(*rows); ++r) {
    K->insertGlobalValues(rows->getGlobalElement(r), static_cast<LocalOrdinal>(counts[r]),
                          sums[r].values.data(), sums[r].columns.data());
  }
  K->fillComplete();
  return K;
}

}  // namespace HiSchur
