#include "operator/Transfer.hpp"

#include <algorithm>

#include "core/Compatibility.hpp"
#include "core/Threads.hpp"

namespace HiSchur {

Transfer::Transfer(GlobalRows matrix, const Map& domain) : ownedColumns_(localSize(domain)) {
  const GlobalOrdinal first = ownedColumns_ > 0 ? domain.getMinGlobalIndex() : 0;
  const auto owned = [&](long long c) { return c >= first && c < first + ownedColumns_; };
  std::vector<GlobalOrdinal> wanted;
  std::remove_copy_if(matrix.columns.begin(), matrix.columns.end(), std::back_inserter(wanted),
                      owned);
  sortUnique(wanted);
  halo_ = Halo(domain, wanted);

  matrix_.start = std::move(matrix.start);
  matrix_.values = std::move(matrix.values);
  matrix_.columns.reserve(matrix.columns.size());
  for (const long long c : matrix.columns) {
    matrix_.columns.push_back(owned(c) ? static_cast<int>(c - first)
                                       : ownedColumns_ + halo_.position(placeIn(wanted, c)));
  }
}

void Transfer::apply(ConstBlocks x, ConstBlocks z, Blocks y, int count,
                     const Kernels& kernels) const {
  const std::size_t width = count;
  double* ghosts = ghosts_.reserve(halo_.size() * width);
  halo_.start(x.data, x.stride * sizeof(double), width * sizeof(double), ghosts);
  halo_.finish();
  const SparseTimesBlocks call = {matrix_.start.data(),
                                  matrix_.columns.data(),
                                  matrix_.values.data(),
                                  ownedColumns_,
                                  count,
                                  x,
                                  {ghosts, width},
                                  z,
                                  y};
  forShares(0, matrix_.rows(), [&](int first, int last, int /*thread*/) {
    kernels.sparseTimesBlocks(call, first, last);
  });
}

}  // namespace HiSchur
