#include "performance/CollocationGrid.hpp"

#include <Stokhos_HermiteBasis.hpp>
#include <Stokhos_LegendreBasis.hpp>

#include "HiSchur.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "mean/MeanPackage.hpp"

namespace HiSchur::Benchmark {
namespace {

using Teuchos::RCP;
using Teuchos::rcp;

RCP<Stokhos::OneDOrthogPolyBasis<int, double>> familyOf(const Workload& workload, int degree) {
  if (workload.lognormal) return rcp(new Stokhos::HermiteBasis<int, double>(degree, true));
  return rcp(new Stokhos::LegendreBasis<int, double>(degree, true));
}

/// For the levels in `set`, and all below them.
Quadrature sparseGrid(const Workload& workload, const MultiIndices& set) {
  IndexList closed(workload.variables);
  for (const Powers& levels : IndexList(set, workload.variables, "the grid"))
    closed.addWithLower(levels);
  return Quadrature::smolyak(Families(workload.variables, familyOf(workload, 1)), closed, INFINITY)
      .value();
}

RCP<Vector> galerkinDeviation(const Workload& workload, const RCP<const Comm>& comm) {
  const Problem problem = generate(workload, comm);
  if (problem.nonlinear) {
    RCP<MultiVector> u;
    solveByNewton(problem, {}, u);
    return computeStandardDeviation(*problem.basis, *u);
  }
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
                                const Quadrature& rule) {
  Vector u(problem.load->getMap());
  Vector mean(u.getMap());
  auto squares = rcp(new Vector(u.getMap()));
  const auto direct = [](const RCP<CrsMatrix>& J, const RCP<const MultiVector>& F,
                         double /*tolerance*/,
                         MultiVector& step) { makeDirect(*J, {}, "K")->apply(*F, step); };
  for (int q = 0; q < rule.size(); ++q) {
    if (problem.nonlinear) {
      solveAt(problem, rule.point(q), direct, u);
    } else {
      direct(matrixAt(workload, problem, rule.point(q)), problem.load, 0, u);
    }
    const double weight = rule.weight(q);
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

}  // namespace

Workload withLongExpansion(Workload workload) {
  if (workload.physics == Physics::Discs) workload.order = 12;
  return workload;
}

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

void solveAt(const Problem& problem, const std::vector<double>& xi, const StepSolver& solve,
             Vector& u) {
  const NonlinearModel& model = problem.nonlinear.value();
  const double goal = trialTolerance * problem.load->getVector(0)->norm2();
  const auto F = rcp(new Vector(u.getMap()));
  double before = 0;
  for (int steps = 0; steps < 50; ++steps) {
    model.residual(u, xi, *F);
    const double norm = F->norm2();
    if (norm <= goal) return;
    const double forcing = steps == 0 ? 1e-3 : std::min(1e-3, 0.9 * std::pow(norm / before, 2));
    Vector step(u.getMap());
    solve(Teuchos::rcp_const_cast<CrsMatrix>(model.jacobian(u, xi)), F,
          std::max(forcing, 0.5 * goal / norm), step);
    u.update(-1, step, 1);
    before = norm;
  }
  fail("Newton's method did not converge at a collocation point.");
}

std::pair<Quadrature, double> gridOfEqualError(Trial& trial) {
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
    Quadrature rule = sparseGrid(coarse, set);
    const double error = errorOf(collocatedDeviation(withLongExpansion(coarse), problem, rule));
    const auto points = static_cast<double>(rule.size());
    if (error <= galerkin) {
      const double share = std::log(galerkin / lastError) / std::log(error / lastError);
      return {std::move(rule), std::ceil(lastPoints * std::pow(points / lastPoints, share))};
    }
    lastError = error;
    lastPoints = points;
  }
  fail("No sparse grid of up to ", lastPoints, " points is as accurate as the Galerkin solution.");
}

}  // namespace HiSchur::Benchmark
