#include <Tpetra_Core.hpp>

#include "HiSchur_SchurComplement.hpp"
#include "support/Conditional.hpp"
#include "support/Configurations.hpp"

namespace HiSchur::Testing {
namespace {

CaseSpec laidOut(Layout layout, int rows, bool symmetric) {
  return {isotropic(Family::Hermite, 2, 1),
          Coefficient::General,
          symmetric,
          Pattern::Shared,
          layout,
          rows};
}

TEUCHOS_UNIT_TEST(Layouts, ThreeRowsAndAnEmptyFirstRankWorkInEveryConfiguration) {
  checkEachSolves(Case(laidOut(Layout::FirstRankEmpty, 3, true)), everyConfiguration(), out,
                  success);
}

TEUCHOS_UNIT_TEST(Layouts, APermutedMapWithGapsBasedAtOneWorksInEveryConfiguration) {
  checkEachSolves(Case(laidOut(Layout::Scattered, 7, false)), everyConfiguration(), out, success);
}

UNIT_TEST_IF(haveMueLu(), Layouts, MueLuStopsWhereItsGridsNoLongerShrink) {
  const Case system(laidOut(Layout::Contiguous, 24, true));
  const auto K0 = Teuchos::rcp_const_cast<CrsMatrix>(system.matrices()[0]);
  const auto prolongators =
      makeMueLu(K0, Teuchos::ParameterList().set("coarse: max size", 1), true, "K_0")
          ->prolongators();
  TEST_ASSERT(prolongators.has_value());
  for (const auto& P : prolongators.value_or(MeanPackage::Prolongators()))
    TEST_COMPARE(P->getDomainMap()->getGlobalNumElements(), <, P->getGlobalNumRows());
}

TEUCHOS_UNIT_TEST(Layouts, AllRowsOnTheLastRankWorkWithEveryMeanPackage) {
  checkEachSolves(Case(laidOut(Layout::LastRankOnly, 9, true)), everyMeanPackage(), out, success);
}

TEUCHOS_UNIT_TEST(Layouts, OneRankAloneMayCallEveryGetter) {
  for (const bool symmetric : {true, false}) {
    const Case system(laidOut(Layout::Scattered, 9, symmetric));
    const GalerkinOperator& A = *system.op();
    const bool asks = system.map()->getComm()->getRank() == 0;
    if (asks) TEST_EQUALITY(A.isSymmetric(), symmetric);
    if (asks) TEST_ASSERT(A.getSpatialMap() == system.map() && !A.description().empty());
    SchurComplement S(system.op(), Teuchos::ParameterList().set("Level Solve", "Direct"));
    if (asks) TEST_ASSERT(!S.hasTransposeApply() && !S.getDomainMap().is_null());
    S.compute();
    const Preconditioner& M = *S.getPreconditioner();
    if (!asks) continue;
    TEST_EQUALITY(M.isSymmetric(), symmetric);
    TEST_ASSERT(!M.isVariable() && M.hasTransposeApply() && M.getWarnings().empty());
    TEST_EQUALITY(M.getChoices().size(), M.getReasons().size());
  }
}

TEUCHOS_UNIT_TEST(Layouts, TwoSolversRunAtOnceOnSplitCommunicators) {
  const auto world = Tpetra::getDefaultComm();
  // The halves solve different systems in opposite orders, so a call on the world would hang.
  const bool even = world->getRank() % 2 == 0;
  const auto half = world->split(even ? 0 : 1, -world->getRank());
  auto lists = everyConfiguration();
  if (!even) std::reverse(lists.begin(), lists.end());
  checkEachSolves(Case(laidOut(Layout::Scattered, even ? 9 : 6, even), half), lists, out, success);
}

}  // namespace
}  // namespace HiSchur::Testing
