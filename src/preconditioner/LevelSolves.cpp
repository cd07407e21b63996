/// \file
/// Solves with a diagonal part that rest on one matrix: K_0, a single block, or the assembled part.

#include "core/Text.hpp"
#include "operator/Assembly.hpp"
#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

class WeightedMeanSolve : public BlockSolver {
 public:
  WeightedMeanSolve(std::shared_ptr<MeanSolver> mean, std::vector<double> weights,
                    std::shared_ptr<WorkCount> work)
      : mean_(std::move(mean)), weights_(std::move(weights)), work_(std::move(work)) {}

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    const int count = static_cast<int>(weights_.size());
    mean_->solve(r, u, count, weights_.data(), mode);
    work_->solves += count;
  }

  std::optional<double> applySingle(ConstSingles r, Singles u) override {
    const int count = static_cast<int>(weights_.size());
    work_->solves += count;
    return mean_->solve(r, u, count, weights_.data());
  }

  std::vector<std::string> warnings() const override { return mean_->inverse().warnings(); }

 private:
  std::shared_ptr<MeanSolver> mean_;
  std::vector<double> weights_;
  std::shared_ptr<WorkCount> work_;
};

class AssembledSolve : public BlockSolver {
 public:
  AssembledSolve(const Materials& materials, const PartPlan& part)
      : work_(materials.work), rows_(materials.snapshot->rows()), count_(part.blocks.size()) {
    const Space& space = materials.snapshot->space();
    const auto map = space.mapOf(count_);
    const auto D = assemble(*materials.snapshot, space.coupling().entries(part.blocks, part.blocks),
                            part.blocks, map, materials.plan.columns);
    direct_ = makeDirect(
        *D, materials.plan.means[part.mean].settings.parameters,
        concat("The diagonal block of level ", space.levels().degree(part.blocks.begin)));
    b_ = allocateVector(map);
    x_ = allocateVector(map);
  }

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

std::shared_ptr<BlockSolver> makeMeanSolve(const Materials& materials, const PartPlan& part) {
  std::vector<double> weights;
  for (int j = part.blocks.begin; j < part.blocks.end; ++j)
    weights.push_back(1 / materials.snapshot->coupling().meanWeight(j));
  return std::make_shared<WeightedMeanSolve>(materials.meanSolver(part.mean), std::move(weights),
                                             materials.work);
}

std::shared_ptr<BlockSolver> makeOwnBlockSolve(const Materials& materials, const PartPlan& part) {
  const Snapshot& snapshot = *materials.snapshot;
  const int block = part.blocks.begin;
  std::vector<TripleEntry> entries = snapshot.coupling().entries(part.blocks, part.blocks);
  const double weight = 1 / snapshot.coupling().meanWeight(block);
  for (TripleEntry& e : entries) e.value *= weight;
  const MeanPlan& mean = materials.plan.means[part.mean];
  const Columns columns = materials.plan.columns;
  const auto inverse = std::make_shared<MeanInverse>(
      snapshot, assemble(snapshot, entries, part.blocks, snapshot.space().mapOf(1), columns),
      columns, mean.settings,
      concat("The diagonal block of polynomial ", snapshot.space().levels().polynomial(block)));
  return std::make_shared<WeightedMeanSolve>(std::make_shared<MeanSolver>(inverse, mean.single),
                                             std::vector<double>{weight}, materials.work);
}

std::shared_ptr<BlockSolver> makeAssembledSolve(const Materials& materials, const PartPlan& part) {
  return std::make_shared<AssembledSolve>(materials, part);
}

}  // namespace HiSchur
