#include "adaptivity/IndexedLoad.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Text.hpp"

namespace HiSchur {

IndexedLoad::IndexedLoad(const GalerkinSystem& system, const MultiVector& columns,
                         const MultiIndices& terms)
    : terms_(system.basis()->dimension()), rowOf_(system.space().order().rowOf()) {
  const Basis& basis = *system.basis();
  const Comm& comm = system.space().comm();
  requireMapOnEachRank(columns, *system.space().order().applicationMap(), "The load",
                       "the row map of the K_i");
  collectively(comm, [&] {
    const int given = static_cast<int>(columns.getNumVectors());
    if (!terms.empty()) {
      terms_ = IndexList(terms, basis.dimension(), "the load");
    } else if (given == 1) {
      terms_.add({});
    } else {
      terms_ = IndexList(basis);
    }
    if (given != terms_.size()) {
      fail("The load has ", given, " columns. Give ", terms_.size(), ", one for each ",
           terms.empty() ? "polynomial, or 1 for a deterministic load." : "of its terms.");
    }
    for (int k = 0; k < given; ++k) {
      const double* f = columns_.emplace_back(readColumn(columns, k));
      if (!std::all_of(f, f + rowOf_.size(), [](double v) { return std::isfinite(v); }))
        fail("Column ", k, " of the load holds NaN or Inf. Check how it is assembled.");
    }
  });
  requireSame(comm, terms_.fingerprint(), "terms of the load");
  const int constant = terms_.find({});
  if (const PointLoad* own = system.pointLoad();
      own != nullptr && constant >= 0 && own->hasMean(columns_[constant]))
    others_ = own;
}

Teuchos::RCP<MultiVector> IndexedLoad::vectorFor(const GalerkinSystem& system) const {
  const IndexList own = blocksOf(system);
  std::vector<int> all(own.size());
  std::iota(all.begin(), all.end(), 0);
  auto b = allocateVector(system.space().map());
  b->putScalar(0);
  addTo(Blocks{writeColumn(*b, 0), all.size()}, own, all, std::vector<double>(all.size(), 1.0));
  return b;
}

// A code may scale the row by a random number d. It imposes a fixed value g if its load is d g.
std::vector<int> IndexedLoad::settledRows(const Snapshot& snapshot, const IndexList& terms,
                                          const Families& families) const {
  std::vector<int> settled;
  if (snapshot.structure().onlyConstraints) return settled;
  std::vector<int> applicationRow(rowOf_.size());
  for (std::size_t r = 0; r < rowOf_.size(); ++r) applicationRow[rowOf_[r]] = static_cast<int>(r);
  IndexList both = terms;
  for (const Powers& term : terms_) both.add(term);
  const std::vector<double> norms = squaredNorms(families, both);
  std::vector<int> columnOf;
  for (const Powers& term : both) columnOf.push_back(terms_.find(term));
  std::vector<int> all(terms.size());
  std::iota(all.begin(), all.end(), 0);
  const int lanes = snapshot.kernels().lanes;
  std::vector<double> ratios(std::size_t(terms.size()) * lanes);

  for (const Constraint& c : snapshot.structure().constraints) {
    const auto load = [&](int i) {
      return columnOf[i] < 0 ? 0 : columns_[columnOf[i]][applicationRow[c.row]] / norms[i];
    };
    if (c.exact && c.random) snapshot.diagonalRatios(all, c.row / lanes, ratios.data());
    bool fixed = !c.exact || others_ == nullptr || !others_->reaches(applicationRow[c.row]);
    for (int i = 1; c.exact && fixed && i < both.size(); ++i) {
      const double ratio = c.random && i < terms.size() ? ratios[i * lanes + c.row % lanes] : 0;
      fixed =
          std::abs(load(i) - ratio * load(0)) * std::sqrt(norms[i]) <= 1e-11 * std::abs(load(0));
    }
    if (fixed) settled.push_back(c.row);
  }
  return settled;
}

IndexList blocksOf(const GalerkinSystem& system) {
  const IndexList polynomials(*system.basis());
  const Levels& levels = system.space().levels();
  IndexList blocks(polynomials.dimension());
  for (int b = 0; b < levels.blocks(); ++b) blocks.add(polynomials[levels.polynomial(b)]);
  return blocks;
}

}  // namespace HiSchur
