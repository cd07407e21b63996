/// \file
/// A V-cycle in space for a diagonal part D of the Galerkin matrix. Every grid couples the blocks
/// with the same G_i, so the fused product serves them all.

#include <cmath>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"
#include "preconditioner/Factory.hpp"
#include "preconditioner/NodalSmoother.hpp"
#include "preconditioner/UncoupledSmoother.hpp"

namespace HiSchur {
namespace {

class CoupledCycle : public BlockSolver {
 public:
  CoupledCycle(const Grids& grids, const PartPlan& part, bool single,
               std::shared_ptr<WorkCount> work)
      : grids_(grids.begin(), grids.begin() + part.grids),
        count_(part.blocks.size()),
        kernels_(part.uncoupled ? UncoupledSmoother::kernelsFor(*grids[0].snapshot, part.blocks)
                                : grids[0].snapshot->kernels()),
        width_(part.uncoupled ? (count_ + kernels_.lanes - 1) / kernels_.lanes * kernels_.lanes
                              : count_),
        uncoupled_(part.uncoupled),
        work_(std::move(work)),
        vectors_(part.grids) {
    const BlockProduct D(grids[0].snapshot->nonzeroEntries(part.blocks), part.blocks, part.blocks);
    const WorkCount before = *work_;
    for (int g = 0; g < part.grids; ++g) {
      const SharedSnapshot& snapshot = grids[g].snapshot;
      const int degree = g + 1 < part.grids ? part.smoothingDegree : part.coarsestDegree;
      const auto count =
          g == 0 ? work_ : std::make_shared<WorkCount>();  // in blocks of the finest grid
      if (degree == 0) {
        direct_ = makeCoarsestSolve(*snapshot, part.blocks);
      } else if (uncoupled_) {
        smoothers_.push_back(
            std::make_unique<UncoupledSmoother>(snapshot, part.blocks, degree, kernels_, count));
      } else {
        smoothers_.push_back(std::make_unique<NodalSmoother>(
            snapshot, BlockMatrix(snapshot, D, count), part, degree, single));
      }
    }
    *work_ = before;
  }

  void apply(ConstBlocks r, Blocks u, Mode mode) override { run(r, u, true, mode); }
  void improve(ConstBlocks r, Blocks u, Mode mode) override { run(r, u, false, mode); }

  std::vector<std::string> warnings() const override {
    if (smoothers_.empty() || smoothers_[0]->unfactoredRows() == 0) return {};
    return {concat("Coupled Multigrid smooths ", smoothers_[0]->unfactoredRows(),
                   " spatial rows with K_0 alone, since their nodal matrices are not positive "
                   "definite. The coefficient may take negative values there.")};
  }

 private:
  struct Vectors {
    Buffer b;
    Buffer x;
    Buffer r;
  };

  /// `buffer` as a vector of grid g with its ghosts. It starts as zero, and its padding stays so.
  Blocks on(std::size_t g, Buffer& buffer) const {
    const Snapshot& grid = *grids_[g].snapshot;
    const std::size_t size = std::size_t(grid.rows() + grid.halo().size()) * width_;
    if (buffer.data() == nullptr) std::fill_n(buffer.reserve(size), size, 0.0);
    return {buffer.data(), std::size_t(width_)};
  }

  /// A level is a short piece of each row of a stochastic vector. It is read many times, so it is
  /// first copied into memory of its own.
  void run(ConstBlocks r, Blocks u, bool fromZero, Mode mode) {
    const int rows = grids_[0].snapshot->rows();
    const auto serves = [&](ConstBlocks v) {
      return !uncoupled_ && v.stride == std::size_t(count_);
    };
    const Blocks x = serves(u) ? u : on(0, vectors_[0].x);
    if (!serves(r) || r.data == x.data) {
      const Blocks b = on(0, vectors_[0].b);
      copyBlocks(r, b, rows, count_);
      r = b;
    }
    if (!fromZero && !serves(u)) copyBlocks(u, x, rows, count_);
    cycle(0, r, x, fromZero, u, mode);
    work_->solves += count_;
  }

  /// y = x + M (b - D x) on grid g, with x as work space. x may be y.
  void cycle(std::size_t g, ConstBlocks b, Blocks x, bool fromZero, Blocks y, Mode mode) {
    if (g == smoothers_.size()) return direct_->apply(b, y, mode);
    GridSmoother& smoother = *smoothers_[g];
    const Blocks r = on(g, vectors_[g].r);
    smoother.start(b, x, fromZero, r, mode);
    if (g + 1 < grids_.size()) {
      const Grid& coarse = grids_[g + 1];
      const Blocks coarseB = on(g + 1, vectors_[g + 1].b);
      const Blocks coarseX = on(g + 1, vectors_[g + 1].x);
      smoother.residual(b, x, r, mode);
      coarse.restriction->apply(r, {}, coarseB, width_, kernels_);
      cycle(g + 1, coarseB, coarseX, true, coarseX, mode);
      coarse.prolongation->apply(coarseX, x, x, width_, kernels_);
    }
    smoother.finish(b, x, r, y, mode);
  }

  Grids grids_;
  int count_;
  const Kernels& kernels_;
  /// The numbers in a row of its own vectors.
  int width_;
  bool uncoupled_;
  std::shared_ptr<WorkCount> work_;
  std::vector<std::unique_ptr<GridSmoother>> smoothers_;
  std::shared_ptr<BlockSolver> direct_;
  std::vector<Vectors> vectors_;
};

/// Adds coarser grids, with the first `terms` K_i, until there are `count`.
void deepen(Grids& grids, std::size_t count, const MeanInverse& hierarchy, int terms) {
  if (grids.size() >= count) return;
  const MeanPackage::Prolongators P =
      hierarchy.prolongators().value_or(MeanPackage::Prolongators());
  while (grids.size() < count) {
    grids.push_back(coarsen(*grids.back().snapshot, *P.at(grids.size() - 1),
                            grids.size() == 1 ? hierarchy.rowOf() : std::vector<int>(), terms));
  }
}

}  // namespace

std::shared_ptr<BlockSolver> makeCoupledMultigrid(const BuildInputs& inputs, const PartPlan& part) {
  Grids& grids = inputs.grids[part.meanSolver];
  if (grids.empty()) grids.push_back({inputs.snapshot, nullptr, nullptr});
  deepen(grids, part.grids,
         inputs.meanSolvers.inverse(inputs.plan.meanSolvers[part.meanSolver].settings),
         inputs.snapshot->coupling().terms());
  return std::make_shared<CoupledCycle>(grids, part, inputs.plan.singleFactors, inputs.work);
}

double cycleContraction(const Snapshot& snapshot, const MeanInverse& hierarchy, PartPlan part) {
  constexpr int half = 3;
  part.blocks = {0, 1};
  Grids grids = {{SharedSnapshot(SharedSnapshot(), &snapshot), nullptr, nullptr}};  // borrowed
  deepen(grids, part.grids, hierarchy, 1);
  CoupledCycle cycle(grids, part, false, std::make_shared<WorkCount>());
  const BlockProduct K0(snapshot.nonzeroEntries(part.blocks), part.blocks, part.blocks);

  // The residual of a random error is consistent even if K_0 is singular.
  std::vector<double> u(snapshot.rows() + 1);
  std::vector<double> r(u.size(), 0.0);
  for (int q = 0; q < snapshot.rows(); ++q)
    u[q] = probeValue(snapshot.structure().patterns->contiguousIndex(q), 0);
  std::vector<double> squares;
  for (int step = 0; step <= 2 * half; ++step) {
    snapshot.multiply(K0, Mode::Plain, -1, {u.data(), 1}, 1, {r.data(), 1}, {r.data(), 1});
    cycle.apply({r.data(), 1}, {u.data(), 1}, Mode::Plain);
    squares.push_back(
        sumOverRanks(snapshot.comm(), snapshot.kernels().dot(u.data(), u.data(), snapshot.rows())));
  }
  if (squares.back() <= 1e-20 * squares[0]) return 0;
  return std::pow(squares.back() / squares[half], 0.5 / half);
}

}  // namespace HiSchur
