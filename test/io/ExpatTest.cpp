#include "io/ParameterReaders.hpp"
#include "io/TextFile.hpp"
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

TEUCHOS_UNIT_TEST(ParameterFile, WhatStrictXmlForbidsAroundTheTagsIsRead) {
  const ParameterList list = parseParameterXml(
      " \n<!-- hischur --set \xE9 --->\n<?xml version='9'?><ParameterList><!DOCTYPE a>"
      "<ParameterList name='A'2nd=''><Parameter name='a'value='1'/></ParameterList name='A'>"
      "</ParameterList>",
      "p.xml");
  TEST_EQUALITY(list.sublist("A").get<int>("a"), 1);
}

TEUCHOS_UNIT_TEST(ParameterFile, AValueKeepsEveryByte) {
  const auto value = [](const std::string& text) {
    return listFromXml("<Parameter name='a' value='" + text + "'/>").get<std::string>("a");
  };
  for (const char* text : {"a<b>", "a\tb\n c", "\xE9\x01", "~ab", "<!-- c -->"}) {
    TEST_EQUALITY(value(text), text);
  }
  TEST_EQUALITY(value("&#1;&#126;ab&#xE9;&amp;#49;"), "\x01~ab\xC3\xA9&#49;");
}

TEUCHOS_UNIT_TEST(ParameterFile, ADeclaredEncodingIsAppliedOnce) {
  for (const std::string accent : {"\xE9", "\xC3\xA9"}) {
    const std::string bytes =
        "<?xml version='1.0' encoding='ISO-8859-1'?><ParameterList><Parameter name='a' value='" +
        accent + "'/></ParameterList>";
    TEST_EQUALITY(parseParameterXml(decodeText(bytes, "p.xml"), "p.xml").get<std::string>("a"),
                  "\xC3\xA9");
  }
}

TEUCHOS_UNIT_TEST(ParameterFile, LinesAreCountedThroughCommentsAndValues) {
  TEST_REFUSED(listFromXml("<!--\n--><Parameter name='a\nb' value='1'/>\n<Parameter a/>"),
               "line 5: broken XML");
}

TEUCHOS_UNIT_TEST(ParameterFile, NoEntityCanBeDefined) {
  const std::string use = "<ParameterList><Parameter name='a' value='&e;'/></ParameterList>";
  for (const char* type : {"<!DOCTYPE a [<!ENTITY e 'x'>]>", "<!DOCTYPE a SYSTEM 'a.dtd'>",
                           "<!DOCTYPE a [<!ENTITY e SYSTEM 'a.txt'>]>"}) {
    TEST_REFUSED(parseParameterXml(type + use, "p.xml"), "p.xml, line 1: ");
  }
}

}  // namespace
}  // namespace HiSchur
