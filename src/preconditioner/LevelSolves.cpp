#include "preconditioner/LevelSolves.hpp"

#include "operator/Assembly.hpp"

namespace HiSchur {
namespace {

using Structure = Coupling::Structure;

class WeightedMeanSolve : public BlockSolver {
 public:
  WeightedMeanSolve(Setup& setup, std::shared_ptr<MeanSolver> mean, std::vector<double> weights,
                    bool fits)
      : work_(setup.work()), mean_(std::move(mean)), weights_(std::move(weights)) {
    traits_ = traitsOf(*mean_);
    if (fits && mean_->isExact()) traits_.error = 0;
  }

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    const int count = static_cast<int>(weights_.size());
    mean_->solve(r, u, count, weights_.data(), mode);
    work_.solves += count;
  }

 private:
  WorkCount& work_;
  std::shared_ptr<MeanSolver> mean_;
  std::vector<double> weights_;
};

class AssembledSolve : public BlockSolver {
 public:
  AssembledSolve(Setup& setup, Range blocks, const Teuchos::ParameterList& parameters)
      : work_(setup.work()), rows_(setup.system().rows()), count_(blocks.size()) {
    GalerkinSystem& system = setup.system();
    const auto map = system.mapOf(count_);
    const auto D = assemble(system.fused(), system.coupling().entries(blocks, blocks), blocks, map);
    direct_ =
        makeDirect(*D, parameters,
                   concat("The diagonal block of level ", system.levels().degree(blocks.begin)));
    for (const std::string& warning : direct_->warnings()) setup.warn(warning);
    b_ = allocateVector(map);
    x_ = allocateVector(map);
    traits_.symmetric = system.fused().isSymmetric();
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
    work_.solves += count_;
  }

 private:
  WorkCount& work_;
  int rows_;
  int count_;
  std::unique_ptr<MeanPackage> direct_;
  Teuchos::RCP<MultiVector> b_;
  Teuchos::RCP<MultiVector> x_;
};

std::unique_ptr<BlockSolver> makeDirectSolve(Setup& setup, Range blocks,
                                             const LevelSettings& settings) {
  LevelSettings exact = {"Direct", 0.0, {}};
  exact.mean.type = "Amesos2";
  if (settings.mean.type == "Amesos2") exact.mean.parameters = settings.mean.parameters;
  if (setup.system().coupling().structure(blocks) == Structure::MeanMultiples) {
    return makeMeanSolve(setup, blocks, exact);
  }
  if (blocks.size() == 1) return makeOwnBlockSolve(setup, blocks.begin, exact.mean);
  return std::make_unique<AssembledSolve>(setup, blocks, exact.mean.parameters);
}

}  // namespace

Traits traitsOf(const MeanSolver& mean) {
  return {mean.isSymmetric(), mean.isVariable(), mean.canTranspose(), 1.0};
}

std::unique_ptr<BlockSolver> makeMeanSolve(Setup& setup, Range blocks,
                                           const LevelSettings& settings) {
  const Coupling& coupling = setup.system().coupling();
  std::vector<double> weights;
  for (int j = blocks.begin; j < blocks.end; ++j) weights.push_back(1 / coupling.meanWeight(j));
  return std::make_unique<WeightedMeanSolve>(
      setup, setup.meanSolver(settings.mean), std::move(weights),
      coupling.structure(blocks) == Structure::MeanMultiples);
}

std::unique_ptr<BlockSolver> makeOwnBlockSolve(Setup& setup, int block,
                                               const MeanSettings& settings) {
  GalerkinSystem& system = setup.system();
  const Range one = {block, block + 1};
  std::vector<TripleEntry> entries = system.coupling().entries(one, one);
  const double weight = 1 / system.coupling().meanWeight(block);
  for (TripleEntry& e : entries) e.value *= weight;
  const auto solver = setup.solverFor(
      *assemble(system.fused(), entries, one, system.mapOf(1)), settings,
      concat("The diagonal block of polynomial ", system.levels().polynomial(block)));
  return std::make_unique<WeightedMeanSolve>(setup, solver, std::vector<double>{weight}, true);
}

std::unique_ptr<BlockSolver> makeLevelSolve(Setup& setup, Range blocks,
                                            const LevelSettings& settings) {
  using Maker = std::unique_ptr<BlockSolver> (*)(Setup&, Range, const LevelSettings&);
  static const std::map<std::string, Maker> makers = {{"Direct", makeDirectSolve},
                                                      {"Krylov", makeKrylovSolve},
                                                      {"Mean", makeMeanSolve},
                                                      {"Scaled Mean", makeScaledMeanSolve}};
  std::string name = settings.solve;
  if (name == "Auto") {
    name = setup.system().coupling().structure(blocks) == Structure::MeanMultiples ? "Mean"
                                                                                   : "Scaled Mean";
  }
  setup.note("level_solve", name);
  return makers.at(name)(setup, blocks, settings);
}

}  // namespace HiSchur
