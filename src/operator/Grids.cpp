#include "operator/Grids.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "operator/CoarseRow.hpp"

namespace HiSchur {
namespace {

/// This rank's rows of some P^T K_i P, on one pattern.
struct CoarseTerms {
  /// The value of each entry is its own index, which survives the sorting of the rows.
  GlobalRows pattern;
  /// For each row, [entry][term].
  std::vector<std::vector<double>> values;
};

CoarseTerms project(const Snapshot& fine, const Prolongator& P, const std::vector<int>& terms) {
  const int width = 2 + static_cast<int>(terms.size());  // row, column, values
  CoarseRow row(fine.entries("Coupled Multigrid"), P, terms);
  std::vector<double> records;
  collectively(fine.comm(), [&] {
    for (int i = 0; i < P.columns.rows(); ++i) {
      if (P.owned.contains(i) || P.columns.start[i] == P.columns.start[i + 1]) continue;
      row.form(i);
      for (std::size_t e = 0; e < row.columns.size(); ++e) {
        const double* values = &row.values[e * terms.size()];
        records.insert(records.end(),
                       {static_cast<double>(P.met[i]), static_cast<double>(row.columns[e])});
        records.insert(records.end(), values, values + terms.size());
      }
    }
  });
  records = P.sendToOwners(records, width);

  CoarseTerms coarse;
  collectively(fine.comm(), [&] {
    std::size_t at = 0;
    for (int i = P.owned.begin; i < P.owned.end; ++i) {
      row.form(i);
      for (; at < records.size() && std::llround(records[at]) == P.met[i]; at += width)
        row.add(std::llround(records[at + 1]), &records[at + 2]);
      // An aggregate that consists only of constraints has an empty row, which gets a one on its
      // diagonal.
      if (row.columns.size() == 1 && row.values[0] == 0) row.values[0] = 1;
      for (std::size_t e = 0; e < row.columns.size(); ++e)
        coarse.pattern.add(row.columns[e], static_cast<double>(e));
      coarse.pattern.endRow();
      coarse.values.push_back(row.values);
    }
  });
  return coarse;
}

/// One matrix for each of `allTerms`, on one graph. Those not among `terms` share one of zeros.
TermMatrices matricesOf(CoarseTerms coarse, const std::vector<int>& terms, int allTerms,
                        const Teuchos::RCP<const Map>& map) {
  const auto pattern = makeMatrix(coarse.pattern, map);
  TermMatrices matrices;
  collectively(*map->getComm(), [&] {
    const auto zeros = [&] { return Teuchos::rcp(new CrsMatrix(pattern->getCrsGraph())); };
    matrices.assign(allTerms, zeros());
    const auto source = pattern->getLocalMatrixHost().values;
    std::vector<std::remove_const_t<decltype(source)>> targets;
    for (const int term : terms) {
      matrices[term] = zeros();
      targets.push_back(matrices[term]->getLocalMatrixHost().values);
    }
    for (int r = 0; r < coarse.pattern.rows(); ++r) {
      const std::vector<double> values = std::move(coarse.values[r]);
      for (std::size_t t = 0; t < terms.size(); ++t) {
        for (std::size_t p = coarse.pattern.start[r]; p < coarse.pattern.start[r + 1]; ++p)
          targets[t](p) = values[static_cast<std::size_t>(source(p)) * terms.size() + t];
      }
    }
  });
  return matrices;
}

/// A K_i that lives in a part of the domain takes no room, and no work, in the rest.
std::shared_ptr<const TileLayout> layoutOfNonzeros(const TermMatrices& matrices, const Map& map) {
  std::vector<decltype(matrices[0]->getLocalMatrixHost())> local;
  for (const auto& matrix : matrices) local.push_back(matrix->getLocalMatrixHost());
  return std::make_shared<TileLayout>(matrices, map, [&](int term, int first, int last) {
    const auto& K = local[term];
    return std::any_of(K.values.data() + K.graph.row_map(first),
                       K.values.data() + K.graph.row_map(last),
                       [](double value) { return value != 0; });
  });
}

}  // namespace

Grid coarsen(const Snapshot& fine, const CrsMatrix& P, const std::vector<int>& rowOf, int terms) {
  std::vector<int> nonzero = {0};
  for (int term = 1; term < terms; ++term) {
    if (fine.norm(term) > 0) nonzero.push_back(term);
  }
  const Prolongator prolongator(fine, P, rowOf);
  const Teuchos::RCP<const Map>& map = prolongator.coarseMap;
  const TermMatrices matrices =
      matricesOf(project(fine, prolongator, nonzero), nonzero, fine.coupling().terms(), map);

  const auto space = std::make_shared<Space>(fine.space(), RowOrder(map));
  const auto tiles = std::make_shared<TermTiles>(layoutOfNonzeros(matrices, *map), matrices);
  return {std::make_shared<Snapshot>(space, tiles->structure(), tiles),
          std::make_shared<Transfer>(prolongator.transposedRows(fine), *fine.space().mapOf(1)),
          std::make_shared<Transfer>(prolongator.ownRows(), *map)};
}

}  // namespace HiSchur
