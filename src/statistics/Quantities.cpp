#include "statistics/Quantities.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <algorithm>
#include <cmath>

#include "HiSchur_Statistics.hpp"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"

namespace HiSchur {

void requireSoundQuantities(const MultiVector& quantities, const Map& map) {
  const Comm& comm = *map.getComm();
  requireMapOnEachRank(quantities, map, "The array of quantities", "the row map of the K_i");
  requireSame(comm, static_cast<long long>(quantities.getNumVectors()), "numbers of quantities");
  collectively(comm, [&] {
    if (quantities.getNumVectors() == 0)
      fail("The array of quantities has no columns. Give one for each quantity.");
    for (std::size_t q = 0; q < quantities.getNumVectors(); ++q) {
      const double* l = readColumn(quantities, q);
      if (!std::all_of(l, l + quantities.getLocalLength(),
                       [](double v) { return std::isfinite(v); }))
        fail("Quantity ", q, " holds NaN or Inf. Check how it is assembled.");
    }
  });
}

Teuchos::RCP<MultiVector> computeQuantities(const MultiVector& quantities,
                                            const MultiVector& coefficients) {
  const Map& map = *coefficients.getMap();
  requireSoundQuantities(quantities, map);
  const std::size_t count = quantities.getNumVectors();
  const auto self = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
  const auto values =
      Teuchos::rcp(new MultiVector(contiguousMap(count, self), coefficients.getNumVectors()));
  std::vector<double> sums(count * coefficients.getNumVectors(), 0.0);
  std::vector<std::size_t> used;
  for (std::size_t q = 0; q < count; ++q) {
    const double* l = readColumn(quantities, q);
    used.clear();
    for (std::size_t r = 0; r < quantities.getLocalLength(); ++r) {
      if (l[r] != 0) used.push_back(r);
    }
    for (std::size_t j = 0; j < coefficients.getNumVectors(); ++j) {
      const double* u = readColumn(coefficients, j);
      for (const std::size_t r : used) sums[j * count + q] += l[r] * u[r];
    }
  }
  if (map.isDistributed()) sumOverRanks(*map.getComm(), sums.data(), static_cast<int>(sums.size()));
  for (std::size_t j = 0; j < coefficients.getNumVectors(); ++j)
    std::copy_n(&sums[j * count], count, writeColumn(*values, j));
  return values;
}

}  // namespace HiSchur
