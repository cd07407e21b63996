#include "preconditioner/UncoupledSmoother.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Threads.hpp"
#include "preconditioner/NodalEntries.hpp"

namespace HiSchur {

UncoupledSmoother::UncoupledSmoother(SharedSnapshot snapshot, Range blocks, int sweeps,
                                     const Kernels& kernels, std::shared_ptr<WorkCount> work)
    : snapshot_(std::move(snapshot)),
      K_(snapshot_->entries("Coupled Multigrid")),
      blocks_(blocks),
      sweeps_(sweeps),
      kernels_(kernels),
      work_(std::move(work)) {
  collectively(snapshot_->comm(), [&] {
    const TileLayout& layout = K_.layout();
    const std::size_t lanes = kernels.lanes;  // the kernel reads whole vectors
    const std::vector<TripleEntry> entries = snapshot_->nonzeroEntries(blocks);
    columns_.reserve(layout.entries());
    values_.reserve((layout.entries() + layout.rows()) * blocks.size() + lanes);
    rows_.reserve(layout.rows());
    adviseHugePages(values_.data(), values_.capacity() * sizeof(double));
    std::vector<double> sums;
    for (int r = 0; r < layout.rows(); ++r) addRow(r, entries, sums);
    values_.resize(values_.size() + lanes);
    const std::size_t width = (blocks.size() + lanes - 1) / lanes * lanes;
    weights_.resize(2 * width, 0.0);
    for (int j = 0; j < blocks.size(); ++j) {
      weights_[j] = snapshot_->coupling().squaredNorm(blocks.begin + j);
      weights_[width + j] = 1 / weights_[j];
    }
  });
}

const Kernels& UncoupledSmoother::kernelsFor(const Snapshot& snapshot, Range blocks) {
  int lanes = static_cast<int>(minOverRanks(snapshot.comm(), snapshot.kernels().lanes));
  while (lanes > 2 && lanes / 2 >= blocks.size()) lanes /= 2;
  return kernelsWithin(lanes);
}

void UncoupledSmoother::addRow(int row, const std::vector<TripleEntry>& entries,
                               std::vector<double>& sums) {
  const TileLayout& layout = K_.layout();
  const int lanes = layout.kernels().lanes;
  const int length = layout.length(row);
  // Where only K_0 has values, the blocks are its multiples, and one copy of it serves them all.
  const bool shared = std::none_of(entries.begin(), entries.end(), [&](const TripleEntry& e) {
    return e.term > 0 && K_.tileValues(e.term, row / lanes) != nullptr;
  });
  const std::size_t m = shared ? 1 : blocks_.size();
  sums.assign(length * m, 0.0);  // [slot][block]
  for (int s = 0; shared && s < length; ++s) sums[s] = K_.value(0, row, s);
  for (const TripleEntry& e : entries) {
    const double* K = shared ? nullptr : K_.tileValues(e.term, row / lanes);
    for (int s = 0, at = row % lanes; K != nullptr && s < length; ++s, at += lanes)
      sums[s * m + e.row - blocks_.begin] += e.value * K[at];
  }
  UncoupledRow& own = rows_.emplace_back();
  own = {static_cast<std::ptrdiff_t>(values_.size()), static_cast<int>(columns_.size()), 0, 0,
         shared};
  const auto take = [&](const auto& wanted) {
    for (int s = 0; s < length; ++s) {
      const double* block = &sums[s * m];
      if (!wanted(layout.column(row, s)) ||
          std::all_of(block, block + m, [](double v) { return v == 0; }))
        continue;
      columns_.push_back(layout.column(row, s));
      values_.insert(values_.end(), block, block + m);
    }
    return static_cast<int>(columns_.size()) - own.firstColumn;
  };
  take([&](int c) { return c > row; });
  own.upper = take([&](int c) { return c == row; });
  own.entries = take([&](int c) { return c < row; });

  // Between ranks this is Jacobi's method, which converges if the diagonal outweighs the ghosts.
  const int slot = layout.diagonalSlot(row);
  for (std::size_t j = 0; j < m; ++j) {
    const double diagonal = slot < 0 ? 0 : sums[slot * m + j];
    double ghosts = 0;
    double all = 0;
    for (int s = 0; s < length; ++s) {
      all += std::abs(sums[s * m + j]);
      if (layout.column(row, s) >= layout.rows()) ghosts += std::abs(sums[s * m + j]);
    }
    const double size =
        diagonal == 0 ? all : std::max(std::abs(diagonal), std::abs(diagonal) / 2 + ghosts);
    values_.push_back(std::isnormal(size) ? std::copysign(1 / size, diagonal) : 1);
  }
}

void UncoupledSmoother::run(UncoupledPass pass, ConstBlocks b, Blocks x, Blocks y) const {
  const TileLayout& layout = K_.layout();
  if (pass != UncoupledPass::FromZero) {
    const std::size_t bytes = x.stride * sizeof(double);
    layout.halo().start(x.data, bytes, bytes, x.row(layout.rows()));
    layout.halo().finish();
    work_->products += blocks_.size();
  }
  const UncoupledSweep sweep = {layout.rows(),   blocks_.size(),  static_cast<int>(x.stride),
                                rows_.data(),    columns_.data(), values_.data(),
                                weights_.data(), b.data,          x.data,
                                y.data};
  forShares(0, (blocks_.size() + kernels_.lanes - 1) / kernels_.lanes,
            [&](int first, int last, int /*thread*/) {
              kernels_.uncoupledSweep(sweep, pass, first, last);
            });
}

void UncoupledSmoother::start(ConstBlocks b, Blocks x, bool fromZero, Blocks /*r*/, Mode /*mode*/) {
  run(fromZero ? UncoupledPass::FromZero : UncoupledPass::Forward, b, x, x);
  for (int k = 1; k < sweeps_; ++k)
    run(k % 2 == 0 ? UncoupledPass::Forward : UncoupledPass::Backward, b, x, x);
}

void UncoupledSmoother::residual(ConstBlocks b, Blocks x, Blocks r, Mode /*mode*/) {
  run(UncoupledPass::Residual, b, x, r);
}

void UncoupledSmoother::finish(ConstBlocks b, Blocks x, Blocks /*r*/, Blocks y, Mode /*mode*/) {
  for (int k = sweeps_ - 1; k >= 0; --k)
    run(k % 2 == 0 ? UncoupledPass::Backward : UncoupledPass::Forward, b, x, x);
  if (y.data != x.data) copyBlocks(x, y, snapshot_->rows(), blocks_.size());
}

}  // namespace HiSchur
