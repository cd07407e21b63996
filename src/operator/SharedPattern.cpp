#include "operator/SharedPattern.hpp"

#include <algorithm>
#include <utility>

#include "core/Compatibility.hpp"
#include "core/SparseRows.hpp"

namespace HiSchur {
namespace {

template <class View>
bool sameContent(const View& a, const View& b) {
  return a.extent(0) == b.extent(0) && std::equal(a.data(), a.data() + a.extent(0), b.data());
}

bool sameLocalPattern(const CrsMatrix& a, const CrsMatrix& b) {
  if (a.getCrsGraph().get() == b.getCrsGraph().get()) return true;
  const auto first = a.getLocalMatrixHost().graph;
  const auto second = b.getLocalMatrixHost().graph;
  return sameContent(first.row_map, second.row_map) && sameContent(first.entries, second.entries) &&
         a.getColMap()->locallySameAs(*b.getColMap()) &&
         a.getRowMap()->locallySameAs(*b.getRowMap());
}

}  // namespace

SharedPattern::SharedPattern(const GalerkinOperator::Matrices& matrices, const Map& ordered) {
  // Comparing with the first and the latest pattern finds the usual repeats in linear time.
  std::vector<const CrsMatrix*> distinct;
  std::vector<const Map*> columnMaps;
  for (const auto& matrix : matrices) {
    if (!distinct.empty() && sameLocalPattern(*matrix, *distinct.front())) {
      memberOfTerm.push_back(0);
      continue;
    }
    if (distinct.size() < 2 || !sameLocalPattern(*matrix, *distinct.back())) {
      distinct.push_back(matrix.get());
      columnMaps.push_back(matrix->getColMap().get());
    }
    memberOfTerm.push_back(static_cast<int>(distinct.size()) - 1);
  }
  LocalColumns local(ordered, columnMaps);
  halo = std::move(local.halo);

  const int n = localSize(ordered);
  members.resize(distinct.size());
  for (std::size_t m = 0; m < members.size(); ++m) {
    SparseRows own = rowsOf(*distinct[m], local.index[m]);
    members[m].start = std::move(own.start);
    members[m].slot = std::move(own.columns);  // turned into slots below
    const Map& rowMap = *distinct[m]->getRowMap();
    members[m].rowOf.resize(n);
    for (int r = 0; r < n; ++r)
      members[m].rowOf[r] = rowMap.getLocalElement(ordered.getGlobalElement(r));
  }

  columns.reserve(members[0].slot.size());
  std::vector<int> slotOf(n + halo.size(), -1);
  const auto forEntriesOfRow = [&](int r, const auto& visit) {
    for (Member& member : members) {
      const int own = member.rowOf[r];
      for (std::size_t p = member.start[own]; p < member.start[own + 1]; ++p) visit(member.slot[p]);
    }
  };
  for (int r = 0; r < n; ++r) {
    forEntriesOfRow(r, [&](int column) {
      if (std::exchange(slotOf[column], 0) < 0) columns.push_back(column);
    });
    start.push_back(columns.size());
    int* row = columns.data() + start[r];
    std::sort(row, row + length(r));
    for (int s = 0; s < length(r); ++s) slotOf[row[s]] = s;
    forEntriesOfRow(r, [&](int& entry) { entry = slotOf[entry]; });
    for (int s = 0; s < length(r); ++s) slotOf[row[s]] = -1;
  }
}

}  // namespace HiSchur
