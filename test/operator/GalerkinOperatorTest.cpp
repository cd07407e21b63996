#include <Tpetra_Core.hpp>

#include "HiSchur_TripleProduct.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

void checkOperators(const std::vector<CaseSpec>& specs, Teuchos::FancyOStream& out, bool& success) {
  for (const CaseSpec& spec : specs) {
    out << spec << "\n";
    const Case system(spec);
    forEachInstructionSet(out, [&] {
      system.op()->compute();
      checkEquals(system, *system.op(), system.A(), out, success);
    });
    TEST_EQUALITY(system.op()->isSymmetric(),
                  relativeError(transposed(system.A()), system.A()) < roundingTolerance);
  }
}

TEUCHOS_UNIT_TEST(GalerkinOperator, EqualsTheAssembledMatrixForEveryBasisKind) {
  checkOperators(basisCases(), out, success);
}

TEUCHOS_UNIT_TEST(GalerkinOperator, EqualsTheAssembledMatrixForEveryShape) {
  checkOperators(shapeCases(), out, success);
}

TEUCHOS_UNIT_TEST(GalerkinOperator, HonoursAlphaBetaColumnsViewsAliasingAndTransposition) {
  for (const Layout layout : {Layout::Scattered, Layout::FirstRankEmpty}) {
    const Case system(
        {isotropic(Family::Jacobi, 2, 2), Coefficient::General, false, Pattern::Differing, layout});
    checkApplyContract(system, *system.op(), system.A(), out, success);
  }
}

TEUCHOS_UNIT_TEST(GalerkinOperator, TakesATensorFromTheBuilder) {
  const Case system({isotropic(Family::Hermite, 2, 2), Coefficient::General});
  const GalerkinOperator A(system.basis(), buildTripleProduct(*system.basis(), 4),
                           system.matrices());
  checkEquals(system, A, system.A(), out, success);
}

TEUCHOS_UNIT_TEST(GalerkinOperator, ComputeTakesInChangedValues) {
  Case system({isotropic(Family::Legendre, 3, 2), Coefficient::Linear, true, Pattern::Differing,
               Layout::Scattered});
  checkEquals(system, *system.op(), system.A(), out, success);
  for (const bool symmetric : {false, true, false}) {
    system.changeValues(symmetric);
    system.op()->compute();
    TEST_EQUALITY(system.op()->isSymmetric(), symmetric);
    checkEquals(system, *system.op(), system.A(), out, success);
  }
}

TEUCHOS_UNIT_TEST(GalerkinOperator, OneSmallNonsymmetricEntryMakesItNonsymmetric) {
  const Case system({});
  Dense k = system.K()[2];
  k(0, system.rows() - 1) += 1e-7;
  GalerkinOperator::Matrices matrices = system.matrices();
  matrices[2] = system.spatialMatrix(k);
  TEST_ASSERT(!GalerkinOperator(system.basis(), matrices).isSymmetric());
}

TEUCHOS_UNIT_TEST(GalerkinOperator, RunsOnSplitCommunicators) {
  const auto world = Tpetra::getDefaultComm();
  CaseSpec spec;
  spec.rows += world->getRank() % 2;
  const Case system(spec, world->split(world->getRank() % 2, 0));
  checkEquals(system, *system.op(), system.A(), out, success);
}

TEUCHOS_UNIT_TEST(GalerkinOperator, ReportsItsMapsAndBasis) {
  const Case system({});
  const GalerkinOperator& A = *system.op();
  TEST_EQUALITY(static_cast<int>(A.getDomainMap()->getGlobalNumElements()), system.size());
  TEST_ASSERT(A.getDomainMap()->isOneToOne());
  TEST_ASSERT(A.getSpatialMap()->isSameAs(*system.map()));
  TEST_ASSERT(A.getBasis() == system.basis());
  TEST_DENSE_EQUAL(system.gather(*A.createVector(3)), Dense(system.size(), 3));
}

TEUCHOS_UNIT_TEST(GalerkinOperator, ADeterministicLoadFillsOnlyTheMeanBlockOfItsColumn) {
  const Case system({});
  const Dense load = randomDense(system.rows(), 1, 1);
  Dense expected = randomDense(system.size(), 3, 2);
  const auto b = system.scatter(expected);
  system.op()->fromCoefficients(*system.spatialVector(load), *b, 1);
  setBlock(expected, firstIndices(system.size()), {1}, Dense(system.size(), 1));
  setBlock(expected, firstIndices(system.rows()), {1}, load);
  TEST_DENSE_EQUAL(system.gather(*b), expected);
}

TEUCHOS_UNIT_TEST(GalerkinOperator, RefusesMatricesThatDoNotFit) {
  const Case system({});
  CaseSpec larger;
  ++larger.rows;
  const auto build = [&](const Teuchos::RCP<const CrsMatrix>& second) {
    GalerkinOperator::Matrices matrices = system.matrices();
    matrices[1] = second;
    GalerkinOperator(system.basis(), matrices).compute();
  };
  TEST_REFUSED(build(Teuchos::null), "K_1");
  TEST_REFUSED(build(Case(larger).matrices()[1]), "K_1");
  TEST_REFUSED(build(Teuchos::rcp(new CrsMatrix(system.map(), 1))), "fillComplete");
  TEST_REFUSED(GalerkinOperator(system.basis(), {}), "K_0");
  TEST_REFUSED(GalerkinOperator(Teuchos::null, system.matrices()), "basis");
}

TEUCHOS_UNIT_TEST(GalerkinOperator, RefusesATensorThatDoesNotFit) {
  const Case system({});
  const auto build = [&](const Teuchos::RCP<const TripleProduct>& tensor) {
    GalerkinOperator(system.basis(), tensor, system.matrices()).compute();
  };
  TEST_REFUSED(build(buildTripleProduct(*system.basis(), 2)), "tensor");
  TEST_REFUSED(build(system.basis()->computeTripleProductTensor()),
               "computeLinearTripleProductTensor()");
  build(system.basis()->computeLinearTripleProductTensor());
  for (const BasisSpec& other :
       {isotropic(Family::Legendre, 2, 3), isotropic(Family::Legendre, 2, 1),
        isotropic(Family::Legendre, 2, 2, true)}) {
    TEST_REFUSED(build(buildTripleProduct(*createBasis(other), 1)), "basis");
  }
}

TEUCHOS_UNIT_TEST(GalerkinOperator, SaysHowAMapOfTheRightSizeDiffers) {
  const Case system({});
  const GalerkinOperator& A = *system.op();
  const auto x = A.createVector();
  const auto reversed = [](const Map& map) {
    std::vector<GlobalOrdinal> ids;
    for (int r = localSize(map) - 1; r >= 0; --r) ids.push_back(map.getGlobalElement(r));
    return Teuchos::rcp(
        new Map(map.getGlobalNumElements(), Teuchos::arrayViewFromVector(ids), 0, map.getComm()));
  };
  TEST_REFUSED(A.fromCoefficients(MultiVector(reversed(*system.map()), 1), *x), "another order");
  TEST_REFUSED(A.apply(MultiVector(reversed(*x->getMap()), 1), *x), "another order");
  const auto comm = system.map()->getComm();
  if (comm->getSize() == 1) return;
  const auto onFirst = contiguousMap(comm->getRank() == 0 ? system.size() : 0, comm);
  TEST_REFUSED(A.apply(MultiVector(onFirst, 1), *x), "distributed differently");
}

TEUCHOS_UNIT_TEST(GalerkinOperator, RefusesVectorsThatDoNotFit) {
  CaseSpec spec;
  // The wrong vectors below have the right length, zero, on all ranks but one.
  spec.layout = Layout::LastRankOnly;
  const Case system(spec);
  const GalerkinOperator& A = *system.op();
  const auto one = A.createVector(1);
  MultiVector spatial(system.map(), 1);
  TEST_REFUSED(A.apply(spatial, *one), "map");
  TEST_REFUSED(A.apply(*one, spatial), "map");
  TEST_REFUSED(A.apply(*one, *A.createVector(2)), "column");
  TEST_REFUSED(A.fromCoefficients(MultiVector(system.map(), 2), *one), "column");
  TEST_REFUSED(A.fromCoefficients(spatial, *one, 1), "olumn");
  TEST_REFUSED(A.fromCoefficients(*one, *one), "map");
  TEST_REFUSED(A.toCoefficients(*one, -1), "olumn");
  TEST_REFUSED(A.toCoefficients(spatial), "map");
  checkEquals(system, A, system.A(), out, success);
}

}  // namespace
}  // namespace HiSchur::Testing
