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

IndexList blocksOf(const GalerkinSystem& system) {
  const IndexList polynomials(*system.basis());
  const Levels& levels = system.space().levels();
  IndexList blocks(polynomials.dimension());
  for (int b = 0; b < levels.blocks(); ++b) blocks.add(polynomials[levels.polynomial(b)]);
  return blocks;
}

}  // namespace HiSchur
