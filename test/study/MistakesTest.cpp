/// \file
/// Bad input to a study, also on one rank alone, and matrices from plain arrays.

#include "study/Studies.hpp"

namespace HiSchur::Testing {
namespace {

TEUCHOS_UNIT_TEST(StudyMistakes, ABadParameterIsNamedOnAllRanks) {
  const auto cauchy = [](Point values) {
    for (double& z : values)
      z = std::copysign(1 / std::tan(std::acos(0.0) * std::erfc(std::abs(z) / std::sqrt(2.0))), z);
    return values;
  };
  const std::vector<std::pair<RandomVariable, std::string>> cases = {
      {uniform(2, 1), "reaches from 2 to 1"},
      {uniform(0, INFINITY), "two finite ends"},
      {logUniform(0, 1), "lower end is 0"},
      {normal(0, -1), "standard deviation is -1"},
      {normal(NAN, 1), "mean is nan"},
      {normal(0, 1, 3, 3), "lower end first"},
      {normal(1e9, 1e-9), "cannot resolve"},
      {lognormal(-1, 1), "mean is -1"},
      {beta(0, 1, 0, 1), "alpha is 0"},
      {gamma(2, 0), "scale is 0"},
      {weibull(NAN, 1), "shape is nan"},
      {sample({}), "too few distinct values"},
      {sample({3, 3, 3}), "too few distinct values: 1 among 3"},
      {sample({1, NAN}), "holds the value nan"},
      {density([](double x) { return x; }, -1, 1), "not a density"},
      {density([](double x) { return std::exp(-x); }, 0, INFINITY), "interval is infinite"},
      {transformedNormal(cauchy), "variance is infinite"},
      {transformedNormal([](const Point&) {
         return Point{1, 2};
       }),
       "one for each z"}};
  Study study = studyTo(1e-3);
  for (const auto& own : cases) {
    const RandomVariable x = isCulprit() ? own.first : uniform(0, 1);
    TEST_ALL_REFUSE(study.addVariable("x", x), own.second);
    TEST_ALL_REFUSE(study.addVariable("x", x), "The variable \"x\"");
  }
  if (rankCount() > 1)
    TEST_ALL_REFUSE(study.addVariable("x", uniform(0, isCulprit() ? 2 : 1)), "must add the same");
  TEST_ALL_REFUSE(studyTo(1e-3, {{"Solver/Typ", "CG"}}), "Typ");
  TEST_ALL_REFUSE(studyTo(1e-3, {{"Output/Samples", "3"}}), "from 100");
}

TEUCHOS_UNIT_TEST(StudyMistakes, ABadNameOrCallbackIsNamedAndLosesNothing) {
  Study study = studyTo(1e-3);
  const auto good = scalarSystem([](const Inputs& in) { return std::pair(1.0, in.value("x")); });
  TEST_ALL_REFUSE(study.solve(good), "has no inputs");
  study.addVariable("x", uniform(1, 2));
  for (const char* name : {"a", "b", "c"}) study.addVariable(name, lognormal(1, 2));
  TEST_ALL_REFUSE(study.addVariable("x", normal(0, 1)), "already an input named \"x\"");
  TEST_ALL_REFUSE(study.addField("a", rodField(1, "Uniform", 0.1)), "already an input named \"a\"");
  TEST_ALL_REFUSE(study.addVariable("", normal(0, 1)), "empty name");
  TEST_ALL_REFUSE(study.correlate("a", "y", 0.5), "no input named \"y\"");
  TEST_ALL_REFUSE(study.correlate("a", "x", 0.5), "\"x\" cannot be correlated");
  TEST_ALL_REFUSE(study.correlate("a", "b", -0.5), "cannot have the correlation -0.5");
  TEST_ALL_REFUSE(
      study.solve(scalarSystem([](const Inputs& in) { return std::pair(1.0, in.value("X")); })),
      "no variable named \"X\"");
  TEST_ALL_REFUSE(study.solve(scalarSystem(
                      [](const Inputs& in) { return std::pair(1.0, in.field("x").normInf()); })),
                  "is a variable. Ask for it with value()");
  TEST_ALL_REFUSE(
      Study(Tpetra::getDefaultComm(), Teuchos::ParameterList().set("Statistics Tolerance", 0.1)),
      "Did you mean \"Adaptivity/Statistics Tolerance\"");
  const auto failing = [&](const Inputs& in) {
    LinearSystem system = good(in);
    if (isCulprit() && in.value("x") > 1.9) throw std::runtime_error("too stiff");
    return system;
  };
  TEST_ALL_REFUSE(study.solve(failing), "callback failed for x = 1.9");

  const auto withQuantity = [&](const auto& quantity) {
    Study own = study;
    own.addQuantity("q", quantity);
    TEST_ALL_REFUSE(own.addQuantity("q", quantity), "already a quantity");
    return commonError([&] { own.solve(good); });
  };
  TEST_ASSERT(mentions(withQuantity(Vector(dealtMap(2))), "\"q\" has 2 entries", out));
  TEST_ASSERT(
      mentions(withQuantity([](const Vector&, const Inputs&) { return isCulprit() ? NAN : 0; }),
               "\"q\" is nan for x", out));
  if (rankCount() > 1)
    TEST_ASSERT(
        mentions(withQuantity([](const Vector&, const Inputs&) { return isCulprit() ? 1 : 0; }),
                 "over all ranks", out));
  Study contradictory = study;
  contradictory.correlate("a", "b", 0.9);
  contradictory.correlate("a", "c", 0.9);
  TEST_ALL_REFUSE(contradictory.solve(good), "positive definite");

  const StudyResult result = study.solve(good);
  TEST_FLOATING_EQUALITY(first(result.mean()), 1.5, 1e-9);
  TEST_REFUSED(result.at({{{"x", 3}}}), "\"x\" cannot be 3");
  TEST_REFUSED(result.totalSobol("y"), "no input named \"y\"");
  TEST_REFUSED(result.secondOrderSobol("x", "x"), "needs two inputs");
  TEST_REFUSED(StudyResult().mean(), "result is empty");
}

TEUCHOS_UNIT_TEST(StudyMistakes, AFailureNamesTheNormalInputsThatChangeTheirSign) {
  Study study = studyTo(1e-3, {{"Adaptivity/Maximum Blocks", "100"}});
  study.addVariable("k", normal(1, 0.5));
  study.addVariable("narrow", normal(1, 0.01));
  study.addVariable("centred", normal(0, 1));
  study.addVariable("positive", lognormal(1, 0.5));
  const StudyResult result = study.solve(scalarSystem([](const Inputs& in) {
    return std::pair(in.value("k"),
                     in.value("narrow") + in.value("centred") + in.value("positive"));
  }));
  TEST_ASSERT(!result.converged);
  TEST_ASSERT(mentions(result.failure, "as here \"k\". If the model", out));
}

TEUCHOS_UNIT_TEST(StudyMistakes, AHopelessExpansionIsRefusedAfterAFewCalls) {
  Study study = studyTo(1e-3);
  study.addField("k", rodField(40, "Lognormal", 1, 40, 0.05));
  int calls = 0;
  const auto map = dealtMap(41);
  const auto assemble = [&](const Inputs& in) {
    Dense k = whole(in.field("k"));
    for (int c = 0; c < 40; ++c) k(c, 0) = std::sqrt(k(c, 0));
    ++calls;
    return rod(k, Dirichlet::IdentityRow).on(map);
  };
  TEST_ALL_REFUSE(study.solve(assemble), "not affine in it");
  TEST_COMPARE(calls, <, 20);
}

TEUCHOS_UNIT_TEST(ArrayRows, TakeEntriesInAnyOrderAndRefuseBadOnes) {
  // Of several ranks, the first has no rows.
  const bool isIdle = rankCount() > 1 && Tpetra::getDefaultComm()->getRank() == 0;
  ArrayRows rows(isIdle ? 0 : 2);
  const int n = static_cast<int>(rows.map()->getGlobalNumElements());
  std::vector<unsigned> start = {0};
  std::vector<std::int64_t> columns;
  Point values;
  Dense expected(n, n);
  for (int r = 0; r < n; ++r) {
    for (const int c : {(r + 1) % n, r, 0, r}) {
      expected(r, c) += r + 0.25 * c + 1;
      if (!rows.map()->isNodeGlobalElement(r)) continue;
      columns.push_back(c);
      values.push_back(r + 0.25 * c + 1);
    }
    if (rows.map()->isNodeGlobalElement(r)) start.push_back(static_cast<unsigned>(columns.size()));
  }
  const auto K = rows.matrix(start, columns, values);
  for (double& value : values) value *= 2;
  const auto twice = rows.matrix(start, columns, values);
  TEST_DENSE_EQUAL(whole(*K), expected);
  TEST_DENSE_EQUAL(whole(*twice), 2 * expected);
  TEST_EQUALITY(K->getCrsGraph().get(), twice->getCrsGraph().get());
  TEST_EQUALITY(whole(*rows.vectors(Point{1, 2, 3, 4}.data(), 2))(1, 0), 3);

  std::vector<std::int64_t> wrong = columns;
  if (isCulprit()) wrong[1] = std::int64_t{1} << 32;
  TEST_ALL_REFUSE(rows.matrix(start, wrong, values), "the column 4294967296");
  TEST_ALL_REFUSE(rows.matrix(start, wrong, values), "the column 4294967296");
  if (isCulprit()) wrong.pop_back();
  TEST_ALL_REFUSE(rows.matrix(start, wrong, values), "a column for each value");
  TEST_DENSE_EQUAL(whole(*rows.matrix(start, columns, values)), 2 * expected);
  if (isCulprit()) start[1] = 99;
  TEST_ALL_REFUSE(rows.matrix(start, columns, values), "do not rise");
}

}  // namespace
}  // namespace HiSchur::Testing
