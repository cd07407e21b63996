#include "preconditioner/Factory.hpp"

#include <algorithm>

namespace HiSchur {
namespace {

class IdentityMethod : public BlockSolver {
 public:
  IdentityMethod(int rows, int blocks) : rows_(rows), blocks_(blocks) {}
  void apply(ConstBlocks r, Blocks u, Mode /*mode*/) override { copyBlocks(r, u, rows_, blocks_); }

 private:
  int rows_;
  int blocks_;
};

}  // namespace

BlockMatrix BuildInputs::truncated(Range rows, Range columns, int firstTerm) const {
  if (snapshot->coupling().isPointwise())
    return {snapshot, snapshot->space().product(rows, columns), work};
  std::vector<TripleEntry> entries = snapshot->coupling().entries(rows, columns);
  const auto dropped = [&](const TripleEntry& e) {
    return e.term < firstTerm || !plan.keptTerms[e.term] || snapshot->norm(e.term) == 0;
  };
  entries.erase(std::remove_if(entries.begin(), entries.end(), dropped), entries.end());
  return {snapshot, {std::move(entries), rows, columns}, work};
}

PartSolvers makeParts(const BuildInputs& inputs) {
  static const std::map<Inverse, PartMaker*> makers = {
      {Inverse::Mean, makeMeanSolve},
      {Inverse::OwnBlock, makeOwnBlockSolve},
      {Inverse::Assembled, makeAssembledSolve},
      {Inverse::Krylov, makeKrylovSolve},
      {Inverse::ScaledMean, makeScaledMean},
      {Inverse::Kronecker, makeKroneckerProduct},
      {Inverse::CoupledMultigrid, makeCoupledMultigrid}};
  PartSolvers parts;
  for (const PartPlan& part : inputs.plan.parts) {
    const auto solver = makers.at(part.inverse)(inputs, part);
    parts.push_back(part.timesNorms ? timesNorms(*inputs.snapshot, part.blocks, solver, true)
                                    : solver);
  }
  return parts;
}

std::shared_ptr<BlockSolver> makeMethod(const BuildInputs& inputs, const PartSolvers& parts) {
  // Any other method is the solve of its one stage.
  static const std::map<Method, MethodMaker*> makers = {
      {Method::HierarchicalSchur, makeHierarchicalSchur},
      {Method::BlockGaussSeidel, makeGaussSeidel},
      {Method::HierarchicalGaussSeidel, makeGaussSeidel},
      {Method::BlockJacobi, makeBlockJacobi}};
  const Plan& plan = inputs.plan;
  if (plan.method == Method::None)
    return std::make_shared<IdentityMethod>(inputs.snapshot->rows(), plan.blocks.size());
  const auto maker = makers.find(plan.method);
  auto method =
      maker != makers.end() ? maker->second(inputs, parts) : parts[plan.stages.front().solve];
  if (!plan.scaledRows) return method;
  return timesNorms(*inputs.snapshot, plan.blocks, method, plan.method == Method::MeanBased);
}

}  // namespace HiSchur
