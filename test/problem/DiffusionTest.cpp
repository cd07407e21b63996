#include <Tpetra_Core.hpp>
#include <cmath>
#include <numeric>

#include "HiSchur_TripleProduct.hpp"
#include "core/HostData.hpp"
#include "field/SeparableModes.hpp"
#include "problem/Diffusion.hpp"
#include "problem/Problem.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

ParameterList diffusionParameters(int dimension, int elements) {
  ParameterList list;
  list.sublist("Problem").set("Spatial Dimension", dimension).set("Elements per Side", elements);
  list.sublist("Basis").set("Dimension", 3).set("Order", 2);
  return list;
}

TEUCHOS_UNIT_TEST(Diffusion, TheMeanProblemIsNodallyExactForALeftBoundary) {
  // u = x - x^2 / 2 solves -u'' = 1 with u(0) = u'(1) = 0. One element leaves ranks nearly empty.
  for (const int dimension : {2, 3}) {
    for (const int elements : {1, 5}) {
      ParameterList list = diffusionParameters(dimension, elements);
      list.sublist("Problem").set("Dirichlet Boundary", "Left").set("Load", "Every Block");
      const Problem problem = createProblem(list, Tpetra::getDefaultComm());
      const auto map = problem.load->getMap();
      Vector u(map);
      for (GlobalOrdinal row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
        const double x = static_cast<double>(row % (elements + 1)) / elements;
        u.replaceGlobalValue(row, x - x * x / 2);
      }
      TEST_EQUALITY(problem.load->getNumVectors(), 10U);
      Vector residual(*problem.load->getVector(9), Teuchos::Copy);
      problem.matrices[0]->apply(u, residual, Teuchos::NO_TRANS, -1, 1);
      TEST_COMPARE(residual.norm2(), <, 1e-13 * problem.load->getVector(0)->norm2());
    }
  }
}

TEUCHOS_UNIT_TEST(Diffusion, DirichletNodesHaveIdentityRowsInTheMeanMatrixOnly) {
  const Problem problem = createProblem(diffusionParameters(2, 2), Tpetra::getDefaultComm());
  // Eight boundary nodes, and the centre with 8/3.
  TEST_EQUALITY(problem.matrices.size(), 4U);
  TEST_FLOATING_EQUALITY(problem.matrices[0]->getFrobeniusNorm(), std::sqrt(8 + 64.0 / 9), 1e-14);
  TEST_FLOATING_EQUALITY(problem.load->getVector(0)->norm1(), 0.25, 1e-14);
  Vector diagonal(problem.load->getMap());
  problem.matrices[1]->getLocalDiagCopy(diagonal);
  TEST_FLOATING_EQUALITY(diagonal.norm1(), diagonal.normInf(), 1e-14);
  TEST_ASSERT(problem.matrices[3]->getCrsGraph() == problem.matrices[0]->getCrsGraph());
}

TEUCHOS_UNIT_TEST(Diffusion, TheExpansionSumsToTheClosedFormInAnyNormalisation) {
  MultiVector points(contiguousMap(1, selfComm()), 2);
  points.replaceLocalValue(0, 0, 0.2);
  points.replaceLocalValue(0, 1, 0.9);
  const Teuchos::Array<double> xi = Teuchos::tuple(0.3, -0.8);
  const LineMode v0(0, 0.5);
  const LineMode v1(1, 0.5);
  const double g0 = v0.eigenvalue() * v0(0.2) * v0(0.9);
  const double g1 = std::sqrt(v0.eigenvalue() * v1.eigenvalue()) * v0(0.2) * v1(0.9);
  const double s = std::sqrt(std::log(1.25));
  for (const bool lognormal : {false, true}) {
    for (const bool normalized : {false, true}) {
      const char* family = lognormal ? "Hermite" : "Legendre";
      ParameterList problem = validProblemParameters();
      problem.set("Distribution", lognormal ? "Lognormal" : "Uniform");
      ParameterList basis;
      basis.set("Dimension", 2).set("Order", 8).set("Normalize", normalized);
      const RandomField coefficient = diffusionField(problem, 2, points, Vector(points.getMap()));
      const auto own = BasisPlan(basis, family).build();
      std::vector<double> k;
      for (const std::vector<int>& term : coefficientTerms(2, 16))
        k.push_back(coefficient.coefficient(*own, term)->meanValue());
      Teuchos::Array<double> psi(153);
      BasisPlan(basis.set("Order", 16), family).build()->evaluateBases(xi, psi);
      const double field = g0 * xi[0] + g1 * xi[1];

      TEST_FLOATING_EQUALITY(std::inner_product(k.begin(), k.end(), psi.begin(), 0.0),
                             lognormal ? std::exp(s * field - s * s / 2) : 1 + 0.5 * field, 1e-12);
    }
  }
}

TEUCHOS_UNIT_TEST(Diffusion, AProblemTooLargeIsRefusedWithItsSize) {
  const auto comm = Tpetra::getDefaultComm();
  TEST_REFUSED(createProblem(diffusionParameters(3, 2000000000), comm), "8e+27 rows");
  ParameterList list = diffusionParameters(2, 10);
  list.sublist("Basis").set("Dimension", 200).set("Order", 10);
  TEST_REFUSED(createProblem(list, comm), "3.7e+16 polynomials");
}

}  // namespace
}  // namespace HiSchur
