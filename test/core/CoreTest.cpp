#include <Tpetra_Core.hpp>
#include <array>
#include <limits>
#include <new>

#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "support/Errors.hpp"

namespace HiSchur::Testing {
namespace {

using Teuchos::ParameterList;

ParameterList declaredParameters() {
  ParameterList valid;
  declareChoice(valid, "Method", {"Auto", "Flexible CG"}, "A choice.");
  declareNumber(valid, "Maximum Iterations", 10, 1, 100, "An int.");
  declareNumber(valid, "Convergence Tolerance", 0.5, 0.0, 2.0, "A double.");
  valid.sublist("Output").set("Write Fields", true);
  valid.sublist("Package");
  return valid;
}

template <class T>
ParameterList validatedWith(const std::string& name, const T& value) {
  ParameterList given;
  given.set(name, value);
  return validated(given, declaredParameters(), "Solver");
}

TEUCHOS_UNIT_TEST(Parameters, ThoseLeftOutTakeTheirDefaults) {
  const ParameterList list = validatedWith("Maximum Iterations", 7);
  TEST_EQUALITY(list.get<int>("Maximum Iterations"), 7);
  TEST_EQUALITY(list.get<std::string>("Method"), "Auto");
  TEST_EQUALITY(list.get<double>("Convergence Tolerance"), 0.5);
  TEST_ASSERT(list.sublist("Output").get<bool>("Write Fields"));
}

TEUCHOS_UNIT_TEST(Parameters, ValuesTakeTheDeclaredTypeAndLetterCase) {
  const std::string tolerance = "Convergence Tolerance";
  TEST_EQUALITY(validatedWith(tolerance, 1).get<double>(tolerance), 1.0);
  TEST_EQUALITY(validatedWith(tolerance, " 1e-9 ").get<double>(tolerance), 1e-9);
  TEST_EQUALITY(validatedWith("Maximum Iterations", 20.0).get<int>("Maximum Iterations"), 20);
  TEST_EQUALITY(validatedWith("Method", "flexible cg").get<std::string>("Method"), "Flexible CG");
  TEST_ASSERT(Teuchos::any_cast<bool>(
      converted(Teuchos::any(std::string("True")), Teuchos::any(false), "Flag")));
}

TEUCHOS_UNIT_TEST(Parameters, ADoubleKeepsAllItsDigitsAsText) {
  const Teuchos::any text = converted(Teuchos::any(0.1 + 0.2), Teuchos::any(std::string()), "x");
  TEST_EQUALITY(Teuchos::any_cast<double>(converted(text, Teuchos::any(0.0), "x")), 0.1 + 0.2);
}

TEUCHOS_UNIT_TEST(Parameters, AnUnknownNameIsRefusedWithItsPathAndTheNearestOne) {
  TEST_REFUSED(validatedWith("Maximum Iteratoins", 5), "\"Solver/Maximum Iteratoins\"");
  TEST_REFUSED(validatedWith("Maximum Iteratoins", 5), "\"Maximum Iterations\"");
  TEST_REFUSED(validatedWith("Tolerance", 0.1), "\"Convergence Tolerance\"");
  TEST_REFUSED(validatedWith("Output", ParameterList().set("Fields", true)), "Output/Fields");
}

TEUCHOS_UNIT_TEST(Parameters, AValueOfTheWrongKindOrSizeIsRefused) {
  TEST_REFUSED(validatedWith("Method", "Flexible GC"), "Did you mean \"Flexible CG\"");
  TEST_REFUSED(validatedWith("Maximum Iterations", 0), "from 1 to 100");
  TEST_REFUSED(validatedWith("Maximum Iterations", 2.5), "whole number");
  TEST_REFUSED(validatedWith("Maximum Iterations", true), "whole number");
  TEST_REFUSED(validatedWith("Convergence Tolerance", "0,5"), "decimal point");
  TEST_REFUSED(validatedWith("Convergence Tolerance", std::numeric_limits<double>::quiet_NaN()),
               "finite");
  TEST_REFUSED(validatedWith("Output", 1), "must be a sublist");
  TEST_REFUSED(validatedWith("Method", ParameterList()), "must be a single value");
}

TEUCHOS_UNIT_TEST(Parameters, AnotherPackagesSublistPassesUnchecked) {
  const ParameterList list = validatedWith("Package", ParameterList().set("anything", 3));
  TEST_EQUALITY(list.sublist("Package").get<int>("anything"), 3);
}

TEUCHOS_UNIT_TEST(Text, SizesHaveThreeDigitsAndAUnit) {
  TEST_EQUALITY(formatBytes(512), "512 bytes");
  TEST_EQUALITY(formatBytes(999.9), "1 kB");
  TEST_EQUALITY(formatBytes(1.5e9), "1.5 GB");
}

TEUCHOS_UNIT_TEST(Collective, AFailureOnOneRankReachesAllRanks) {
  const auto comm = Tpetra::getDefaultComm();
  const auto failOnLastRank = [&] {
    if (comm->getRank() == comm->getSize() - 1) throw std::logic_error("only the last");
  };
  TEST_REFUSED(collectively(*comm, failOnLastRank), "only the last");
  TEST_REFUSED(collectively(*comm, [&] { fail("rank ", comm->getRank()); }), "rank 0");
  TEST_REFUSED(collectively(*comm, [] { throw std::bad_alloc(); }), "Out of memory");
  TEST_NOTHROW(collectively(*comm, [] {}));
}

TEUCHOS_UNIT_TEST(Collective, ReductionsCountEveryRank) {
  const auto comm = Tpetra::getDefaultComm();
  const double ranks = comm->getSize();
  std::array<double, 2> values = {1.0, comm->getRank() + 1.0};
  sumOverRanks(*comm, values.data(), 2);
  TEST_EQUALITY(values[0], ranks);
  TEST_EQUALITY(values[1], ranks * (ranks + 1) / 2);
  TEST_EQUALITY(maxOverRanks(*comm, comm->getRank()), ranks - 1);
  TEST_ASSERT(onAllRanks(*comm, true));
  TEST_ASSERT(!onAllRanks(*comm, comm->getRank() != comm->getSize() - 1));
}

}  // namespace
}  // namespace HiSchur::Testing
