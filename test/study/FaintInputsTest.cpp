/// \file
/// A stiff bar on soft springs. The springs decide how it moves, although they change only the last
/// digits of the matrix. A result must then be right, or else say that it has not converged.

#include <array>
#include <numeric>

#include "study/Studies.hpp"

namespace HiSchur::Testing {
namespace {

constexpr int nodes = 12;
constexpr double barTolerance = 1e-3;
/// The share of each spring that is random. The first must be solved, and the last changes the
/// matrix by less than 1e-13.
constexpr std::array randomShares = {1.0, 1e-2, 1e-4, 1e-5, 1e-6};

/// The unit of each node's displacement. It keeps the rigid motion from being a constant vector.
double unitOf(int node) { return 1 + node % 2; }

DenseSystem barOn(const Dense& c, double share, double modulus = 1) {
  const double stiffness = 1e7 * modulus;
  DenseSystem system = {Dense(nodes, nodes), Dense(nodes, 1)};
  for (int e = 0; e + 1 < nodes; ++e) {
    for (const int a : {e, e + 1}) {
      for (const int b : {e, e + 1})
        system.K(a, b) += (a == b ? stiffness : -stiffness) * unitOf(a) * unitOf(b);
    }
  }
  for (int r = 0; r < nodes; ++r) {
    system.K(r, r) += (1 + share * c(r, 0)) * unitOf(r) * unitOf(r);
    system.f(r, 0) = unitOf(r);
  }
  return system;
}

/// The bar is as good as rigid, so all springs stretch alike.
Dense rigidMotion(const Dense& c, double share) {
  const double total = nodes + share * std::accumulate(c.values(), c.values() + nodes, 0.0);
  Dense u(nodes, 1);
  for (int r = 0; r < nodes; ++r) u(r, 0) = nodes / total / unitOf(r);
  return u;
}

Dense rigidMoments(const RandomField& springs, const std::string& law, double share) {
  return onGrid(law == "Uniform" ? "LL" : "HH", 9, [&](const Point& xi) {
    return rigidMotion(whole(*springs.realization(xi)), share);
  });
}

/// Returns whether the failure blames the faint input.
bool checkBar(double share, const std::string& failure, const Dense& moments, const Dense& expected,
              Teuchos::FancyOStream& out, bool& success) {
  out << "share " << share << ": " << failure << "\n";
  if (share == randomShares[0]) TEST_EQUALITY(failure, "");
  if (failure.empty()) TEST_COMPARE(momentError(moments, expected), <, barTolerance);
  return failure.find("only the last digits") != std::string::npos;
}

TEUCHOS_UNIT_TEST(FaintInputs, AStudyDoesNotLoseAField) {
  const auto map = dealtMap(nodes);
  for (const char* law : {"Lognormal", "Uniform"}) {
    const RandomField springs = rodField(2, law, 0.3);
    Study study = studyTo(barTolerance);
    study.addField("c", springs);
    bool isBlamed = false;
    for (const double share : randomShares) {
      const StudyResult result =
          study.solve([&](const Inputs& in) { return barOn(whole(in.field("c")), share).on(map); });
      isBlamed |= checkBar(share, result.failure, momentsOf(result),
                           rigidMoments(springs, law, share), out, success);
    }
    TEST_ASSERT(isBlamed);
  }
}

TEUCHOS_UNIT_TEST(FaintInputs, AStudyDoesNotLoseAVariableBesideAFieldOrBehindACallback) {
  const auto map = dealtMap(nodes);
  const Dense ones = numbers(std::vector<double>(nodes, 1.0));
  const RandomField modulus = rodField(1, "Lognormal", 0.1);
  Study study = studyTo(barTolerance);
  study.addField("E", modulus);
  study.addVariable("c", uniform(0.5, 1.5));
  study.addQuantity("sum", [](const Vector& u, const Inputs&) { return u.norm1(); });
  bool isBlamed = false;
  for (const double share : randomShares) {
    const StudyResult result = study.solve([&](const Inputs& in) {
      return barOn(in.value("c") * ones, share, whole(in.field("E"))(0, 0)).on(map);
    });
    const Dense expected =
        onGrid("L", 9, [&](const Point& xi) { return rigidMotion((1 + xi[0] / 2) * ones, share); });
    isBlamed |= checkBar(share, result.failure, momentsOf(result), expected, out, success);
  }
  TEST_ASSERT(isBlamed);
}

TEUCHOS_UNIT_TEST(FaintInputs, AMeanThatCannotBeSolvedIsNotBlamedOnTheRandomPart) {
  Study study = studyTo(barTolerance);
  study.addField("c", rodField(2, "Lognormal", 0.3));
  const StudyResult result = study.solve(
      [&](const Inputs& in) { return barOn(whole(in.field("c")), 0.1, 1e6).on(dealtMap(nodes)); });
  // Rounding decides whether the first solve stagnates, or the check of the model fails after it.
  TEST_ASSERT(mentions(result.failure, "too badly conditioned", out));
  TEST_EQUALITY(result.failure.find("random part may be"), std::string::npos);
}

TEUCHOS_UNIT_TEST(FaintInputs, AnAssembledOrAProjectedModelDoesNotLoseAField) {
  const auto map = dealtMap(nodes);
  Teuchos::ParameterList list;
  list.sublist("Adaptivity").set("Statistics Tolerance", barTolerance);
  for (const std::string way : {"Uniform", "Expansion", "Pointwise", "Projection"}) {
    const std::string law = way == "Uniform" ? way : "Lognormal";
    const RandomField springs = rodField(2, law, 0.3);
    const auto basis =
        createBasis(isotropic(way == law ? Family::Legendre : Family::Hermite, 2, 1));
    list.sublist("Random Field").set("Operator Form", way == "Pointwise" ? way : "Expansion");
    bool isBlamed = false;
    for (const double share : randomShares) {
      const auto assemble = [&](const Vector& c) { return barOn(whole(c), share).on(map); };
      const auto atPoint = [&](const Point& xi) { return assemble(*springs.realization(xi)); };
      GalerkinModel model;
      try {
        model = way == "Projection" ? projectModel(basis, map->getComm(), atPoint, list)
                                    : assembleModel(basis, springs, assemble, list);
      } catch (const Error& refusal) {
        TEST_ASSERT(way == "Pointwise" && share < randomShares[0]);
        TEST_ASSERT(mentions(refusal.what(), "not pointwise", out));
        continue;
      }
      Solver solver(model.A, list);
      const AdaptiveResult result = model.solveAdaptively(solver);
      isBlamed |= checkBar(share, result.failure, momentsOf(*result.basis, *result.coefficients),
                           rigidMoments(springs, law, share), out, success);
    }
    TEST_ASSERT(isBlamed);
  }
}

}  // namespace
}  // namespace HiSchur::Testing
