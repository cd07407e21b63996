#include <Teuchos_TwoDArray.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "driver/Input.hpp"
#include "io/ParameterReaders.hpp"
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

/// The type and the value of "a: `text`".
std::string typedYaml(const std::string& text) {
  const Teuchos::any value = listFromYaml("a:" + text).getEntry("a").getAny();
  return concat(value.typeName(), " ", value);
}

TEUCHOS_UNIT_TEST(Yaml, ValuesTakeTheTypesThatTeuchosGivesThem) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"+05", "int 5"},
      {" 3000000000", "long long 3000000000"},
      {" 1e3", "double 1000"},
      {" Yes", "bool 1"},
      {" off", "string off"},
      {" '5'", "string 5"},
      {" 0x1F", "string 0x1F"},
      {" !!string 5", "int 5"},
      {" [1, 2]", "Array(int) {1, 2}"},
      {" [1, '2']", "Array(string) {1, 2}"},
      {"\n  - [1, 2]\n  - [3, 4]", "TwoDArray(int) 2x2:{1, 2, 3, 4}"}};
  for (const auto& [text, expected] : cases) TEST_EQUALITY(typedYaml(text), expected);
  TEST_EQUALITY(listFromYaml("a: [[1], [2.5]]").get<Teuchos::TwoDArray<double>>("a")(1, 0), 2.5);
}

TEUCHOS_UNIT_TEST(Yaml, WhatMeansMoreInStandardYamlIsPlainText) {
  for (const std::string text : {"null", "~", "*x", "&x 5", "@a", "? a", "a, b", "]"}) {
    TEST_EQUALITY(typedYaml(" " + text), "string " + text);
  }
  TEST_EQUALITY(typedYaml(R"( "a\nb\q")"), "string anbq");
  TEST_EQUALITY(typedYaml(" >\n  x\n  y\n"), "string xy\n");
  const auto basis = listFromYaml("Basis: {a:{}.mtx,b:K{}.mtx, c\n  d: x\n  y}").sublist("Basis");
  TEST_EQUALITY(basis.get<std::string>("a"), "{}.mtx");
  TEST_EQUALITY(basis.get<std::string>("b"), "K{}.mtx");
  TEST_EQUALITY(basis.get<std::string>("c d"), "x y");
}

TEUCHOS_UNIT_TEST(Yaml, WhatNoParameterCanHoldIsRefusedWithItsLine) {
  TEST_REFUSED(listFromYaml("a: 1\nb: []"), "line 2: an empty list");
  TEST_REFUSED(listFromYaml("a: [[1],\n  [2, 3]]"), "line 2: the rows of a table");
  TEST_REFUSED(listFromYaml("a:\n  - b: 1"), "line 2: expected a name or a single value");
  TEST_REFUSED(listFromYaml("a: {1, 2}"), "line 1: \"1\" has no value");
  TEST_REFUSED(listFromYaml("a: 1\n---\nb: 2"), "line 2: a second document");
  TEST_REFUSED(listFromYaml("  a: 1\nb: 2"), "line 2: the indentation");
  TEST_REFUSED(listFromYaml("a: 1\nb\nc: 2"), "line 2: ");
  TEST_REFUSED(listFromYaml("a: >1\nb: 2"), "line 1: no indented text follows");
  std::string deep = "a:\n  ";
  for (int i = 0; i < 100000; ++i) deep += "- ";
  TEST_REFUSED(listFromYaml(deep), "limit of 32 levels");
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
  TEST_REFUSED(listFromYaml("Basis: &usual\n  Order: 5\n"), "is an anchor");
  TEST_REFUSED(listFromYaml("Basis: &usual {Order: 5}\n"), "is an anchor");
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
