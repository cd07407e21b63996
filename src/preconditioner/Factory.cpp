#include "preconditioner/Factory.hpp"

#include <algorithm>
#include <map>

#include "preconditioner/NormScaling.hpp"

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

std::shared_ptr<BlockSolver> makeIdentity(const Materials& materials, const PartSolvers& /*none*/) {
  return std::make_shared<IdentityMethod>(materials.snapshot->rows(), materials.plan.blocks.size());
}

}  // namespace

BlockMatrix Materials::truncated(Range rows, Range columns, int firstTerm) const {
  std::vector<TripleEntry> entries = snapshot->coupling().entries(rows, columns);
  const auto dropped = [&](const TripleEntry& e) {
    return e.term < firstTerm || !plan.keptTerms[e.term] || snapshot->norm(e.term) == 0;
  };
  entries.erase(std::remove_if(entries.begin(), entries.end(), dropped), entries.end());
  return {snapshot, {std::move(entries), rows, columns}, work};
}

PartSolvers makeParts(const Materials& materials) {
  static const std::map<Inverse, PartMaker*> makers = {
      {Inverse::Mean, makeMeanSolve},
      {Inverse::OwnBlock, makeOwnBlockSolve},
      {Inverse::Assembled, makeAssembledSolve},
      {Inverse::Krylov, makeKrylovSolve},
      {Inverse::ScaledMean, makeScaledMean},
      {Inverse::Kronecker, makeKroneckerProduct},
      {Inverse::CoupledMultigrid, makeCoupledMultigrid}};
  PartSolvers parts;
  for (const PartPlan& part : materials.plan.parts) {
    const auto solver = makers.at(part.inverse)(materials, part);
    parts.push_back(part.timesNorms ? timesNorms(*materials.snapshot, part.blocks, solver, true)
                                    : solver);
  }
  return parts;
}

std::shared_ptr<BlockSolver> makeMethod(const Materials& materials, const PartSolvers& parts) {
  // Any other method is the solve of its one stage.
  static const std::map<Method, MethodMaker*> makers = {
      {Method::HierarchicalSchur, makeHierarchicalSchur},
      {Method::BlockGaussSeidel, makeGaussSeidel},
      {Method::HierarchicalGaussSeidel, makeGaussSeidel},
      {Method::BlockJacobi, makeBlockJacobi},
      {Method::None, makeIdentity}};
  const Plan& plan = materials.plan;
  const auto maker = makers.find(plan.method);
  auto method =
      maker != makers.end() ? maker->second(materials, parts) : parts[plan.stages.front().solve];
  if (!plan.scaledRows) return method;
  return timesNorms(*materials.snapshot, plan.blocks, method, plan.method == Method::MeanBased);
}

}  // namespace HiSchur
