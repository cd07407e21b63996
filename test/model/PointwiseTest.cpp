/// \file
/// The pointwise form of a lognormal field, against its expansion and against collocation.

#include <Stokhos_HermiteBasis.hpp>

#include "HiSchur_StokhosParameters.hpp"
#include "core/Threads.hpp"
#include "model/PointCode.hpp"
#include "preconditioner/BuiltPlan.hpp"
#include "solver/SolverCore.hpp"
#include "support/Checks.hpp"

namespace HiSchur::Testing {
namespace {

Teuchos::ParameterList inForm(const std::string& form,
                              std::map<std::string, std::string> more = {}) {
  more.emplace("Random Field/Operator Form", form);
  return configured(more);
}

RandomField lognormalRod(int modes, int cells = 12) {
  return fieldOn(
      cellCentres(cells, 1), dealtMap(cells),
      {{"Dimension", std::to_string(modes)}, {"Distribution", "Lognormal"}, {"Mean", "0.2"}});
}

Dense solutionOf(const GalerkinModel& model, const Teuchos::ParameterList& list,
                 Teuchos::FancyOStream& out, bool& success) {
  const auto x = model.A->createVector();
  TEST_EQUALITY(Solver(model.A, list).solve(*model.b, *x).failure, "");
  return whole(*model.A->toCoefficients(*x));
}

/// y = 0.5 y - 2 P x for random vectors, in the application's order, and a tenth of its product
/// with the old y.
template <class T>
std::vector<double> productOf(const GalerkinModel& model, Range rows, Range columns, Mode mode) {
  const SharedSnapshot snapshot = GalerkinSystem::of(*model.A).latest();
  std::vector<T> x(std::size_t(snapshot->rows()) * columns.size());
  std::vector<T> y(std::size_t(snapshot->rows()) * rows.size());
  const Map& ordered = *snapshot->space().order().orderedMap();
  for (auto* v : {&x, &y}) {
    const std::size_t width = v == &x ? columns.size() : rows.size();
    for (std::size_t i = 0; i < v->size(); ++i)
      (*v)[i] = static_cast<T>(probeValue(ordered.getGlobalElement(static_cast<int>(i / width)),
                                          i % width + (v == &x ? 0 : 100)));
  }
  const std::vector<T> partner = y;
  const BlocksOf<T> result = {y.data(), std::size_t(rows.size())};
  const double dot = snapshot->multiply<T>(snapshot->space().product(rows, columns), mode, -2,
                                           {x.data(), std::size_t(columns.size())}, 0.5, result,
                                           result, {partner.data(), result.stride});
  std::vector<double> all;
  for (const int row : snapshot->space().order().rowOf())
    all.insert(all.end(), result.row(row), result.row(row + 1));
  all.push_back(dot / 10);
  return all;
}

double distance(const std::vector<double>& a, const std::vector<double>& b) {
  double gap = 0;
  double size = 1e-300;
  for (std::size_t i = 0; i < a.size(); ++i) {
    gap = std::isnan(a[i]) ? INFINITY : std::max(gap, std::abs(a[i] - b[i]));
    size = std::max(size, std::abs(b[i]));
  }
  return gap / size;
}

TEUCHOS_UNIT_TEST(Pointwise, EveryProductIsThatOfTheExpansion) {
  const PointCode code = PointCode::simplices(2, 3, PointCode::Convection);
  const RandomField field = code.field(3);
  const IndexSetBasis::Families plain(3, Teuchos::rcp(new Stokhos::HermiteBasis<int, double>(1)));
  const Teuchos::RCP<const Basis> withGaps = Teuchos::rcp(
      new IndexSetBasis(plain, {{0, 2, 1}, {0, 0, 0}, {4, 0, 0}, {0, 1, 0}, {1, 0, 2}}));
  int threads = 0;
  forEachInstructionSet(out, [&] {
    for (const auto& basis : {field.createBasis(3), withGaps}) {
      const ThreadScope scope(haveThreads() ? 1 + threads++ % 3 : 1);
      const GalerkinModel expanded = code.byPoints(basis, field, inForm("Expansion"));
      const GalerkinModel pointwise = code.byPoints(basis, field, {});
      TEST_ASSERT(pointwise.matrices.empty() && expanded.matrices.size() > 20);
      TEST_DENSE_EQUAL(whole(*pointwise.A->toCoefficients(*pointwise.b)),
                       whole(*expanded.A->toCoefficients(*expanded.b)));
      const Levels& levels = GalerkinSystem::of(*pointwise.A).space().levels();
      const Range top = levels[levels.count() - 1];
      const std::vector<Range> ranges = {{0, top.end}, {0, top.begin}, top, levels[1]};
      for (const Range rows : ranges) {
        for (const Range columns : ranges) {
          for (const Mode mode : {Mode::Plain, Mode::Transposed}) {
            const auto expected = productOf<double>(expanded, rows, columns, mode);
            TEST_COMPARE(distance(productOf<double>(pointwise, rows, columns, mode), expected), <,
                         1e-11);
            TEST_COMPARE(distance(productOf<float>(pointwise, rows, columns, mode), expected), <,
                         1e-5);
          }
        }
      }
    }
  });
}

TEUCHOS_UNIT_TEST(Pointwise, EveryMethodSolvesElasticityOnTetrahedraAsTheExpansionDoes) {
  const PointCode code = PointCode::simplices(3, 2, PointCode::Elasticity);
  const RandomField field = code.field(2);
  const auto basis = field.createBasis(3);
  const Dense expected = solutionOf(code.byCalls(basis, field, {}), configured({}), out, success);
  const GalerkinModel probed = code.byCalls(basis, field, inForm("Pointwise"));
  TEST_ASSERT(probed.matrices.empty() && probed.misfit < 1e-11);
  TEST_COMPARE(
      relativeError(solutionOf(code.byPoints(basis, field, {}), configured({}), out, success),
                    expected),
      <, 1e-7);
  std::vector<Teuchos::ParameterList> lists = everyMethod();
  lists.push_back(configured({{"Preconditioner/Truncation Degree", "1"}}));
  for (const Teuchos::ParameterList& list : lists) {
    out << list.name() << "\n";
    // These two do not converge on the expansion either.
    if (list.name().find("None") == std::string::npos &&
        list.name().find("Jacobi") == std::string::npos)
      TEST_COMPARE(relativeError(solutionOf(probed, list, out, success), expected), <, 1e-7);
  }
  const auto x = probed.A->createVector();
  const auto y = probed.A->createVector();
  probed.A->assemble()->apply(*probed.b, *x);
  probed.A->apply(*probed.b, *y);
  TEST_COMPARE(relativeError(whole(*x), whole(*y)), <, 1e-11);
}

TEUCHOS_UNIT_TEST(Pointwise, AnOperatorWithStokhosParametersGetsTheExpansion) {
  const PointCode code = PointCode::simplices(2, 3, PointCode::Diffusion);
  const RandomField field = code.field(3);
  const auto basis = field.createBasis(2);
  for (const char* method : {"Matrix Free", "KL Matrix Free", "Fully Assembled"}) {
    const auto productWith = [&](const GalerkinModel& model) {
      Teuchos::ParameterList list;
      list.set("Operator Method", method).set("Include Mean", false);
      const auto y = model.A->createVector();
      createStokhosOperator(model.A, list)->apply(*model.b, *y);
      return whole(*model.A->toCoefficients(*y));
    };
    TEST_COMPARE(relativeError(productWith(code.byPoints(basis, field, {})),
                               productWith(code.byCalls(basis, field, {}))),
                 <, 1e-11);
  }
}

TEUCHOS_UNIT_TEST(Pointwise, FourMethodsNeedNoExpansion) {
  const PointCode code = PointCode::simplices(2, 8, PointCode::Diffusion);
  const RandomField field = code.field(5);
  const GalerkinModel model = code.byPoints(field.createBasis(2), field, {});
  const Dense expected =
      solutionOf(code.byCalls(field.createBasis(2), field, {}), configured({}), out, success);
  for (const char* method :
       {"Hierarchical Schur", "Hierarchical Gauss-Seidel", "Mean-based", "Scaled Mean"}) {
    const auto list = configured({{"Preconditioner/Preconditioner Method", method}});
    TEST_COMPARE(relativeError(solutionOf(model, list, out, success), expected), <, 1e-7);
    Solver solver(model.A, list);
    solver.compute();
    TEST_ASSERT(!SolverCore::of(solver).preconditioner().built()->snapshot()->hasEntries());
  }
}

TEUCHOS_UNIT_TEST(Probing, EveryDirichletConventionAndAHangingNodeGiveTheStatisticsOfCollocation) {
  const auto map = dealtMap(13);
  const RandomField field = lognormalRod(2);
  for (const Dirichlet how : {Dirichlet::IdentityRow, Dirichlet::Eliminated, Dirichlet::Penalty,
                              Dirichlet::LargestDiagonal}) {
    // Node 6 is held to the average of its neighbours, and its row is left as an identity.
    const auto code = [&](const Vector& k) {
      auto [K, f] = rod(whole(k), how);
      Dense C = identity(13);
      C(6, 6) = 0;
      C(6, 5) = C(6, 7) = 0.5;
      DenseSystem system = {transposed(C) * K * C, transposed(C) * f};
      system.K(6, 6) = 1;
      return system;
    };
    const Dense expected = collocated(isotropic(Family::Hermite, 2, 11), [&](const Point& xi) {
      const auto [K, f] = code(*field.realization(xi));
      return solved(K, f);
    });
    const auto assemble = [&](const Vector& k) { return code(k).on(map); };
    const auto list = inForm("Pointwise", {{"Adaptivity/Statistics Tolerance", "1e-5"}});
    out << "Convention " << static_cast<int>(how) << "\n";
    TEST_COMPARE(
        momentError(galerkinMoments(assembleModel(field.createBasis(9), field, assemble, list)),
                    expected),
        <=, 1e-6);

    const GalerkinModel model = assembleModel(field.createBasis(0), field, assemble, list);
    Solver solver(model.A, list);
    for (const AdaptiveResult& result :
         {model.solveAdaptively(solver), solveAdaptively(solver, *model.load)}) {
      TEST_EQUALITY(result.failure, "");
      TEST_COMPARE(momentError(momentsOf(*result.basis, *result.coefficients), expected), <=, 1e-5);
    }
  }
}

TEUCHOS_UNIT_TEST(Pointwise, ANonsymmetricSystemHasTheEstimateAndTheQuantitiesOfItsExpansion) {
  const PointCode code = PointCode::simplices(2, 4, PointCode::Convection);
  const RandomField field = code.field(3);
  const GalerkinModel probed = code.byCalls(field.createBasis(2), field, inForm("Pointwise"));
  Solver plain(probed.A, configured({}));
  const auto x = probed.A->createVector();
  plain.solve(*probed.b, *x);

  // The margin is the next degree, on which the expansion gives the residuals.
  const GalerkinModel next = code.byCalls(field.createBasis(3), field, {});
  Dense u(25, 20);
  setBlock(u, firstIndices(25), firstIndices(10), whole(*probed.A->toCoefficients(*x)));
  const auto padded = next.A->createVector();
  MultiVector residual(*next.b, Teuchos::Copy);
  next.A->fromCoefficients(*distributed(u, next.A->getSpatialMap()), *padded);
  next.A->apply(*padded, residual, Teuchos::NO_TRANS, -1, 1);
  const Dense K0 = whole(*next.matrices[0]);
  const Dense z = solved(K0, whole(*next.A->toCoefficients(residual)));
  double squares = 0;
  for (int k = 0; k < 25 * 20; ++k) squares += K0(k % 25, k % 25) * std::pow(z(k % 25, k / 25), 2);
  TEST_FLOATING_EQUALITY(estimateError(plain, *x, *probed.load, probed.loadTerms).absolute,
                         std::sqrt(squares), 1e-6);

  const Dense expected = galerkinMoments(code.byCalls(field.createBasis(6), field, {}));
  const auto list = configured({{"Adaptivity/Statistics Tolerance", "1e-3"},
                                {"Preconditioner/Preconditioner Method", "Auto"}});
  const GalerkinModel model = code.byPoints(field.createBasis(0), field, list);
  AdaptiveOptions options;
  options.quantities =
      distributed(block(identity(25), firstIndices(25), {12}), model.A->getSpatialMap());
  Solver solver(model.A, list);
  const AdaptiveResult result = model.solveAdaptively(solver, options);
  TEST_EQUALITY(result.failure, "");
  TEST_FLOATING_EQUALITY(computeStandardDeviation(*result.basis, *result.quantities)->normInf(),
                         expected(12, 1), 1e-3);
}

TEUCHOS_UNIT_TEST(Probing, LinearElementsTakeAtMostThreeHundredCalls) {
  for (const auto& [name, code] :
       {std::pair("triangles", PointCode::simplices(2, 24, PointCode::Diffusion)),
        {"tetrahedra", PointCode::simplices(3, 6, PointCode::Diffusion)},
        {"elastic tetrahedra", PointCode::simplices(3, 4, PointCode::Elasticity)},
        {"bilinear elements", PointCode::boxes(2, 16, 1)},
        {"trilinear elements", PointCode::boxes(3, 5, 1)},
        {"biquadratic elements", PointCode::boxes(2, 8, 2)},
        {"triquadratic elements", PointCode::boxes(3, 2, 2)}}) {
    const RandomField field = code.field(8);
    const GalerkinModel probed =
        code.byCalls(field.createBasis(2), field,
                     inForm("Auto", {{"Preconditioner/Preconditioner Method", "Auto"}}));
    out << name << ": " << probed.evaluations << " calls\n";
    TEST_ASSERT(probed.matrices.empty());
    // A vertex of triquadratic elements has 216 points, and so needs at least as many calls.
    TEST_COMPARE(probed.evaluations, <=,
                 (std::string(name) == "triquadratic elements" ? 600 : 300));
    const GalerkinModel given = code.byPoints(field.createBasis(2), field, {});
    const Range all = {0, 45};
    TEST_COMPARE(distance(productOf<double>(probed, all, all, Mode::Plain),
                          productOf<double>(given, all, all, Mode::Plain)),
                 <, 1e-11);
  }
}

TEUCHOS_UNIT_TEST(Probing, ACodeThatIsNotPointwiseOrNotAffineIsToldSo) {
  const auto map = dealtMap(13);
  const RandomField field = lognormalRod(8, 3000);
  const auto averaged = [&](const Vector& k) {
    Dense cells(12, 1);
    cells.putScalar(k.meanValue());
    return rod(cells, Dirichlet::IdentityRow).on(map);
  };
  TEST_ALL_REFUSE(assembleModel(field.createBasis(2), field, averaged, inForm("Pointwise")),
                  "is not pointwise");
  TEST_EQUALITY(assembleModel(field.createBasis(2), field, averaged,
                              inForm("Auto", {{"Preconditioner/Preconditioner Method", "Auto"}}))
                    .matrices.size(),
                495U);
  const RandomField coarse = lognormalRod(2);
  const auto squared = [&](const Vector& k) {
    Dense cells = whole(k);
    cells(3, 0) *= cells(4, 0);
    return rod(cells, Dirichlet::Eliminated).on(map);
  };
  TEST_ALL_REFUSE(assembleModel(coarse.createBasis(2), coarse, squared, inForm("Pointwise")),
                  "not affine");
}

TEUCHOS_UNIT_TEST(Pointwise, ItIsTheDefaultOnlyWhereTheExpansionDoesNotFit) {
  const PointCode code = PointCode::simplices(2, 10, PointCode::Diffusion);
  const RandomField field = code.field(100);
  TEST_EQUALITY(code.byCalls(field.createBasis(0), field, {}).matrices.size(), 1U);
  const auto list = configured({{"Adaptivity/Statistics Tolerance", "1e-9"}});
  TEST_ASSERT(code.byCalls(field.createBasis(0), field, list).matrices.empty());
}

TEUCHOS_UNIT_TEST(Pointwise, BadPointsAreRefusedOnAllRanks) {
  const auto map = dealtMap(13);
  const RandomField field = lognormalRod(2);
  const auto withPoints = [&](const RandomField& own, const PointSystem& given) {
    const auto atPoint = [&](LocalOrdinal point, PointSystem& system) {
      if (own.modes()->getMap()->getGlobalElement(point) == 5) system = given;
    };
    return assemblePointwise(own.createBasis(1), own, {sparse(identity(13), map), {}}, atPoint,
                             inForm("Pointwise"));
  };
  TEST_ALL_REFUSE(withPoints(field, {{1, 2}, {}, {1, 2, 3}, {}}), "but 3 entries in K");
  TEST_ALL_REFUSE(withPoints(field, {{1}, {}, {NAN}, {}}), "holds NaN or Inf");
  TEST_ALL_REFUSE(withPoints(field, {{13}, {1}, {1}, {}}),
                  "has the row 13, which is not in the row map");
  TEST_ALL_REFUSE(withPoints(field, {{1}, {77}, {1}, {}}),
                  "has the column 77, which is not in the row map");
  TEST_ALL_REFUSE(withPoints(fieldOn(cellCentres(12, 1), dealtMap(12), {}), {}),
                  "Only a lognormal field");
}

}  // namespace
}  // namespace HiSchur::Testing
