#include "adaptivity/SolutionNorm.hpp"

#include <cmath>

#include "adaptivity/MeanNorm.hpp"
#include "core/Threads.hpp"
#include "operator/Survey.hpp"
#include "preconditioner/PreconditionerState.hpp"
#include "solver/SolverState.hpp"

namespace HiSchur {

std::vector<int> boundaryRows(const Snapshot& snapshot, const Plan& plan, bool penalties) {
  const std::vector<Survey::Constraint>& constraints = snapshot.survey().constraints;
  std::vector<int> rows;
  if (onAllRanks(snapshot.comm(), static_cast<int>(constraints.size()) == snapshot.rows()))
    return rows;
  for (const Survey::Constraint& c : constraints) {
    if (c.exact ? !c.random || plan.columns == Columns::Free : penalties) rows.push_back(c.row);
  }
  return rows;
}

double signOfMean(const BuiltPlan& built) {
  return MeanSolvers(built.means()).facts().negative ? -1 : 1;
}

std::optional<double> energyNorm(Solver& solver, const MultiVector& x) {
  SolverState& state = SolverState::of(solver);
  const SharedSnapshot snapshot = state.prepare(solver);
  const PreconditionerState& M = PreconditionerState::of(*state.preconditioner);
  const ThreadScope threads(M.threads());
  const BuiltPlan& built = *M.built;
  if (!built.plan().symmetricMatrix || built.setbacks().indefinite ||
      MeanSolvers(built.means()).facts().saddlePoint) {
    return std::nullopt;
  }
  const Space& space = snapshot->space();
  const std::size_t blocks = space.levels().blocks();
  ConstBlocks u = {readColumn(x, 0), blocks};
  Teuchos::RCP<MultiVector> inner;
  for (const int row : boundaryRows(*snapshot, built.plan(), true)) {
    if (std::all_of(u.row(row), u.row(row + 1), [](double v) { return v == 0; })) continue;
    if (inner.is_null()) {
      inner = state.pool.take(space.map());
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
  const auto product = state.pool.take(space.map());
  const double energy =
      sumOverRanks(space.comm(), snapshot->multiply(space.wholeProduct(), Mode::Plain,
                                                    signOfMean(built) / largest, u, 0, {},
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
  for (int j = 0; j < blocks; ++j) sum += snapshot.coupling().meanWeight(j) * squares[j];
  return std::sqrt(sum);
}

}  // namespace HiSchur
