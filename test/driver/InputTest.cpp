#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include "driver/Input.hpp"
#include "io/ParameterFile.hpp"
#include "io/ParameterReaders.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

TEUCHOS_UNIT_TEST(ParameterFile, WhatTeuchosWritesWeReadAndTheReverse) {
  const ParameterList valid = validProgramParameters();
  std::ostringstream written;
  Teuchos::writeParameterListToXmlOStream(valid, written);
  TEST_ASSERT(haveSameValues(parseParameterXml(written.str(), "p.xml"), valid));
  TEST_ASSERT(haveSameValues(*Teuchos::getParametersFromXmlString(documentedXml(valid)), valid));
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
