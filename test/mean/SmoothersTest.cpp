/// \file
/// The levels of a sweep hand M_0 ever other numbers of blocks.

#include <Ifpack2_Factory.hpp>

#include "core/HostData.hpp"
#include "mean/Ifpack2Panels.hpp"
#include "mean/LibraryPath.hpp"
#include "mean/MeanFixture.hpp"
#include "support/ModelProblem.hpp"

namespace HiSchur::Testing {
namespace {

std::vector<std::pair<std::string, Teuchos::ParameterList>> everySmoother() {
  const auto relaxation = [](const char* type) {
    return Teuchos::ParameterList().set("relaxation: type", type).set("relaxation: sweeps", 2);
  };
  return {{"RELAXATION", relaxation("Jacobi").set("relaxation: damping factor", 0.6)},
          {"RELAXATION", relaxation("Gauss-Seidel")},
          {"RELAXATION", relaxation("Symmetric Gauss-Seidel")},
          {"CHEBYSHEV", Teuchos::ParameterList().set("chebyshev: degree", 3)},
          {"RILUK", {}},
          {"ILUT", {}}};
}

/// Both paths must give each block what the package makes of it alone.
void checkAnyBlockCount(const MeanFixture& f, const MeanPackage& package, bool onPanels,
                        Teuchos::FancyOStream& out, bool& success) {
  const auto map = f.A->getSpatialMap();
  constexpr int most = 35;
  MultiVector expected(map, most);
  for (int j = 0; j < most; ++j) package.apply(*f.B->getVector(j), *expected.getVectorNonConst(j));
  LibraryPath library(package, map);
  std::optional<PanelPath> panels;
  if (auto solver = package.panelSolver(kernels().doublePanels))
    panels.emplace(std::move(solver), kernels().doublePanels, map);
  TEST_EQUALITY(panels.has_value(), onPanels);
  for (const int count : {2, 20, 10, 4, 1, most, 17}) {
    for (int path = 0; path < (onPanels ? 2 : 1); ++path) {
      const std::size_t stride = count;
      std::vector<double> x(f.B->getLocalLength() * stride);
      for (std::size_t i = 0; i < x.size(); ++i) x[i] = readColumn(*f.B, i % stride)[i / stride];
      const BlocksToSolve call = {
          {x.data(), stride}, {x.data(), stride}, count, 1, nullptr, nullptr};
      if (path == 0) library.solve(call, false);
      if (path == 1) panels->solve(call);
      MultiVector actual(map, count);
      for (std::size_t i = 0; i < x.size(); ++i) writeColumn(actual, i % stride)[i / stride] = x[i];
      const double difference =
          f.difference(actual, *expected.subView(Teuchos::Range1D(0, count - 1)));
      TEST_COMPARE(difference, <, 1e-11);
    }
  }
}

TEUCHOS_UNIT_TEST(Smoothers, EachTakesAnyNumberOfBlocksOnBothPaths) {
  const MeanFixture f(16);
  for (const auto& [type, own] : everySmoother()) {
    out << type << '\n' << own;
    auto list = Teuchos::ParameterList(own).set("Type", type);
    checkAnyBlockCount(f, *makeIfpack2(f.K0(), list), true, out, success);
    if (f.K0()->getComm()->getSize() > 1)
      checkAnyBlockCount(f, *makeIfpack2(f.K0(), list.set("Overlap", 1)), false, out, success);
    if (!haveMueLu()) continue;
    for (const std::string role : {"smoother", "coarse"}) {
      auto cycle = Teuchos::ParameterList().set("coarse: max size", 50).set(role + ": type", type);
      cycle.set(role + ": params", own);
      checkAnyBlockCount(f, *makeMueLu(f.K0(), cycle, true, "K_0"), true, out, success);
    }
  }
}

TEUCHOS_UNIT_TEST(Smoothers, ChebyshevOnEitherPathGivesTheSolutionOfADirectMean) {
  const std::string package = "Preconditioner/Mean Preconditioner Type";
  const std::string own = "Preconditioner/Mean Preconditioner Parameters/";
  ModelProblem model({{"Problem/Elements per Side", "24"}, {"Basis/Dimension", "4"}});
  TEST_ASSERT(model.solve().converged);
  const MultiVector expected(*model.x, Teuchos::Copy);
  const auto check = [&](Solver& solver, const char* path) {
    const SolveResult result = model.solve(solver);
    TEST_ASSERT(result.converged);
    TEST_EQUALITY(result.choices.at("mean_path"), path);
    TEST_COMPARE(MeanFixture::difference(*model.x, expected), <, 1e-7);
  };

  const auto chebyshev = Ifpack2::Factory::create<RowMatrix>(
      "CHEBYSHEV", Teuchos::RCP<const RowMatrix>(model.problem.matrices[0]));
  chebyshev->setParameters(Teuchos::ParameterList().set("chebyshev: degree", 6));
  chebyshev->initialize();
  chebyshev->compute();
  Solver withOwn(model.A, model.list);
  withOwn.getPreconditioner()->setMeanPreconditioner(chebyshev);
  check(withOwn, "library apply");
  if (!haveMueLu()) return;
  Solver withMueLu(model.A, configured({{package, "MueLu"},
                                        {own + "cycle type", "W"},
                                        {own + "smoother: type", "CHEBYSHEV"},
                                        {own + "coarse: type", "SCHWARZ"},
                                        {own + "coarse: max size", "50"}}));
  check(withMueLu, "library apply");
  Solver withMl(model.A, configured({{"Preconditioner/Preconditioner Method", "Hierarchical Schur"},
                                     {package, "ML"},
                                     {own + "prec type", "MGW"},
                                     {own + "coarse: max size", "50"}}));
  check(withMl, "panel kernels");
}

}  // namespace
}  // namespace HiSchur::Testing
