#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include "driver/Input.hpp"
#include "io/ParameterFile.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

ParameterList listFromXml(const std::string& body) {
  return parseParameterXml("<ParameterList>\n" + body + "</ParameterList>", "p.xml");
}

TEUCHOS_UNIT_TEST(ParameterFile, DeclarationsCommentsQuotesAndEntitiesAreUnderstood) {
  const ParameterList list = parseParameterXml(R"xml(<?xml version="1.0" encoding="UTF-8"?>
<!-- a <comment> -->
<ParameterList name='Any'>
  <ParameterList name="A"><Parameter value = 'a>"b" &amp; &#233;' name='s' type='string' /></ParameterList>
  <Parameter name="b" type="bool" value="True"></Parameter>
  <Parameter name="d" type="double" value="2"/>
  <Parameter name="untyped" value="1e-3"/>
  <Parameter name="array" type="Array(int)" value="{1, 2}"/>
</ParameterList>)xml",
                                               "p.xml");
  TEST_EQUALITY(list.sublist("A").get<std::string>("s"), "a>\"b\" & \xC3\xA9");
  TEST_ASSERT(list.get<bool>("b"));
  TEST_EQUALITY(list.get<double>("d"), 2.0);
  TEST_EQUALITY(list.get<double>("untyped"), 1e-3);
  TEST_EQUALITY(list.get<Teuchos::Array<int>>("array")[1], 2);
}

TEUCHOS_UNIT_TEST(ParameterFile, WhatTeuchosWritesWeReadAndTheReverse) {
  const ParameterList valid = validProgramParameters();
  std::ostringstream written;
  Teuchos::writeParameterListToXmlOStream(valid, written);
  TEST_ASSERT(haveSameValues(parseParameterXml(written.str(), "p.xml"), valid));
  TEST_ASSERT(haveSameValues(*Teuchos::getParametersFromXmlString(documentedXml(valid)), valid));
}

TEUCHOS_UNIT_TEST(ParameterFile, BadFilesAreRefusedWithFileLineAndCause) {
  TEST_REFUSED(parseParameterXml("", "p.xml"), "p.xml, line 1: the file must start with");
  TEST_REFUSED(parseParameterXml("a: 1", "p.xml"), "line 1: expected an XML tag");
  TEST_REFUSED(listFromXml("<Parameter name='a' type='int' value='1.5'/>"),
               "line 2: Parameter \"a\"");
  TEST_REFUSED(listFromXml("<Parameter name='a' type='double' value='1,5'/>"), "decimal point");
  TEST_REFUSED(listFromXml("<Parameter name='a' type='real' value='1'/>"), "the type \"real\"");
  TEST_REFUSED(listFromXml("<Parameter name='a' value='1'/>\n<Parameter name='a' value='2'/>"),
               "line 3: \"a\" is given twice");
  TEST_REFUSED(listFromXml("<Parameter name='a'/>"), "has no value");
  TEST_REFUSED(listFromXml("<Parameter name=a/>"), "straight quotes");
  TEST_REFUSED(listFromXml("<Parameter name='a' value='1'>"), "expected </Parameter>");
  TEST_REFUSED(listFromXml("<Paramter/>"), "unknown element \"Paramter\"");
  TEST_REFUSED(listFromXml("<!-- a"), "the comment has no closing");
  std::string deep;
  for (int i = 0; i < 100000; ++i) deep += "<ParameterList name='a'>";
  TEST_REFUSED(listFromXml(deep), "limit of 32 levels");
}

TEUCHOS_UNIT_TEST(ParameterFile, EveryTruncationIsRefused) {
  const std::string whole =
      "<?xml?><ParameterList><!-- c --><ParameterList name='A'><Parameter name='a' type='int' "
      "value='&#49;'/></ParameterList></ParameterList>";
  TEST_EQUALITY(parseParameterXml(whole, "p.xml").sublist("A").get<int>("a"), 1);
  for (std::size_t length = 0; length < whole.size(); ++length) {
    TEST_REFUSED(parseParameterXml(whole.substr(0, length), "p.xml"), "p.xml, line 1: ");
  }
}

TEUCHOS_UNIT_TEST(Settings, AnotherPackagesValueKeepsItsTypeOrTakesTheOneItLooksLike) {
  const ParameterList valid = validProgramParameters();
  ParameterList list;
  ParameterList& mean = list.sublist("Preconditioner").sublist("Mean Preconditioner Parameters");
  mean.set("relaxation: damping factor", 0.8).set("in/out", 1);
  for (const char* setting : {"relaxation: damping factor=1", "in/out=2", "sweeps = 3", "tol=1e-3",
                              "Type=a=b", "flag=False", "x\\/y=1.0", "smoother: params/n=-4"}) {
    applySetting(std::string("Preconditioner/Mean Preconditioner Parameters/") + setting, valid,
                 list);
  }
  ParameterList expected;
  expected.set("relaxation: damping factor", 1.0)
      .set("in/out", 2)
      .set("sweeps", 3)
      .set("tol", 1e-3);
  expected.set("Type", "a=b").set("flag", false).set("x/y", 1.0);
  expected.sublist("smoother: params").set("n", -4);
  TEST_ASSERT(haveSameValues(mean, expected));
}

TEUCHOS_UNIT_TEST(Settings, MalformedSettingsAreRefused) {
  const ParameterList valid = validProgramParameters();
  ParameterList list;
  applySetting("Basis/Order=2", valid, list);
  TEST_REFUSED(applySetting("Basis/Order", valid, list), "Sublist/Name=value");
  TEST_REFUSED(applySetting("Basis//Order=1", valid, list), "Sublist/Name=value");
  TEST_REFUSED(applySetting("Basis=1", valid, list), "is a sublist");
  TEST_REFUSED(applySetting("Basis/Order/x=1", valid, list), "not a sublist");
}

TEUCHOS_UNIT_TEST(CommandLine, OptionsTakeTheirValueInEitherForm) {
  const CommandLine line =
      parseCommandLine({"--set=A/b=1", "p.xml", "--set", "A/c=2", "--output=o"});
  TEST_EQUALITY(line.parameterFile, "p.xml");
  TEST_EQUALITY(line.outputFolder, "o");
  TEST_ASSERT(line.settings == std::vector<std::string>({"A/b=1", "A/c=2"}));
  TEST_REFUSED(parseCommandLine({"--output"}), "needs a value");
  TEST_REFUSED(parseCommandLine({"--ouput"}), "Did you mean --output?");
  TEST_REFUSED(parseCommandLine({"a", "b"}), "two parameter files");
}

}  // namespace
}  // namespace HiSchur
