/// \file
/// Times sparse-grid collocation with Belos and MueLu:
///   benchmark_collocation --workload U2 --method Mean
///
/// It is charged for as many points as make its standard deviation as accurate as the Galerkin one,
/// by interpolation between two levels. That number is found on a coarse mesh, off the clock.
/// Forming the matrix at a point is off the clock too.

#include <BelosSolverFactory.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Stokhos_HermiteBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>
#include <map>
#include <tuple>

#include "HiSchur.hpp"
#include "chaos/IndexList.hpp"
#include "core/HostData.hpp"
#include "core/SparseRows.hpp"
#include "core/Text.hpp"
#include "mean/MeanPackage.hpp"
#include "performance/Trial.hpp"

namespace HiSchur::Benchmark {
namespace {

using Teuchos::RCP;
using Teuchos::rcp;
using Rule = std::map<std::vector<double>, double>;

RCP<Stokhos::OneDOrthogPolyBasis<int, double>> familyOf(const Workload& workload, int degree) {
  if (workload.lognormal) return rcp(new Stokhos::HermiteBasis<int, double>(degree, true));
  return rcp(new Stokhos::LegendreBasis<int, double>(degree, true));
}

/// Smolyak's combination of the Gauss rules with l + 1 points, for the levels l in `set` and all
/// below them. Stokhos' own takes 2^N steps.
Rule sparseGrid(const Workload& workload, const MultiIndices& set) {
  IndexList closed(set, workload.variables, "the grid");
  std::map<std::vector<int>, int> factors;
  for (int i = 0; i < closed.size(); ++i) {
    for (std::size_t p = 0; p < closed[i].size(); ++p) closed.add(lowered(closed[i], p));
  }
  for (const std::vector<int>& levels : closed.dense()) {
    // A product of differences between each level and the one below.
    std::vector<std::pair<std::vector<int>, int>> corners = {{levels, 1}};
    for (std::size_t d = 0; d < levels.size(); ++d) {
      for (std::size_t c = levels[d] > 0 ? corners.size() : 0; c > 0; --c) {
        auto [corner, sign] = corners[c - 1];
        --corner[d];
        corners.emplace_back(corner, -sign);
      }
    }
    for (const auto& [corner, sign] : corners) factors[corner] += sign;
  }
  const int level = *std::max_element(closed.orders().begin(), closed.orders().end());
  std::vector<Teuchos::Array<double>> points(level + 1);
  std::vector<Teuchos::Array<double>> weights(level + 1);
  for (int l = 0; l <= level; ++l) {
    Teuchos::Array<Teuchos::Array<double>> values;
    familyOf(workload, level + 1)->getQuadPoints(2 * l, points[l], weights[l], values);
    for (double& x : points[l]) x = std::abs(x) < 1e-12 ? 0 : x;
  }
  Rule rule;
  for (const auto& [levels, factor] : factors) {
    if (factor == 0) continue;
    Rule product = {{{}, 1.0 * factor}};
    for (const int l : levels) {
      Rule longer;
      for (const auto& [point, weight] : product) {
        for (int q = 0; q < points[l].size(); ++q) {
          std::vector<double> next = point;
          next.push_back(points[l][q]);
          longer[next] = weight * weights[l][q];
        }
      }
      product = std::move(longer);
    }
    for (const auto& [point, weight] : product) rule[point] += weight;
  }
  return rule;
}

/// At far points, the expansion of the discs that Galerkin's method needs turns negative.
Workload withLongExpansion(Workload workload) {
  if (workload.physics == Physics::Discs) workload.order = 12;
  return workload;
}

/// K(xi), on one rank.
RCP<CrsMatrix> matrixAt(const Workload& workload, const Problem& problem,
                        const std::vector<double>& xi) {
  const int degree = workload.lognormal ? 2 * workload.order : 1;
  const auto family = familyOf(workload, degree);
  auto K = rcp(new CrsMatrix(problem.matrices[0]->getCrsGraph()));
  K->fillComplete();
  const auto sum = K->getLocalMatrixHost();
  std::size_t i = 0;
  for (const std::vector<int>& term : coefficientTerms(workload.variables, degree)) {
    double psi = 1;
    for (std::size_t v = 0; v < xi.size(); ++v) psi *= family->evaluate(xi[v], term[v]);
    const CrsMatrix& Ki = *problem.matrices.at(i++);
    const auto own = Ki.getLocalMatrixHost();
    const bool shared = own.nnz() == sum.nnz();
    for (int r = 0; r < own.numRows(); ++r) {
      auto to = sum.graph.row_map(r);
      for (auto p = own.graph.row_map(r); p < own.graph.row_map(r + 1); ++p, ++to) {
        while (!shared && K->getColMap()->getGlobalElement(sum.graph.entries(to)) !=
                              Ki.getColMap()->getGlobalElement(own.graph.entries(p)))
          ++to;
        sum.values(to) += psi * own.values(p);
      }
    }
  }
  return K;
}

RCP<Vector> galerkinDeviation(const Workload& workload, const RCP<const Comm>& comm) {
  const Problem problem = generate(workload, comm);
  const auto A = rcp(new GalerkinOperator(problem.basis, problem.tensor, problem.matrices));
  const auto b = A->createVector();
  const auto x = A->createVector();
  A->fromCoefficients(*problem.load, *b);
  Teuchos::ParameterList list;
  list.sublist("Preconditioner").set("Preconditioner Method", "Auto");
  if (!Solver(A, list).solve(*b, *x).converged) fail("The reference solve did not converge.");
  return computeStandardDeviation(*problem.basis, *A->toCoefficients(*x));
}

RCP<Vector> collocatedDeviation(const Workload& workload, const Problem& problem,
                                const Rule& rule) {
  Vector u(problem.load->getMap());
  Vector mean(u.getMap());
  auto squares = rcp(new Vector(u.getMap()));
  for (const auto& [xi, weight] : rule) {
    makeDirect(*matrixAt(workload, problem, xi), {}, "K")->apply(*problem.load, u);
    mean.update(weight, u, 1);
    squares->elementWiseMultiply(weight, u, u, 1);
  }
  squares->elementWiseMultiply(-1, mean, mean, 1);
  double* values = writeColumn(*squares, 0);
  for (std::size_t r = 0; r < u.getLocalLength(); ++r)
    values[r] = std::sqrt(std::max(values[r], 0.0));
  return squares;
}

/// What collocation is measured by, on a coarse mesh: the Galerkin solution's standard deviation, a
/// far better one, and ever larger sets of levels.
struct Yardstick {
  RCP<Vector> galerkin;
  RCP<Vector> reference;
  std::vector<MultiIndices> sets;
};

Yardstick yardstickOf(const Workload& coarse, const RCP<const Comm>& comm) {
  std::vector<MultiIndices> sets;
  if (coarse.physics != Physics::Eigel) {
    Workload finer = coarse;
    finer.order += coarse.variables > 10 ? 1 : 3;
    for (int level = 1; level <= finer.order; ++level)
      sets.push_back(coefficientTerms(coarse.variables, level));
    return {galerkinDeviation(coarse, comm), galerkinDeviation(finer, comm), sets};
  }
  // Beside an adaptive solve, collocation gets the sets that this finds, for free.
  const Problem problem = generate(coarse, comm);
  const AdaptiveResult ours = solveFromConstant(problem, adaptiveTolerance);
  const AdaptiveResult finer = solveFromConstant(problem, adaptiveTolerance / 50);
  const MultiIndices all = IndexList(*finer.basis).dense();
  for (const AdaptiveStep& step : finer.steps)
    sets.emplace_back(all.begin(), all.begin() + step.blocks);
  return {computeStandardDeviation(*ours.basis, *ours.coefficients),
          computeStandardDeviation(*finer.basis, *finer.coefficients), sets};
}

/// The first grid that is accurate enough, and the points that would just do.
std::pair<Rule, double> gridOfEqualError(Trial& trial) {
  Workload coarse = trial.workload();
  coarse.grid = std::min(coarse.grid, coarse.spatialDimension == 2 ? 12 : 3);
  const auto comm = trial.map()->getComm();
  const Yardstick yardstick = yardstickOf(coarse, comm);
  const auto errorOf = [&](const RCP<Vector>& deviation) {
    deviation->update(-1, *yardstick.reference, 1);
    return deviation->norm2() / yardstick.reference->norm2();
  };
  const double galerkin = errorOf(yardstick.galerkin);
  const Problem problem = generate(withLongExpansion(coarse), comm);
  trial.record("galerkin_error", galerkin);
  double lastError = 1;
  double lastPoints = 1;
  for (const MultiIndices& set : yardstick.sets) {
    const Rule rule = sparseGrid(coarse, set);
    const double error = errorOf(collocatedDeviation(withLongExpansion(coarse), problem, rule));
    const auto points = static_cast<double>(rule.size());
    if (error <= galerkin) {
      const double share = std::log(galerkin / lastError) / std::log(error / lastError);
      return {rule, std::ceil(lastPoints * std::pow(points / lastPoints, share))};
    }
    lastError = error;
    lastPoints = points;
  }
  fail("No sparse grid of up to ", lastPoints, " points is as accurate as the Galerkin solution.");
}

class Cycle : public Operator {
 public:
  Cycle(const MeanPackage& package, RCP<const Map> map) : package_(package), map_(std::move(map)) {}
  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp /*mode*/, double /*alpha*/,
             double /*beta*/) const override {
    package_.apply(X, Y);
  }

 private:
  const MeanPackage& package_;
  RCP<const Map> map_;
};

int solveByBelos(const Trial& trial, const RCP<CrsMatrix>& K, const MeanPackage& M,
                 MultiVector& u) {
  const auto problem = rcp(new Belos::LinearProblem<double, MultiVector, Operator>(
      K, Teuchos::rcpFromRef(u), trial.problem().load));
  const bool symmetric = trial.workload().isSymmetric();
  const auto cycle = rcp(new Cycle(M, trial.map()));
  symmetric ? problem->setLeftPrec(cycle) : problem->setRightPrec(cycle);
  problem->setProblem();
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", trialTolerance).set("Maximum Iterations", trialIterationLimit);
  list->set("Implicit Residual Scaling", "Norm of RHS");
  if (!symmetric) list->set("Num Blocks", 30).set("Explicit Residual Scaling", "Norm of RHS");
  const auto solver = Belos::SolverFactory<double, MultiVector, Operator>().create(
      symmetric ? "CG" : "GMRES", list);
  solver->setProblem(problem);
  if (solver->solve() != Belos::Converged) fail("Belos did not converge at a collocation point.");
  return solver->getNumIters();
}

void timeCollocation(Trial& trial) {
  constexpr std::size_t mostTimed = 16;
  if (trial.map()->getComm()->getSize() > 1) fail("Collocation is timed on one rank.");
  const Workload workload = withLongExpansion(trial.workload());
  const Problem problem = generate(workload, trial.map()->getComm());
  trial.releaseMatrices();
  Rule rule;
  double points = 0;
  std::tie(rule, points) = gridOfEqualError(trial);
  Teuchos::ParameterList list;
  if (!problem.coordinates.is_null()) {
    list.set("number of equations", 3)
        .sublist("user data")
        .set("Coordinates", Teuchos::rcp_const_cast<MultiVector>(problem.coordinates));
  }
  const auto K0 = Teuchos::rcp_const_cast<CrsMatrix>(problem.matrices[0]);
  std::unique_ptr<MeanPackage> mean;
  MultiVector guess(K0->getRowMap(), 1);
  Trial::resetPeakMemory();
  trial.time("setup_seconds", [&] {
    mean = makeMueLu(K0, list, workload.isSymmetric(), "K_0");
    solveByBelos(trial, K0, *mean, guess);
  });

  const std::size_t timed = std::min(mostTimed, rule.size());
  double seconds = 0;
  int iterations = 0;
  for (std::size_t k = 0; k < timed; ++k) {
    const auto point =
        std::next(rule.begin(), std::ptrdiff_t((2 * k + 1) * rule.size() / (2 * timed)));
    const auto K = matrixAt(workload, problem, point->first);
    seconds += trial.seconds([&] {
      const auto own = trial.method() == "Aggregates"
                           ? makeMueLu(K, list, workload.isSymmetric(), "K", mean.get())
                           : nullptr;
      MultiVector u(guess, Teuchos::Copy);
      iterations += solveByBelos(trial, K, own ? *own : *mean, u);
    });
  }
  trial.recordPeakMemory();
  trial.record("points", points);
  trial.record("solve_seconds", seconds * points / static_cast<double>(timed));
  trial.record("iterations", std::round(iterations / static_cast<double>(timed)));
}

}  // namespace
}  // namespace HiSchur::Benchmark

int main(int argc, char** argv) {
  const char* usage =
      "Methods: Mean preconditions every point with the hierarchy of K_0; Aggregates keeps its\n"
      "transfers only. Up to 16 evenly spaced points are timed, and stand for all.\n";
  return HiSchur::Benchmark::runWorker(argc, argv, usage, HiSchur::Benchmark::timeCollocation);
}
