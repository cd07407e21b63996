#include "problem/SizeLimits.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <limits>

#include "core/Collective.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

double bytesPerRank(const ProblemSize& size, int ranks) {
  // The operator keeps a copy of the values of the K_i.
  const double distributed = 8 * (size.vectors * size.rows * size.polynomials + 2 * size.nonzeros);
  // Every rank holds all multi-indices and the whole tensor.
  const double replicated = (size.polynomials + size.matrices) * (4.0 * size.variables + 64) +
                            1000 * size.matrices + 48 * size.tensorEntries;
  return distributed / ranks + replicated;
}

}  // namespace

std::string formatCount(double count) {
  if (!std::isfinite(count)) return "over 1e+308";
  return concat(std::setprecision(count < 1e15 ? 15 : 3), count);
}

void requireFit(const ProblemSize& size, const Comm& comm) {
  const double available = memoryShare(comm);
  collectively(comm, [&] {
    const double needed = bytesPerRank(size, comm.getSize());
    const double localUnknowns = std::ceil(size.rows / comm.getSize()) * size.polynomials;
    const double largestIndex = std::numeric_limits<LocalOrdinal>::max();
    std::string cause;
    if (needed > available) {
      cause = "only " + formatBytes(available) + " are available";
    } else if (std::max(localUnknowns, size.matrices) > largestIndex) {
      cause = "a rank can index only " + formatCount(largestIndex) + " unknowns";
    } else {
      return;
    }
    fail("The problem is too large: ", formatCount(size.rows), " rows, ",
         formatCount(size.polynomials), " polynomials and ", formatCount(size.matrices),
         " matrices need at least ", formatBytes(std::min(needed, 1e300)),
         " of memory per rank, and ", cause,
         ". Lower \"Basis/Dimension\" or \"Basis/Order\", coarsen the mesh, or use more machines.");
  });
}

}  // namespace HiSchur
