#include "operator/Prolongator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"

namespace HiSchur {
namespace {

GlobalRows coupledRowsOf(const Snapshot& fine, const CrsMatrix& P, const std::vector<int>& rowOf,
                         long long firstCoarse) {
  const int owned = localSize(*P.getDomainMap());
  const LocalColumns local(*P.getDomainMap(), {P.getColMap().get()});
  const SparseRows given = rowsOf(P, local.index[0]);
  std::vector<int> source(fine.rows());
  for (int q = 0; q < fine.rows(); ++q) source[rowOf.empty() ? q : rowOf[q]] = q;
  GlobalRows rows;
  for (int r = 0; r < fine.rows(); ++r) {
    const std::size_t end = fine.structure().isConstraint(r) ? 0 : given.start[source[r] + 1];
    for (std::size_t p = given.start[source[r]]; p < end; ++p) {
      const int c = given.columns[p];
      if (given.values[p] == 0) continue;
      rows.add(c < owned ? firstCoarse + c : local.halo.contiguousIndex(c - owned),
               given.values[p]);
    }
    rows.endRow();
  }
  return rows;
}

/// A halo moves only rows of equal length. So the first entries of all rows are sent together, then
/// the second ones, and so on.
void appendGhostRows(const Snapshot& fine, GlobalRows& rows) {
  if (fine.comm().getSize() == 1) return;
  const Halo& halo = fine.halo();
  const std::size_t n = fine.rows();
  std::size_t longest = 0;
  for (std::size_t r = 0; r < n; ++r)
    longest = std::max(longest, rows.start[r + 1] - rows.start[r]);
  longest = static_cast<std::size_t>(maxOverRanks(fine.comm(), static_cast<double>(longest)));
  std::vector<std::vector<std::pair<long long, double>>> ghosts(halo.size());
  std::vector<double> pairs(2 * (n + ghosts.size()));
  for (std::size_t k = 0; k < longest; ++k) {
    for (std::size_t r = 0; r < n; ++r) {
      const std::size_t p = rows.start[r] + k;
      const bool present = p < rows.start[r + 1];
      pairs[2 * r] = present ? static_cast<double>(rows.columns[p]) : -1;
      pairs[2 * r + 1] = present ? rows.values[p] : 0;
    }
    halo.fill(pairs, 2);
    for (std::size_t g = 0; g < ghosts.size(); ++g) {
      const double* pair = &pairs[2 * (n + g)];
      if (pair[0] >= 0) ghosts[g].emplace_back(std::llround(pair[0]), pair[1]);
    }
  }
  for (const auto& ghost : ghosts) {
    for (const auto& [column, value] : ghost) rows.add(column, value);
    rows.endRow();
  }
}

}  // namespace

Prolongator::Prolongator(const Snapshot& fine, const CrsMatrix& P, const std::vector<int>& rowOf)
    : coarseMap(contiguousMap(localSize(*P.getDomainMap()), fine.space().map()->getComm())),
      firstOfRank(startsOfRanks(fine.comm(), localSize(*coarseMap))),
      fineRows(fine.rows()) {
  const long long count = localSize(*coarseMap);

  const long long first = firstOfRank[fine.comm().getRank()];

  GlobalRows global = coupledRowsOf(fine, P, rowOf, first);
  appendGhostRows(fine, global);
  const auto isOwned = [&](long long c) { return c >= first && c < first + count; };
  met.resize(count);
  std::iota(met.begin(), met.end(), first);
  std::remove_copy_if(global.columns.begin(), global.columns.end(), std::back_inserter(met),
                      isOwned);
  sortUnique(met);

  owned = {placeIn(met, first), placeIn(met, first + count)};
  rows.start = std::move(global.start);
  rows.values = std::move(global.values);
  for (const long long c : global.columns)
    rows.columns.push_back(isOwned(c) ? owned.begin + static_cast<int>(c - first)
                                      : placeIn(met, c));
  columns = transposed(rows, fineRows, static_cast<int>(met.size()));
}

GlobalRows Prolongator::ownRows() const {
  GlobalRows own = {{rows.start.begin(), rows.start.begin() + fineRows + 1}, {}, {}};
  for (std::size_t p = 0; p < own.start.back(); ++p) own.add(met[rows.columns[p]], rows.values[p]);
  return own;
}

GlobalRows Prolongator::transposedRows(const Snapshot& fine) const {
  const TermPatterns& numbering = *fine.structure().patterns;
  std::vector<double> records;
  for (int i = 0; i < columns.rows(); ++i) {
    for (std::size_t p = columns.start[i]; !owned.contains(i) && p < columns.start[i + 1]; ++p) {
      records.insert(
          records.end(),
          {static_cast<double>(met[i]),
           static_cast<double>(numbering.contiguousIndex(columns.columns[p])), columns.values[p]});
    }
  }
  records = sendToOwners(records, 3);
  GlobalRows result;
  std::size_t at = 0;
  for (int i = owned.begin; i < owned.end; ++i) {
    for (std::size_t p = columns.start[i]; p < columns.start[i + 1]; ++p)
      result.add(numbering.contiguousIndex(columns.columns[p]), columns.values[p]);
    for (; at < records.size() && std::llround(records[at]) == met[i]; at += 3)
      result.add(std::llround(records[at + 1]), records[at + 2]);
    result.endRow();
  }
  return result;
}

std::vector<double> Prolongator::sendToOwners(const std::vector<double>& records, int width) const {
  const int ranks = coarseMap->getComm()->getSize();
  if (ranks == 1) return records;
  MPI_Comm comm = rawComm(*coarseMap->getComm());
  std::vector<int> sent(ranks, 0);
  for (std::size_t at = 0, rank = 0; at < records.size(); at += width) {
    while (std::llround(records[at]) >= firstOfRank[rank + 1]) ++rank;
    sent[rank] += width;
  }
  std::vector<int> received(ranks);
  MPI_Alltoall(sent.data(), 1, MPI_INT, received.data(), 1, MPI_INT, comm);
  std::vector<int> sentFirst(ranks + 1, 0);
  std::vector<int> receivedFirst(ranks + 1, 0);
  std::partial_sum(sent.begin(), sent.end(), sentFirst.begin() + 1);
  std::partial_sum(received.begin(), received.end(), receivedFirst.begin() + 1);
  std::vector<double> arrived(receivedFirst.back());
  MPI_Alltoallv(records.data(), sent.data(), sentFirst.data(), MPI_DOUBLE, arrived.data(),
                received.data(), receivedFirst.data(), MPI_DOUBLE, comm);

  std::vector<const double*> order;
  for (std::size_t at = 0; at < arrived.size(); at += width) order.push_back(&arrived[at]);
  std::stable_sort(order.begin(), order.end(),
                   [](const double* a, const double* b) { return *a < *b; });
  std::vector<double> sorted;
  sorted.reserve(arrived.size());
  for (const double* record : order) sorted.insert(sorted.end(), record, record + width);
  return sorted;
}

}  // namespace HiSchur
