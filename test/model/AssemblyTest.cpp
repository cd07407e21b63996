// Systems from callbacks, against their exact terms and against collocation.

#include <Stokhos_RecurrenceBasis.hpp>

#include "core/Text.hpp"
#include "support/SmallModels.hpp"

namespace HiSchur::Testing {
namespace {

constexpr std::array everyConvention = {Dirichlet::IdentityRow, Dirichlet::Eliminated,
                                        Dirichlet::Penalty, Dirichlet::LargestDiagonal};

RandomField rodField(const std::string& law, int modes) {
  return fieldOn(cellCentres(12, 1), dealtMap(12),
                 {{"Dimension", std::to_string(modes)},
                  {"Distribution", law},
                  {"Mean", "0.2"},
                  {"Coefficient of Variation", law == "Gaussian" ? "0.1" : "0.4"}});
}

Dense rodByCollocation(const RandomField& field, Family family, int order) {
  return collocated(isotropic(family, field.dimension(), order), [&](const Point& xi) {
    const auto [K, f] = rod(whole(*field.realization(xi)), Dirichlet::Eliminated);
    return solved(K, f);
  });
}

GalerkinModel projected(const Teuchos::RCP<const Basis>& basis,
                        const std::function<DenseSystem(const Point&)>& code,
                        const std::map<std::string, std::string>& settings = {}) {
  const auto map = dealtMap(code(Point(basis->dimension(), 0.0)).K.numRows());
  return projectModel(
      basis, map->getComm(), [&](const Point& xi) { return code(xi).on(map); },
      configured(settings));
}

TEUCHOS_UNIT_TEST(AssembleModel, EveryDirichletConventionGivesTheStatisticsOfCollocation) {
  const auto map = dealtMap(13);
  for (const std::string law : {"Uniform", "Gaussian", "Lognormal"}) {
    const RandomField field = rodField(law, 2);
    const Dense expected =
        rodByCollocation(field, law == "Uniform" ? Family::Legendre : Family::Hermite, 11);
    for (const Dirichlet how : everyConvention) {
      double least = 1;
      const GalerkinModel model = assembleModel(field.createBasis(7), field, [&](const Vector& k) {
        const Dense values = whole(k);
        least = std::min(least, *std::min_element(values.values(), values.values() + 12));
        return rod(values, how).on(map);
      });
      out << law << ", convention " << static_cast<int>(how) << "\n";
      TEST_COMPARE(least, >, 0.0);
      TEST_COMPARE(model.misfit, <=, 1e-12);
      TEST_EQUALITY(model.evaluations, law == "Lognormal" ? 121 : 4);
      TEST_COMPARE(momentError(galerkinMoments(model), expected), <=, 1e-6);
    }
  }
}

TEUCHOS_UNIT_TEST(AssembleModel, AnAdaptiveSolveGetsTheTermsAndTheLoadThatItNeeds) {
  const auto map = dealtMap(13);
  const RandomField field = rodField("Lognormal", 3);
  const Dense expected = rodByCollocation(field, Family::Hermite, 7);
  const auto list =
      configured({{"Adaptivity/Tolerance", "1e-4"}, {"Solver/Convergence Tolerance", "1e-8"}});
  const auto code = [&](const Vector& k) { return rod(whole(k), Dirichlet::Eliminated).on(map); };
  const auto atPoint = [&](const Point& xi) { return code(*field.realization(xi)); };
  for (const GalerkinModel& model :
       {assembleModel(field.createBasis(0), field, code, list),
        projectModel(field.createBasis(0), map->getComm(), atPoint, list)}) {
    Solver solver(model.A, list);
    const AdaptiveResult result = model.solveAdaptively(solver);
    TEST_EQUALITY(result.failure, "");
    TEST_COMPARE(momentError(momentsOf(*result.basis, *result.coefficients), expected), <=, 3e-4);
  }
}

TEUCHOS_UNIT_TEST(AssembleModel, ACodeThatIsNotAffineIsRefused) {
  const auto map = dealtMap(13);
  const RandomField field = rodField("Uniform", 2);
  const auto harmonic = [&](const Vector& k) {
    Dense faces = whole(k);
    for (int e = 0; e < 11; ++e) faces(e, 0) = 2 / (1 / faces(e, 0) + 1 / faces(e + 1, 0));
    return rod(faces, Dirichlet::Penalty).on(map);
  };
  TEST_ALL_REFUSE(assembleModel(field.createBasis(2), field, harmonic), "Call projectModel()");
  TEST_COMPARE(assembleModel(field.createBasis(2), field, harmonic,
                             configured({{"Projection/Tolerance", "0.01"}}))
                   .misfit,
               >, 1e-6);
  TEST_ALL_REFUSE(assembleModel(createBasis(isotropic(Family::Legendre, 3, 1)), field, harmonic),
                  "needs 2 variables");
}

TEUCHOS_UNIT_TEST(ProjectModel, AnAffineSystemGivesItsOwnTermsToRounding) {
  const std::array K = {randomDense(7, 7, 1) + 9 * identity(7), randomDense(7, 7, 2), Dense(7, 7),
                        1e-3 * randomDense(7, 7, 3)};
  const std::array f = {randomDense(7, 1, 4), randomDense(7, 1, 5)};
  for (const bool normalized : {false, true}) {
    const auto basis = createBasis({"mixed",
                                    BasisKind::Complete,
                                    {Family::Legendre, Family::Hermite, Family::Jacobi},
                                    {2, 2, 2},
                                    normalized});
    const auto code = [&](const Point& xi) {
      Teuchos::Array<double> psi(basis->size());
      basis->evaluateBases(Teuchos::arrayViewFromVector(xi), psi);
      return DenseSystem{psi[0] * K[0] + psi[1] * K[1] + psi[3] * K[3],
                         psi[0] * f[0] + psi[2] * f[1]};
    };
    for (const char* rule : {"Auto", "Tensor", "Smolyak"}) {
      for (const char* degree : {"-1", "4"}) {
        const GalerkinModel model =
            projected(basis, code, {{"Projection/Rule", rule}, {"Projection/Degree", degree}});
        TEST_ASSERT(model.terms == MultiIndices({{0, 0, 0}, {1, 0, 0}, {0, 0, 1}}));
        TEST_ASSERT(model.loadTerms == MultiIndices({{0, 0, 0}, {0, 1, 0}}));
        for (const auto [ours, theirs] : {std::array{0, 0}, {1, 1}, {2, 3}})
          TEST_COMPARE((whole(*model.matrices.at(ours)) - K[theirs]).normInf(), <=, 1e-13);
        TEST_DENSE_EQUAL(block(whole(*model.A->toCoefficients(*model.b)), firstIndices(7), {2}),
                         basis->norm_squared(2) * f[1]);
        TEST_COMPARE(model.misfit, <=, 1e-13);
        TEST_EQUALITY(model.warnings.size(), 0U);
      }
    }
  }
}

/// Legendre's monic polynomials, for the weight 1 on [-1, 1], whose mass is 2.
class HeavyFamily : public Stokhos::RecurrenceBasis<int, double> {
 public:
  HeavyFamily(int order, bool normalized) : RecurrenceBasis("Heavy", order, normalized) { setup(); }

  Teuchos::RCP<Stokhos::OneDOrthogPolyBasis<int, double>> cloneWithOrder(int order) const override {
    return Teuchos::rcp(new HeavyFamily(order, normalize));
  }

 private:
  bool computeRecurrenceCoefficients(int count, Teuchos::Array<double>& alphas,
                                     Teuchos::Array<double>& betas, Teuchos::Array<double>& deltas,
                                     Teuchos::Array<double>& gammas) const final {
    for (int k = 0; k < count; ++k) {
      alphas[k] = 0;
      betas[k] = k == 0 ? 2 : k * k / (4.0 * k * k - 1);
      deltas[k] = gammas[k] = 1;
    }
    return false;
  }
};

TEUCHOS_UNIT_TEST(ProjectModel, AMeasureNeedNotHaveMassOne) {
  TEST_EQUALITY(HeavyFamily(3, false).norm_squared(0), 2.0);
  for (const bool normalized : {false, true}) {
    const IndexSetBasis::Families families(2, Teuchos::rcp(new HeavyFamily(3, normalized)));
    const auto basis = Teuchos::rcp(new IndexSetBasis(families, {{1, 1}, {0, 0}, {0, 2}}));
    // u = 1 + xi_0 xi_1
    const GalerkinModel model = projected(basis, [](const Point& xi) {
      DenseSystem system = {(4 + xi[0] * xi[0]) * identity(3), Dense(3, 1)};
      system.f.putScalar(system.K(0, 0) * (1 + xi[0] * xi[1]));
      return system;
    });
    const auto x = model.A->createVector();
    Solver(model.A, configured({})).solve(*model.b, *x);
    TEST_FLOATING_EQUALITY(
        computeRealization(*basis, *model.A->toCoefficients(*x), {0.5, 0.8})->normInf(), 1.4, 1e-9);
  }
}

TEUCHOS_UNIT_TEST(ProjectModel, ThirtyAffineVariablesTakeFewCallsHoweverSmallTheyAre) {
  const GalerkinModel model =
      projected(createBasis(isotropic(Family::Legendre, 30, 2)), [](const Point& xi) {
        Dense k(30, 1);
        for (int e = 0; e < 30; ++e) k(e, 0) = 1 + 1e-9 * xi[e];
        return rod(k, Dirichlet::Penalty);
      });
  TEST_EQUALITY(model.terms.size(), 31U);
  TEST_EQUALITY(model.evaluations, 61 + 5);
}

/// Plane strain on 4 x 2 squares of steel, in pascals. The left end is held, and the right end
/// pulled.
DenseSystem plate(const Point& xi, Dirichlet how) {
  const double nu = 0.3 + 0.12 * xi[0];
  DenseSystem system = {Dense(30, 30), Dense(30, 1)};
  for (int point = 0; point < 32; ++point) {
    const int x = point / 4 % 4;
    const int y = point / 16;
    const double mu = 2e11 * std::exp(0.2 * xi[1] * (x - y)) / (2 + 2 * nu);
    const double lambda = 2 * mu * nu / (1 - 2 * nu);
    const auto slope = [&](int corner, int d) {
      const bool near = (corner >> (1 - d) & 1) == (point >> (1 - d) & 1);
      return ((corner >> d & 1) - 0.5) * (1 + (near ? 1 : -1) / std::sqrt(3.0));
    };
    const auto row = [&](int corner, int d) {
      return 2 * (x + corner % 2 + 5 * (y + corner / 2)) + d;
    };
    for (int entry = 0; entry < 64; ++entry) {
      const auto [a, b, i, j] = std::array{entry % 4, entry / 4 % 4, entry / 16 % 2, entry / 32};
      const double shear = i == j ? slope(a, 0) * slope(b, 0) + slope(a, 1) * slope(b, 1) : 0;
      system.K(row(a, i), row(b, j)) +=
          (lambda * slope(a, i) * slope(b, j) + mu * (slope(a, j) * slope(b, i) + shear)) / 4;
    }
  }
  for (int y = 0; y < 3; ++y) {
    for (const int d : {0, 1}) hold(system, 10 * y + d, 0, how);
    hold(system, 10 * y + 8, 1e-3, how);
  }
  return system;
}

TEUCHOS_UNIT_TEST(ProjectModel, ARandomPoissonRatioGivesTheStatisticsOfCollocation) {
  const Dense expected = collocated(isotropic(Family::Legendre, 2, 17), [](const Point& xi) {
    const auto [K, f] = plate(xi, Dirichlet::LargestDiagonal);
    return solved(K, f);
  });
  const auto basis = createBasis(isotropic(Family::Legendre, 2, 8));
  for (const Dirichlet how : everyConvention) {
    const char* rule = how == Dirichlet::Eliminated ? "Smolyak" : "Auto";
    const GalerkinModel model =
        projected(basis, [&](const Point& xi) { return plate(xi, how); },
                  {{"Projection/Rule", rule}, {"Projection/Tolerance", "1e-8"}});
    out << "Convention " << static_cast<int>(how) << ": " << model.evaluations << " calls\n";
    TEST_COMPARE(model.misfit, <=, 1e-6);
    TEST_COMPARE(model.terms.size(), <, 153U);
    TEST_COMPARE(momentError(galerkinMoments(model), expected, 2), <=, 1e-6);
    TEST_EQUALITY(model.A->isSymmetric(), how != Dirichlet::IdentityRow);
  }
}

TEUCHOS_UNIT_TEST(ProjectModel, ARandomBoundaryValueAndAPatternThatChangesComeOutRight) {
  // The long links come and go with the sign of xi_0, smoothly enough.
  const auto code = [](const Point& xi, Dirichlet how) {
    Dense k(6, 1);
    k.putScalar(1 + 0.3 * xi[1]);
    DenseSystem system = rod(k, how, std::exp(xi[1]));
    system.K(xi[0] > 0 ? 1 : 5, xi[0] > 0 ? 4 : 2) = std::pow(xi[0], 6);
    return system;
  };
  const Dense expected =
      collocated({"", BasisKind::Complete, {Family::Legendre, Family::Legendre}, {39, 9}},
                 [&](const Point& xi) {
                   const auto [K, f] = code(xi, Dirichlet::IdentityRow);
                   return solved(K, f);
                 });
  for (const Dirichlet how : {Dirichlet::IdentityRow, Dirichlet::Penalty}) {
    const GalerkinModel model = projected(createBasis(isotropic(Family::Legendre, 2, 7)),
                                          [&](const Point& xi) { return code(xi, how); });
    TEST_COMPARE(momentError(galerkinMoments(model), expected), <=, 1e-5);
  }
}

/// Two systems side by side, in alternate rows. The second has its equations and its unknowns in
/// other units.
DenseSystem interleaved(const DenseSystem& first, const DenseSystem& second, double equations = 1,
                        double unknowns = 1) {
  const int n = first.K.numRows();
  DenseSystem both = {Dense(2 * n, 2 * n), Dense(2 * n, 1)};
  for (int r = 0; r < n; ++r) {
    for (int c = 0; c < n; ++c) {
      both.K(2 * r, 2 * c) = first.K(r, c);
      both.K(2 * r + 1, 2 * c + 1) = equations * second.K(r, c) * unknowns;
    }
    both.f(2 * r, 0) = first.f(r, 0);
    both.f(2 * r + 1, 0) = equations * second.f(r, 0);
  }
  return both;
}

/// -k u'' = 0 on five elements, with `value` at both ends.
DenseSystem heldRod(double k, double value, Dirichlet how) {
  DenseSystem system = {Dense(6, 6), Dense(6, 1)};
  for (int entry = 0; entry < 20; ++entry) {
    const auto [e, a, b] = std::array{entry / 4, entry / 2 % 2, entry % 2};
    system.K(e + a, e + b) += a == b ? k : -k;
  }
  for (const int end : {0, 5}) hold(system, end, value, how);
  return system;
}

TEUCHOS_UNIT_TEST(ProjectModel, ASmallBoundaryValueIsFittedBesideALargeOne) {
  for (const Dirichlet how : everyConvention) {
    const GalerkinModel model =
        projected(createBasis(isotropic(Family::Hermite, 1, 3)), [&](const Point& xi) {
          return interleaved(heldRod(1, 1e5, how), heldRod(1, 1e-3 * std::exp(xi[0]), how));
        });
    // exp(xi) is sqrt(e) times the sum of He_k / k!.
    const Dense moments = galerkinMoments(model);
    TEST_FLOATING_EQUALITY(moments(5, 0), 1e-3 * std::exp(0.5), 1e-4);
    TEST_FLOATING_EQUALITY(moments(5, 1), 1e-3 * std::sqrt(std::exp(1.0) * (1 + 0.5 + 1.0 / 6)),
                           1e-3);
  }
}

TEUCHOS_UNIT_TEST(ProjectModel, NoUnitsOfAComponentChangeItsStatistics) {
  // The first rod is affine. The second is not, in its matrix or in its load.
  const auto code = [](const Point& xi, Dirichlet how, bool inMatrix, double equations,
                       double unknowns) {
    Dense k(6, 1);
    k.putScalar(1 + 0.3 * xi[0]);
    const DenseSystem first = rod(k, how);
    k.putScalar(inMatrix ? 0.1 * std::exp(xi[0]) : 1);
    return interleaved(first, rod(k, how, inMatrix ? 0 : std::exp(2 * xi[0])), equations, unknowns);
  };
  std::mt19937 random(20);
  for (int trial = 0; trial < 16; ++trial) {
    const Dirichlet how = everyConvention[trial % 4];
    const bool inMatrix = trial % 8 < 4;
    const double equations = std::pow(10, 24 * uniform(random) - 12);
    const double unknowns = std::pow(10, 24 * uniform(random) - 12);
    Dense expected = collocated(isotropic(Family::Legendre, 1, 20), [&](const Point& xi) {
      const auto [K, f] = code(xi, Dirichlet::Eliminated, inMatrix, 1, 1);
      return solved(K, f);
    });
    for (int entry = 0; entry < 14; ++entry) expected(2 * (entry % 7) + 1, entry / 7) /= unknowns;
    out << "Trial " << trial << ": " << equations << ", " << unknowns << "\n";
    const GalerkinModel model =
        projected(createBasis(isotropic(Family::Legendre, 1, 8)),
                  [&](const Point& xi) { return code(xi, how, inMatrix, equations, unknowns); });
    TEST_COMPARE(momentError(galerkinMoments(model), expected, 2), <=, 1e-5);
  }
}

TEUCHOS_UNIT_TEST(ProjectModel, ALoadOfRoundingErrorsIsNoMisfit) {
  const auto code = [](double k) {
    DenseSystem second = heldRod(k, 0, Dirichlet::Eliminated);
    for (int r = 1; r < 5; ++r) second.f(r, 0) = std::sqrt(k * r) * std::sqrt(k * r) - k * r;
    return interleaved(heldRod(k, 1, Dirichlet::Eliminated), second);
  };
  const GalerkinModel model = projected(createBasis(isotropic(Family::Legendre, 1, 4)),
                                        [&](const Point& xi) { return code(1.1 + 0.3 * xi[0]); });
  TEST_EQUALITY(model.terms.size(), 2U);
  TEST_EQUALITY(join(model.warnings, ""), "");
  const RandomField field = rodField("Uniform", 2);
  TEST_COMPARE(assembleModel(field.createBasis(1), field,
                             [&](const Vector& k) { return code(whole(k)(0, 0)).on(dealtMap(12)); })
                   .misfit,
               <=, 1e-12);
}

TEUCHOS_UNIT_TEST(AssembleModel, TheWarningsOfTheFieldReachEveryResult) {
  const RandomField field = fieldOn(cellCentres(12, 1), dealtMap(12),
                                    {{"Dimension", "3"}, {"Coefficient of Variation", "0.7"}});
  const auto map = dealtMap(13);
  const auto code = [&](const Vector& k) { return rod(whole(k), Dirichlet::Penalty).on(map); };
  const auto atPoint = [&](const Point& xi) { return code(*field.realization(xi)); };
  const auto list = configured({{"Adaptivity/Tolerance", "0.1"}});
  for (const GalerkinModel& model :
       {assembleModel(createBasis(isotropic(Family::Legendre, 3, 1)), field, code),
        projectModel(field.createBasis(1), map->getComm(), atPoint)}) {
    Solver solver(model.A, list);
    TEST_EQUALITY(solver.solve(*model.b, *model.A->createVector()).warnings.at(0),
                  field.warnings().at(0));
    TEST_EQUALITY(model.solveAdaptively(solver).solve.warnings.at(0), field.warnings().at(0));
  }
}

TEUCHOS_UNIT_TEST(ProjectModel, APoorFitIsReported) {
  const GalerkinModel model =
      projected(createBasis(isotropic(Family::Legendre, 1, 2)), [](const Point& xi) {
        Dense k(4, 1);
        k.putScalar(xi[0] > 0.2 ? 2 : 1);
        return rod(k, Dirichlet::Penalty);
      });
  TEST_COMPARE(model.misfit, >=, 0.05);
  TEST_ASSERT(mentions(model.warnings.at(0), "The expansion of degree 4 is off by", out));
  TEST_ASSERT(Solver(model.A).solve(*model.b, *model.A->createVector()).warnings == model.warnings);
}

TEUCHOS_UNIT_TEST(ProjectModel, ABadCallbackOrRuleEndsInOneErrorOnAllRanks) {
  const auto map = dealtMap(5);
  const auto basis = createBasis(isotropic(Family::Legendre, 2, 2));
  const RandomField field = rodField("Uniform", 2);
  const auto refusals = [&](const std::function<void(LinearSystem&)>& spoil,
                            const std::string& words) {
    for (const int spoilt : {1, 3}) {
      int calls = 0;
      const auto code = [&](const auto& /*input*/) {
        LinearSystem system = DenseSystem{identity(5), Dense(5, 1)}.on(map);
        if (++calls == spoilt && isCulprit()) spoil(system);
        return system;
      };
      TEST_ALL_REFUSE(projectModel(basis, map->getComm(), code), words);
      calls = 0;
      TEST_ALL_REFUSE(assembleModel(basis, field, code), words);
    }
  };
  refusals([](LinearSystem&) { throw std::runtime_error("inverted element"); },
           ": inverted element");
  refusals([](LinearSystem&) { throw 3; }, "no std::exception");
  refusals([](LinearSystem& s) { s.K->getLocalMatrixHost().values(0) = NAN; }, "matrix holds NaN");
  refusals([](LinearSystem& s) { Teuchos::rcp_const_cast<MultiVector>(s.f)->putScalar(INFINITY); },
           "load holds NaN");
  refusals([](LinearSystem& s) { s.K.reset(); }, "is null");
  const auto open = Teuchos::rcp(new CrsMatrix(map, 1));
  refusals([&](LinearSystem& s) { s.K = open; }, "fillComplete()");
  const auto longer = Teuchos::rcp(new Vector(dealtMap(15)));
  refusals([&](LinearSystem& s) { s.f = longer; }, "wrong map");

  const auto many = createBasis(isotropic(Family::Hermite, 20, 2));
  const auto curved = [](const Point& xi) {
    return DenseSystem{std::exp(xi[0]) * identity(3), Dense(3, 1)};
  };
  TEST_ALL_REFUSE(projected(many, curved, {{"Projection/Rule", "Tensor"}}),
                  "has 1.04858e+06 points");
  TEST_ALL_REFUSE(
      projected(many, curved, {{"Projection/Degree", "40"}, {"Projection/Maximum Points", "5000"}}),
      "Projection/Maximum Points");
  TEST_ALL_REFUSE(projected(many, curved, {{"Projection/Maximum Points", "100"}}),
                  "\"Projection/Degree\" to 1, which fits to");
  if (rankCount() > 1) {
    const auto own = createBasis(isotropic(isCulprit() ? Family::Jacobi : Family::Legendre, 4, 1));
    TEST_ALL_REFUSE(projected(own, curved), "The ranks pass different bases");
  }
  TEST_ALL_REFUSE(projected(basis, curved, {{"Projection/Degre", "2"}}), "Did you mean \"Degree\"");
}

}  // namespace
}  // namespace HiSchur::Testing
