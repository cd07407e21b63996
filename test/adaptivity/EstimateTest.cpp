/// \file
/// The error estimate against its definition.

#include <numeric>

#include "adaptivity/DenseProblem.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

MultiIndices raisedOnce(const MultiIndices& indices) {
  MultiIndices raised;
  for (const Indices& index : indices) {
    for (std::size_t d = 0; d < index.size(); ++d) ++raised.emplace_back(index)[d];
  }
  return raised;
}

/// From dense matrices, for the solution on the problem's basis. The margin is `beyond` too.
ErrorEstimate byDefinition(const DenseProblem& problem, const Dense& load,
                           const MultiIndices& loadTerms, const MultiIndices& beyond = {}) {
  const int n = problem.space.rows();
  const MultiIndices own = termsOf(problem.spec);
  const MultiIndices all = unionOf(unionOf(unionOf(own, raisedOnce(own)), loadTerms), beyond);
  const Dense A = problem.matrix(all);
  const Indices within = firstIndices(n * static_cast<int>(own.size()));
  Dense u(A.numRows(), 1);
  setBlock(u, within, {0},
           solved(block(A, within, within), DenseProblem::rightHandSide(load, loadTerms, own)));
  const Dense r = DenseProblem::rightHandSide(load, loadTerms, all) - A * u;
  const std::vector<double> norms = problem.normsOf(all);
  ErrorEstimate estimate;
  estimate.byVariable.assign(own[0].size(), 0.0);
  for (std::size_t m = own.size(); m < all.size(); ++m) {
    Indices rows(n);
    std::iota(rows.begin(), rows.end(), n * static_cast<int>(m));
    const double square =
        std::pow(energyOf(inverse(problem.K[0]), block(r, rows, {0})), 2) / norms[m];
    estimate.absolute = std::hypot(estimate.absolute, std::sqrt(square));
    std::vector<std::size_t> leading;
    for (std::size_t d = 0; d < all[m].size(); ++d) {
      Indices lower = all[m];
      --lower[d];
      if (std::count(own.begin(), own.end(), lower) > 0) leading.push_back(d);
    }
    for (const std::size_t d : leading)
      estimate.byVariable[d] = std::hypot(estimate.byVariable[d],
                                          std::sqrt(square / static_cast<double>(leading.size())));
  }
  estimate.energyNorm = energyOf(A, u);
  estimate.relative = estimate.absolute / *estimate.energyNorm;
  return estimate;
}

ErrorEstimate estimated(const DenseProblem& problem, const Dense& load,
                        const MultiIndices& loadTerms,
                        const Teuchos::ParameterList& list = configured({}),
                        Teuchos::RCP<const GalerkinOperator> A = {}) {
  if (A.is_null()) A = problem.op();
  const int n = problem.space.rows();
  Dense within = DenseProblem::rightHandSide(load, loadTerms, termsOf(problem.spec));
  const Dense columns(Teuchos::Copy, within.values(), n, n, A->getBasis()->size());
  const auto b = A->createVector();
  const auto x = A->createVector();
  A->fromCoefficients(*problem.space.spatialVector(columns), *b);
  Solver solver(A, list);
  if (!solver.solve(*b, *x).converged) throw Error("The solve did not converge.");
  if (loadTerms.size() == 1) return estimateError(solver, *x);
  return estimateError(solver, *x, *problem.space.spatialVector(load), loadTerms);
}

/// Its terms fall as fast as products of the linear ones, so the margin is one degree wide.
DenseProblem smoothProblem(const BasisSpec& spec, const MultiIndices& terms,
                           Layout layout = Layout::Scattered) {
  DenseProblem problem(spec, terms, layout);
  for (std::size_t i = 1; i < terms.size(); ++i)
    problem.K[i] = std::pow(0.2, totalDegree(terms[i]) - 1) * problem.K[i];
  return problem;
}

TEUCHOS_UNIT_TEST(ErrorEstimate, IsItsDefinitionOnEveryBasis) {
  int turn = 0;
  for (const BasisSpec& spec : allBasisKinds()) {
    for (const int degree : {1, 3}) {
      out << spec.name << ", a coefficient of degree " << degree << "\n";
      const DenseProblem problem =
          smoothProblem(spec, totalOrderTerms(static_cast<int>(spec.orders.size()), degree),
                        static_cast<Layout>(turn++ % 4));
      const Dense load = randomDense(9, 1, 3);
      const ErrorEstimate expected = byDefinition(problem, load, {problem.terms[0]});
      const ErrorEstimate found =
          estimated(problem, load, {problem.terms[0]},
                    configured({{"Solver/Convergence Tolerance", "1e-13"}}));
      TEST_FLOATING_EQUALITY(found.energyNorm.value_or(0), expected.energyNorm.value_or(1), 1e-9);
      TEST_FLOATING_EQUALITY(found.absolute, expected.absolute, 1e-6);
      TEST_FLOATING_EQUALITY(found.relative, expected.relative, 1e-6);
      TEST_COMPARE_FLOATING_ARRAYS(found.byVariable, expected.byVariable, 1e-6);
    }
  }
}

TEUCHOS_UNIT_TEST(ErrorEstimate, CountsALoadWithinAndBeyondTheMargin) {
  const DenseProblem problem(isotropic(Family::Hermite, 2, 1), totalOrderTerms(2, 2));
  const MultiIndices loadTerms = {{1, 0}, {0, 0}, {1, 1}, {0, 4}};
  const Dense load = randomDense(9, 4, 5);
  TEST_FLOATING_EQUALITY(estimated(problem, load, loadTerms).absolute,
                         byDefinition(problem, load, loadTerms).absolute, 1e-8);
}

TEUCHOS_UNIT_TEST(ErrorEstimate, SeesATermThatNoLowerOneLeadsTo) {
  const DenseProblem problem(isotropic(Family::Legendre, 1, 0), {{0}, {2}});
  const Dense load = randomDense(9, 1, 5);
  const double expected = byDefinition(problem, load, {{0}}, {{2}}).absolute;
  TEST_COMPARE(expected, >, 1e-4);
  TEST_FLOATING_EQUALITY(estimated(problem, load, {{0}}).absolute, expected, 1e-8);
}

TEUCHOS_UNIT_TEST(ErrorEstimate, HoldsAllThatALoneTermCouplesTo) {
  for (const Indices& lone : {Indices{1, 1}, {0, 4}, {2, 1}}) {
    const BasisSpec spec = {
        "",    BasisKind::IndexSet,   {Family::Legendre, Family::Jacobi}, {2, 4},
        false, {{0, 0}, lone, {1, 0}}};
    DenseProblem problem(spec, {{0, 0}, {1, 0}, {0, 1}, lone});
    problem.K[3] = 0.05 / std::sqrt(problem.normsOf(spec.indices)[1]) * problem.K[0];
    const Dense load = randomDense(9, 1, 5);
    TEST_FLOATING_EQUALITY(estimated(problem, load, {{0, 0}}).absolute,
                           byDefinition(problem, load, {{0, 0}}, totalOrderTerms(2, 8)).absolute,
                           1e-6);
  }
}

TEUCHOS_UNIT_TEST(ErrorEstimate, FindsTheTermsOfAnApplicationsTensor) {
  const BasisSpec spec = {"", BasisKind::TensorProduct, {Family::Legendre, Family::Jacobi}, {2, 1}};
  const auto basis = createBasis(spec);
  const Dense load = randomDense(9, 1, 5);
  const auto withTensor = [&](const DenseProblem& problem,
                              const Teuchos::RCP<const TripleProduct>& tensor) {
    GalerkinOperator::Matrices matrices;
    for (const Dense& k : problem.K) matrices.emplace_back(problem.space.spatialMatrix(k));
    return estimated(problem, load, {{0, 0}}, configured({}),
                     Teuchos::rcp(new GalerkinOperator(basis, tensor, matrices)))
        .absolute;
  };
  const DenseProblem own = smoothProblem(spec, termsOf(spec));
  TEST_FLOATING_EQUALITY(withTensor(own, basis->computeTripleProductTensor()),
                         byDefinition(own, load, {{0, 0}}).absolute, 1e-6);
  const DenseProblem linear(spec, totalOrderTerms(2, 1));
  TEST_FLOATING_EQUALITY(withTensor(linear, buildTripleProduct(*basis, 1)),
                         byDefinition(linear, load, {{0, 0}}).absolute, 1e-6);

  const auto foreign = Teuchos::rcp(new TripleProduct);
  for (int j = 0; j < basis->size(); ++j) {
    for (int term = 0; term < 3; ++term) foreign->add_term(j, j, term, basis->norm_squared(j));
  }
  foreign->fillComplete();
  TEST_REFUSED(withTensor(linear, foreign), "does not tell which polynomials");
}

TEUCHOS_UNIT_TEST(ErrorEstimate, IsWithinTwoPerCentWithEveryMethodAndMean) {
  const DenseProblem problem(isotropic(Family::Legendre, 3, 2), totalOrderTerms(3, 1));
  const Dense load = randomDense(9, 1, 3);
  const double expected = byDefinition(problem, load, {{0, 0, 0}}).absolute;
  for (const Teuchos::ParameterList& list : everyConfiguration()) {
    out << list.name() << "\n";
    const ErrorEstimate found = estimated(problem, load, {{0, 0, 0}}, list);
    TEST_ASSERT(!found.isIndicator());
    TEST_FLOATING_EQUALITY(found.absolute, expected, 0.02);
  }
}

TEUCHOS_UNIT_TEST(ErrorEstimate, IsWithinTwoPerCentInSinglePrecisionAndWithAPoorMean) {
  const std::string package = "Preconditioner/Mean Preconditioner Type";
  const std::string type = "Preconditioner/Mean Preconditioner Parameters/Type";
  const auto estimateWith = [&](const std::map<std::string, std::string>& settings,
                                const std::string& vectors) {
    const ModelProblem model = ModelProblem::large(settings);
    Solver solver(model.A, model.list);
    TEST_EQUALITY(model.solve(solver).choices.at("work_vectors"), vectors);
    return estimateError(solver, *model.x);
  };
  const ErrorEstimate exact = estimateWith({{package, "Amesos2"}}, "double");
  std::vector<std::map<std::string, std::string>> inexact = {
      {{package, "Ifpack2"}, {type, "RILUK"}}};
  if (haveMueLu()) inexact.push_back({{package, "MueLu"}, {"Solver/Threads", "2"}});
  for (const auto& settings : inexact) {
    const ErrorEstimate found = estimateWith(settings, "single");
    TEST_FLOATING_EQUALITY(found.absolute, exact.absolute, 0.02);
    TEST_COMPARE_FLOATING_ARRAYS(found.byVariable, exact.byVariable, 0.1);
  }
}

TEUCHOS_UNIT_TEST(ErrorEstimate, DoesNotDependOnUnitsOrSign) {
  const DenseProblem problem(isotropic(Family::Legendre, 2, 1), totalOrderTerms(2, 1));
  const Dense load = randomDense(9, 1, 3);
  const ErrorEstimate expected = byDefinition(problem, load, {{0, 0}});
  for (const double unit : {1e-100, -1.0, 1e100}) {
    DenseProblem scaled = problem;
    for (Dense& k : scaled.K) k = unit * k;
    const ErrorEstimate found = estimated(scaled, load, {{0, 0}});
    TEST_FLOATING_EQUALITY(found.relative, expected.relative, 1e-8);
    TEST_FLOATING_EQUALITY(found.absolute * std::sqrt(std::abs(unit)), expected.absolute, 1e-8);
  }
}

TEUCHOS_UNIT_TEST(ErrorEstimate, IsAnIndicatorUnlessTheSystemIsSymmetricAndDefinite) {
  const BasisSpec spec = isotropic(Family::Legendre, 2, 1, true);
  const DenseProblem convection(spec, totalOrderTerms(2, 1), Layout::FirstRankEmpty, false);
  DenseProblem waves(spec, totalOrderTerms(2, 1));
  waves.K[0] = waves.K[0] - 0.9 * identity(9);
  const Dense load = randomDense(9, 1, 3);
  for (const DenseProblem* problem : {&convection, static_cast<const DenseProblem*>(&waves)}) {
    const MultiIndices all = totalOrderTerms(2, 2);
    const Dense A = problem->matrix(all);
    Dense u(54, 1);
    setBlock(u, firstIndices(27), {0},
             solved(problem->matrix(termsOf(spec)),
                    DenseProblem::rightHandSide(load, {{0, 0}}, termsOf(spec))));
    Dense mean(54, 54);
    addKronecker(identity(6), problem->K[0], mean);
    Dense diagonal(54, 54);
    for (int i = 0; i < 54; ++i) diagonal(i, i) = std::abs(mean(i, i));
    const Dense z = solved(mean, DenseProblem::rightHandSide(load, {{0, 0}}, all) - A * u);
    for (const char* package : {"Amesos2", "Ifpack2"}) {
      const ErrorEstimate found =
          estimated(*problem, load, {{0, 0}},
                    configured({{"Preconditioner/Mean Preconditioner Type", package}}));
      TEST_ASSERT(found.isIndicator());
      TEST_FLOATING_EQUALITY(found.relative, energyOf(diagonal, z) / energyOf(diagonal, u), 0.02);
    }
  }
}

TEUCHOS_UNIT_TEST(ErrorEstimate, RefusesBadInput) {
  const DenseProblem problem(isotropic(Family::Legendre, 2, 1), totalOrderTerms(2, 1));
  const auto A = problem.op();
  Solver solver(A);
  const auto x = A->createVector();
  const auto load = problem.space.spatialVector(randomDense(9, 2, 1));
  TEST_EQUALITY(estimateError(solver, *x).relative, 0.0);
  TEST_REFUSED(estimateError(solver, *load), "is on the wrong map");
  TEST_REFUSED(estimateError(solver, *A->createVector(2)), "several columns");
  TEST_REFUSED(estimateError(solver, *x, *load, {{0, 0}}), "The load has 2 columns. Give 1");
  TEST_REFUSED(estimateError(solver, *x, *load, {{0, 0}, {1}}),
               "Multi-index 1 of the load has the length 1");
  if (const int ranks = A->getDomainMap()->getComm()->getSize(); ranks > 1) {
    const int last = A->getDomainMap()->getComm()->getRank() / (ranks - 1);
    TEST_REFUSED(estimateError(solver, *x, *load, {{0, 0}, {2, last}}),
                 "different terms of the load");
  }
  x->putScalar(NAN);
  TEST_REFUSED(estimateError(solver, *x), "NaN");
}

}  // namespace
}  // namespace HiSchur::Testing
