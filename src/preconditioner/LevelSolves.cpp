/// \file
/// Solves with a diagonal part that rest on one matrix: K_0, a single block, or the assembled part.

#include "core/Compatibility.hpp"
#include "core/Text.hpp"
#include "operator/Assembly.hpp"
#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

class WeightedMeanSolve : public BlockSolver {
 public:
  WeightedMeanSolve(std::shared_ptr<MeanSolver> meanSolver, std::vector<double> weights,
                    std::shared_ptr<WorkCount> work)
      : meanSolver_(std::move(meanSolver)), weights_(std::move(weights)), work_(std::move(work)) {}

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    const int count = static_cast<int>(weights_.size());
    meanSolver_->solve(r, u, count, weights_.data(), mode);
    work_->solves += count;
  }

  std::optional<double> applySingle(ConstSingles r, Singles u) override {
    const int count = static_cast<int>(weights_.size());
    work_->solves += count;
    return meanSolver_->solve(r, u, count, weights_.data());
  }

  std::vector<std::string> warnings() const override { return meanSolver_->inverse().warnings(); }

 private:
  std::shared_ptr<MeanSolver> meanSolver_;
  std::vector<double> weights_;
  std::shared_ptr<WorkCount> work_;
};

class AssembledSolve : public BlockSolver {
 public:
  /// `direct` has factored the matrix of `count` blocks on `map`.
  AssembledSolve(std::unique_ptr<MeanPackage> direct, const Teuchos::RCP<const Map>& map, int count,
                 std::shared_ptr<WorkCount> work)
      : work_(std::move(work)),
        rows_(localSize(*map) / count),
        count_(count),
        direct_(std::move(direct)),
        b_(allocateVector(map)),
        x_(allocateVector(map)) {}

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    const std::size_t stride = count_;
    copyBlocks(r, {writeColumn(*b_, 0), stride}, rows_, count_);
    if (mode == Mode::Plain) {
      direct_->apply(*b_, *x_);
    } else {
      direct_->applyTransposed(*b_, *x_);
    }
    copyBlocks({readColumn(*x_, 0), stride}, u, rows_, count_);
    work_->solves += count_;
  }

  std::vector<std::string> warnings() const override { return direct_->warnings(); }

 private:
  std::shared_ptr<WorkCount> work_;
  int rows_;
  int count_;
  std::unique_ptr<MeanPackage> direct_;
  Teuchos::RCP<MultiVector> b_;
  Teuchos::RCP<MultiVector> x_;
};

}  // namespace

std::shared_ptr<BlockSolver> makeMeanSolve(const BuildInputs& inputs, const PartPlan& part) {
  std::vector<double> weights;
  for (int j = part.blocks.begin; j < part.blocks.end; ++j)
    weights.push_back(1 / inputs.snapshot->coupling().squaredNorm(j));
  return std::make_shared<WeightedMeanSolve>(inputs.meanSolver(part.meanSolver), std::move(weights),
                                             inputs.work);
}

std::shared_ptr<BlockSolver> makeOwnBlockSolve(const BuildInputs& inputs, const PartPlan& part) {
  const Snapshot& snapshot = *inputs.snapshot;
  const int block = part.blocks.begin;
  std::vector<TripleEntry> entries = snapshot.coupling().entries(part.blocks, part.blocks);
  const double weight = 1 / snapshot.coupling().squaredNorm(block);
  for (TripleEntry& e : entries) e.value *= weight;
  const MeanPlan& meanSolver = inputs.plan.meanSolvers[part.meanSolver];
  const Columns columns = inputs.plan.columns;
  const auto inverse = std::make_shared<MeanInverse>(
      snapshot,
      assemble(snapshot.entries("A Direct level solve"), entries, part.blocks,
               snapshot.space().mapOf(1), columns),
      columns, meanSolver.settings,
      concat("The diagonal block of polynomial ", snapshot.space().levels().polynomial(block)));
  return std::make_shared<WeightedMeanSolve>(
      std::make_shared<MeanSolver>(inverse, meanSolver.single), std::vector<double>{weight},
      inputs.work);
}

std::shared_ptr<BlockSolver> makeAssembledSolve(const BuildInputs& inputs, const PartPlan& part) {
  const Space& space = inputs.snapshot->space();
  const auto map = space.mapOf(part.blocks.size());
  const auto D = assemble(inputs.snapshot->entries("A Direct level solve"),
                          space.coupling().entries(part.blocks, part.blocks), part.blocks, map,
                          inputs.plan.columns);
  auto direct =
      makeDirect(*D, inputs.plan.meanSolvers[part.meanSolver].settings.parameters,
                 concat("The diagonal block of level ", space.levels().degree(part.blocks.begin)));
  return std::make_shared<AssembledSolve>(std::move(direct), map, part.blocks.size(), inputs.work);
}

std::shared_ptr<BlockSolver> makeCoarsestSolve(const Snapshot& snapshot, Range blocks) {
  const auto map = snapshot.space().mapOf(blocks.size());
  const auto D =
      assemble(snapshot.entries("Coupled Multigrid"), snapshot.nonzeroEntries(blocks), blocks, map);
  const auto factored = [&] {
    return std::make_shared<AssembledSolve>(
        makeDirect(*D, {}, "The coarsest grid of Coupled Multigrid"), map, blocks.size(),
        std::make_shared<WorkCount>());
  };
  try {
    return factored();
  } catch (const Error&) {
    const auto local = D->getLocalMatrixHost();
    for (int r = 0; r < localSize(*map); ++r) {
      for (auto p = local.graph.row_map(r); p < local.graph.row_map(r + 1); ++p)
        local.values(p) *= local.graph.entries(p) == r ? 1 + 1e-9 : 1;
    }
  }
  return factored();
}

}  // namespace HiSchur
