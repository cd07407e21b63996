#include "mean/LibraryPath.hpp"

#include <array>

#include "core/Compatibility.hpp"
#include "core/HostData.hpp"

namespace HiSchur {

void LibraryPath::solve(const BlocksToSolve& call, bool transposed) {
  constexpr int mostColumns = 16;
  const int n = localSize(*map_);
  const int width = package_.takesAnyColumns() ? mostColumns : 1;
  for (int first = 0; first < call.count; first += width) {
    const int columns = std::min(width, call.count - first);
    auto& [B, X] = vectors_[columns];
    if (B.is_null()) {
      B = allocateVector(map_, columns);
      X = Teuchos::rcp(new MultiVector(map_, columns));
    }
    std::array<double*, mostColumns> b = {};
    for (int j = 0; j < columns; ++j) b[j] = writeColumn(*B, j);
    for (int q = 0; q < n; ++q) {
      const double* row = call.r.row(call.rowOf != nullptr ? call.rowOf[q] : q) + first;
      for (int j = 0; j < columns; ++j) b[j][q] = row[j];
    }
    if (transposed) {
      package_.applyTransposed(*B, *X);
    } else {
      package_.apply(*B, *X);
    }
    std::array<const double*, mostColumns> x = {};
    std::array<double, mostColumns> factor = {};
    for (int j = 0; j < columns; ++j) {
      x[j] = readColumn(*X, j);
      factor[j] = call.factor * (call.blockScale != nullptr ? call.blockScale[first + j] : 1);
    }
    for (int q = 0; q < n; ++q) {
      double* row = call.u.row(call.rowOf != nullptr ? call.rowOf[q] : q) + first;
      for (int j = 0; j < columns; ++j) row[j] = factor[j] * x[j][q];
    }
  }
}

}  // namespace HiSchur
