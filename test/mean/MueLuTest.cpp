#include "HiSchur_config.h"

#ifdef HAVE_HISCHUR_MUELU

#include <MueLu_CreateTpetraPreconditioner.hpp>

#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "mean/Amesos2Solver.hpp"
#include "mean/MeanFixture.hpp"
#include "mean/MeanPackage.hpp"
#include "panel/PanelPath.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

/// Three grids on the fixture's mesh.
Teuchos::ParameterList smallHierarchy() {
  return Teuchos::ParameterList().set("verbosity", "none").set("coarse: max size", 30);
}

std::vector<Teuchos::ParameterList> imitatedHierarchies() {
  std::vector<Teuchos::ParameterList> lists(10, smallHierarchy());
  lists[1]
      .set("smoother: type", "CHEBYSHEV")
      .sublist("smoother: params")
      .set("chebyshev: degree", 3);
  lists[2]
      .set("smoother: type", "RELAXATION")
      .sublist("smoother: params")
      .set("relaxation: type", "Jacobi")
      .set("relaxation: damping factor", 0.6);
  lists[3].set("smoother: type", "RILUK");
  lists[4].set("transpose: use implicit", true).set("multigrid algorithm", "unsmoothed");
  lists[5].set("smoother: pre or post", "post");
  lists[6].set("coarse: type", "RELAXATION");
  lists[7].set("cycle type", "W");
  lists[8].set("cycle type", "W").set("coarse: max size", 4).set("smoother: pre or post", "post");
  lists[9].set("cycle type", "W").set("coarse: type", "RELAXATION").set("max levels", 2);
  return lists;
}

}  // namespace

TEUCHOS_UNIT_TEST(MueLu, PanelCycleEqualsItsApplyOnTheSameHierarchy) {
  const MeanFixture f(24);
  const auto map = f.A->getSpatialMap();
  const int count = 70;
  std::vector<double> r(f.B->getLocalLength() * count);
  for (std::size_t i = 0; i < r.size(); ++i) r[i] = readColumn(*f.B, i % count)[i / count];
  for (const Teuchos::ParameterList& list : imitatedHierarchies()) {
    out << list;
    const auto package = makeMueLu(f.K0(), list, true, "K_0");
    MultiVector expected(map, count);
    package->apply(*f.B->subView(Teuchos::Range1D(0, count - 1)), expected);
    forEachInstructionSet(out, [&] {
      for (const PanelKernels* format : {&kernels().doublePanels, &kernels().singlePanels}) {
        std::unique_ptr<PanelSolver> cycle = package->panelSolver(*format);
        TEST_ASSERT(cycle != nullptr);
        if (!cycle) continue;
        std::vector<double> u(r.size());
        PanelPath(std::move(cycle), *format, map)
            .solve(
                BlocksToSolve{{r.data(), count}, {u.data(), count}, count, 1.0, nullptr, nullptr});
        MultiVector actual(map, count);
        for (std::size_t i = 0; i < u.size(); ++i) writeColumn(actual, i % count)[i / count] = u[i];
        TEST_COMPARE(f.difference(actual, expected), <, format->single ? 1e-4 : 1e-12);
      }
    });
  }
}

// A smoother on the coarsest grid keeps MueLu's own KLU2 out of it, and a fixed damping its random
// eigenvalue estimate.
TEUCHOS_UNIT_TEST(MueLu, EqualsAHierarchyThatTheApplicationBuilds) {
  const MeanFixture f(24);
  Teuchos::ParameterList list = smallHierarchy().set("multigrid algorithm", "unsmoothed");
  if (f.K0()->getComm()->getSize() > 1) list.set("coarse: type", "RELAXATION");
  const auto M = f.mean("MueLu", list);
  TEST_EQUALITY(M->getChoices().at("mean_path"), "panel kernels");
  const auto theirs = MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Operator>(f.K0()), list);
  TEST_COMPARE(f.difference(*f.solved(*M), *f.solvedBy(*theirs)), <, 1e-12);
}

TEUCHOS_UNIT_TEST(MueLu, SolvesTheCoarsestGridExactlyOnAnyNumberOfRanks) {
  const MeanFixture f(40);
  TEST_COMPARE(f.residual(*f.mean("MueLu", Teuchos::ParameterList().set("coarse: max size", 5000))),
               <, 1e-12);
}

TEUCHOS_UNIT_TEST(MueLu, NoWayToAskForADirectSolverReachesItsParallelKlu) {
  const MeanFixture f(40);
  const auto oneGrid = Teuchos::ParameterList().set("coarse: max size", 5000);
  for (const char* type : {"Superlu_dist", "Cholmod", "MUMPS", "Klu2", "Amesos-KLU", "Directt"}) {
    out << type << '\n';
    const auto M = f.mean("MueLu", Teuchos::ParameterList(oneGrid).set("coarse: type", type));
    TEST_COMPARE(f.residual(*M), <, 1e-12);
    TEST_ASSERT(M->isSymmetric());
    const bool replaced = !isAmesos2Type(type) && !holdsWord(type, "KLU");
    TEST_EQUALITY(M->getWarnings().size(), (replaced ? 1U : 0U));
  }
  auto perLevel = Teuchos::ParameterList(oneGrid).set("coarse: type", "RELAXATION");
  perLevel.sublist("level 0").set("coarse: type", "KLU");
  TEST_COMPARE(f.residual(*f.mean("MueLu", perLevel)), <, 1e-12);
}

TEUCHOS_UNIT_TEST(MueLu, TakesPetrovGalerkinTransfersForASymmetricMatrix) {
  const MeanFixture f(24);
  TEST_COMPARE(f.residual(*f.mean("MueLu", smallHierarchy().set("multigrid algorithm", "pg"))), <,
               0.5);
}

TEUCHOS_UNIT_TEST(MueLu, UsesItsApplyForASmootherThatThePanelKernelsLack) {
  const MeanFixture f(24);
  const auto M = f.mean("MueLu", smallHierarchy().set("smoother: type", "SCHWARZ"));
  TEST_EQUALITY(M->getChoices().at("mean_path"), "library apply");
  TEST_COMPARE(f.residual(*M), <, 0.3);
}

TEUCHOS_UNIT_TEST(MueLu, ARepartitionedHierarchyRunsOnPanels) {
  const MeanFixture f(24);
  const auto map = f.A->getSpatialMap();
  const auto coordinates = Teuchos::rcp(new MultiVector(map, 2));
  for (std::size_t r = 0; r < coordinates->getLocalLength(); ++r) {
    const auto place = std::lldiv(map->getGlobalElement(static_cast<int>(r)), 25);
    writeColumn(*coordinates, 0)[r] = static_cast<double>(place.rem);
    writeColumn(*coordinates, 1)[r] = static_cast<double>(place.quot);
  }
  // The second grid goes to two ranks, or to one; the third to one.
  for (const int leastRows : {30, 1000}) {
    auto list = smallHierarchy().set("multigrid algorithm", "unsmoothed");
    list.set("repartition: enable", true).set("repartition: start level", 1);
    list.set("repartition: min rows per proc", leastRows);
    list.sublist("user data").set("Coordinates", coordinates);
    const auto package = makeMueLu(f.K0(), list, true, "K_0");
    TEST_EQUALITY(package->prolongators().has_value(), map->getComm()->getSize() == 1);
    MultiVector expected(map, f.B->getNumVectors());
    package->apply(*f.B, expected);
    const auto M = f.mean("MueLu", list);
    TEST_EQUALITY(M->getChoices().at("mean_path"), "panel kernels");
    TEST_COMPARE(f.difference(*f.solved(*M), expected), <, 1e-12);
    TEST_COMPARE(f.residual(*M), <, 0.5);
  }
}

// Unsmoothed aggregation draws no random vector, so that both precisions get one hierarchy.
TEUCHOS_UNIT_TEST(MueLu, SinglePrecisionIsCloseToDoubleAtAnyScale) {
  const auto list = smallHierarchy().set("multigrid algorithm", "unsmoothed");
  for (const double matrixScale : {1e-30, 1.0, 1e30}) {
    MeanFixture f(24, matrixScale);
    const auto M = f.mean("MueLu", list, "Single");
    const auto inDouble = f.mean("MueLu", list);
    TEST_EQUALITY(M->getChoices().at("precision"), "single");
    for (const double change : {1.0, 1e-60, 1e120}) {
      f.B->scale(change);
      const double difference = f.difference(*f.solved(*M), *f.solved(*inDouble));
      TEST_COMPARE(difference, <, 1e-5);
      TEST_COMPARE(difference, >, 1e-9);
    }
  }
}

TEUCHOS_UNIT_TEST(MueLu, RefusesAMisspeltParameter) {
  TEST_THROW(MeanFixture(4).mean("MueLu", Teuchos::ParameterList().set("max level", 3)), Error);
}

}  // namespace HiSchur::Testing

#endif
