#include "adaptivity/SolutionNorm.hpp"

#include <cmath>

#include "adaptivity/MeanNorm.hpp"
#include "core/Threads.hpp"

namespace HiSchur {

std::vector<int> boundaryRows(const Snapshot& snapshot, const Plan& plan, bool penalties) {
  std::vector<int> rows;
  if (snapshot.structure().onlyConstraints) return rows;
  for (const Constraint& c : snapshot.structure().constraints) {
    if (c.exact ? !c.random || plan.columns == Columns::Free : penalties) rows.push_back(c.row);
  }
  return rows;
}

std::optional<double> energyNorm(SolverCore& solver, const MultiVector& x) {
  const SharedSnapshot snapshot = solver.prepare();
  const ThreadScope threads(solver.preconditioner().threads());
  const BuiltPlan& built = *solver.preconditioner().built();
  if (!built.plan().symmetricMatrix || built.failures().indefinite ||
      snapshot->properties().saddlePoint)
    return std::nullopt;
  const Space& space = snapshot->space();
  const std::size_t blocks = space.levels().blocks();
  ConstBlocks u = {readColumn(x, 0), blocks};
  Teuchos::RCP<MultiVector> inner;
  for (const int row : boundaryRows(*snapshot, built.plan(), true)) {
    if (std::all_of(u.row(row), u.row(row + 1), [](double v) { return v == 0; })) continue;
    if (inner.is_null()) {
      inner = solver.pool().take(space.map());
      std::copy_n(u.data, x.getLocalLength(), writeColumn(*inner, 0));
      u.data = readColumn(*inner, 0);
    }
    std::fill_n(writeColumn(*inner, 0) + row * blocks, blocks, 0.0);
  }
  // The factor keeps the products of x with itself within the range of a double.
  double largest = 0;
  for (std::size_t i = 0; i < x.getLocalLength(); ++i)
    largest = std::max(largest, std::abs(u.data[i]));
  largest = maxOverRanks(space.comm(), largest);
  if (!std::isnormal(largest)) return largest;
  const auto product = solver.pool().take(space.map());
  const double energy =
      sumOverRanks(space.comm(), snapshot->multiply(space.wholeProduct(), Mode::Plain,
                                                    signOfMean(*snapshot) / largest, u, 0, {},
                                                    {writeColumn(*product, 0), blocks}, u));
  if (!(energy > 0)) return std::nullopt;
  return std::sqrt(energy) * std::sqrt(largest);
}

double diagonalNorm(const Snapshot& snapshot, const Plan& plan, const MultiVector& x) {
  const int blocks = snapshot.space().levels().blocks();
  const std::vector<double> squares =
      squaresByDiagonal<double>(snapshot, {readColumn(x, 0), std::size_t(blocks)}, blocks,
                                boundaryRows(snapshot, plan, true));
  double sum = 0;
  for (int j = 0; j < blocks; ++j) sum += snapshot.coupling().squaredNorm(j) * squares[j];
  return std::sqrt(sum);
}

}  // namespace HiSchur
