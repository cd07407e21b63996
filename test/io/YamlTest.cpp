#include <Teuchos_YamlParameterListCoreHelpers.hpp>

#include "core/Parameters.hpp"
#include "driver/Input.hpp"
#include "io/ParameterYaml.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

Teuchos::ParameterList listFromYaml(const std::string& text) {
  return parseParameterYaml(text, "p.yaml", validProgramParameters());
}

TEUCHOS_UNIT_TEST(Yaml, TheOutermostKeyIsOptional) {
  for (const char* text :
       {"%YAML 1.1\n---\nAny name:\n  Basis:\n    Order: 5\n...\n",
        "# é\nBasis:\n\n    Order: 5  # five", "Basis: {Order: 5}\nSolver: {}\n"}) {
    TEST_EQUALITY(listFromYaml(text).sublist("Basis").get<int>("Order"), 5);
  }
}

TEUCHOS_UNIT_TEST(Yaml, AccentsBracesAndQuotedColonsStayAsTheyAre) {
  const auto list = listFromYaml("Problem:\n  a: ~/dé/K{}.mtx\n  b: {}.mtx\n  'c: é': \"K{}\"\n")
                        .sublist("Problem");
  TEST_EQUALITY(list.get<std::string>("a"), "~/dé/K{}.mtx");
  TEST_EQUALITY(list.get<std::string>("b"), "{}.mtx");
  TEST_EQUALITY(list.get<std::string>("c: é"), "K{}");
}

TEUCHOS_UNIT_TEST(Yaml, BracketsMaySpanLinesAndMeanNothingInCommentsOrText) {
  const auto list = listFromYaml(R"(--- # [
Basis: {Order: 2,  # {
    File: K{}.mtx,
  List: [é, 'it''s ]']}
Problem:
  a: run[1]/it's#2
  b: "\"{\\"
  c: |
    'x' # [
  d: !!int 5
)");
  TEST_EQUALITY(list.sublist("Basis").get<int>("Order"), 2);
  TEST_EQUALITY(list.sublist("Basis").get<std::string>("File"), "K{}.mtx");
  const std::vector<std::string> texts = {"é", "it's ]"};
  TEST_COMPARE_ARRAYS(list.sublist("Basis").get<Teuchos::Array<std::string>>("List"), texts);
  const auto& problem = list.sublist("Problem");
  TEST_EQUALITY(problem.get<std::string>("a"), "run[1]/it's#2");
  TEST_EQUALITY(problem.get<std::string>("b"), "\"{\\");
  TEST_EQUALITY(problem.get<std::string>("c").substr(0, 7), "'x' # [");
  TEST_EQUALITY(problem.get<int>("d"), 5);
  TEST_EQUALITY(listFromYaml("Basis: {Order: 4\n}").sublist("Basis").get<int>("Order"), 4);
}

TEUCHOS_UNIT_TEST(Yaml, WhatTeuchosWritesWeRead) {
  const auto valid = validProgramParameters().sublist("Solver");
  Teuchos::ParameterList list("Run");
  list.sublist("Solver")
      .set("Type", "Flexible CG")
      .set("Convergence Tolerance", 0.25)
      .set("Schur Reduction", true);
  std::ostringstream text;
  Teuchos::writeParameterListToYamlOStream(list, text);
  const auto read = validated(listFromYaml(text.str()).sublist("Solver"), valid, "Solver");
  TEST_EQUALITY(read.get<std::string>("Type"), "Flexible CG");
  TEST_EQUALITY(read.get<double>("Convergence Tolerance"), 0.25);
  TEST_ASSERT(read.get<bool>("Schur Reduction"));
}

TEUCHOS_UNIT_TEST(Yaml, FaultsAreRefusedWithTheirLine) {
  TEST_REFUSED(listFromYaml("Basis:\n    Order: 5\n  Dimension: 2\n"), "line 3: the indentation");
  TEST_REFUSED(listFromYaml("Basis:\n\tOrder: 5\n"), "line 2: a tab");
  TEST_REFUSED(listFromYaml("Basis:\n  Order: 5\n  Order: 6\n"), "\"Order\" is given twice");
  TEST_REFUSED(listFromYaml("Basis:\n  Order: 5\n  Type: [a}\n"), "line 3");
  TEST_REFUSED(listFromYaml("Basis:\n  Order: 5\n    Type: Hermite\n"), "line 3");
  TEST_REFUSED(listFromYaml("Basis: " + std::string(100, '[')), "nesting");
  TEST_REFUSED(listFromYaml("a: 1\nb: [1,\n  2\n"), "line 2: a bracket is not closed");
  TEST_REFUSED(listFromYaml("a: [1,\n  2]\nb: 'x\n"), "line 3: a quote is not closed");
  TEST_REFUSED(listFromYaml("a: " + std::string(10001, 'x')), "line 1: a value exceeds");
  TEST_REFUSED(listFromYaml("# nothing\n"), "no parameters");
}

}  // namespace
}  // namespace HiSchur
