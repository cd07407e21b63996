#include "preconditioner/Methods.hpp"

#include <algorithm>

#include "preconditioner/NormScaling.hpp"

namespace HiSchur {
namespace {

class IdentityMethod : public BlockSolver {
 public:
  IdentityMethod(int rows, int blocks) : rows_(rows), blocks_(blocks) { traits_.error = 1; }
  void apply(ConstBlocks r, Blocks u, Mode /*mode*/) override { copyBlocks(r, u, rows_, blocks_); }

 private:
  int rows_;
  int blocks_;
};

std::unique_ptr<BlockSolver> makeIdentity(Setup& setup, int levels) {
  return std::make_unique<IdentityMethod>(setup.system().rows(),
                                          leadingBlocks(setup, levels).size());
}

const std::vector<std::pair<std::string, MethodMaker*>>& methodTable() {
  static const std::vector<std::pair<std::string, MethodMaker*>> table = {
      {"Hierarchical Schur", makeHierarchicalSchur},
      {"Mean-based", makeMeanBased},
      {"Block Gauss-Seidel", makeBlockGaussSeidel},
      {"Hierarchical Gauss-Seidel", makeHierarchicalGaussSeidel},
      {"Block Jacobi", makeBlockJacobi},
      {"Kronecker Product", makeKroneckerProduct},
      {"Scaled Mean", makeScaledMean},
      {"None", makeIdentity}};
  return table;
}

}  // namespace

std::vector<std::string> methodNames() {
  std::vector<std::string> names;
  for (const auto& row : methodTable()) names.push_back(row.first);
  names.emplace_back("Auto");
  return names;
}

std::unique_ptr<BlockSolver> makeMethod(Setup& setup, int levels) {
  std::string name = setup.parameters().get<std::string>("Preconditioner Method");
  if (name == "Auto") name = automaticMethod(setup, levels);
  setup.note("preconditioner_method", name);
  const auto row = std::find_if(methodTable().begin(), methodTable().end(),
                                [&](const auto& candidate) { return candidate.first == name; });
  auto method = row->second(setup, levels);
  if (!setup.parameters().isParameter(scaledRowsKey)) return method;
  return timesNorms(setup, leadingBlocks(setup, levels), std::move(method), name == "Mean-based");
}

}  // namespace HiSchur
