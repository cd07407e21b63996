#include "io/ParameterFile.hpp"

#include <Teuchos_ParameterEntryXMLConverterDB.hpp>
#include <Teuchos_XMLObject.hpp>
#include <map>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

Teuchos::any inferredValue(const std::string& text, const std::string& name) {
  const std::string upper = upperCase(text);
  if (upper == "TRUE" || upper == "FALSE") return Teuchos::any(upper == "TRUE");
  Teuchos::any value(text);
  try {
    const bool whole = text.find_first_not_of("+-0123456789") == std::string::npos;
    return converted(value, whole ? Teuchos::any(0) : Teuchos::any(0.0), name);
  } catch (const Error&) {
    return value;
  }
}

void writeXmlComment(std::string& xml, const std::string& indent, std::string text) {
  if (text.empty()) return;
  // A comment may not hold two hyphens in a row.
  for (std::size_t i = text.find("--"); i != std::string::npos; i = text.find("--", i)) {
    text.insert(i + 1, " ");
  }
  std::istringstream words(text);
  std::string line = indent + "<!--";
  for (std::string word; words >> word; line += " " + word) {
    if (line.size() + word.size() < 96) continue;
    xml += line + "\n";
    line = indent + "    ";
  }
  xml += line + " -->\n";
}

void writeXmlList(std::string& xml, const std::string& indent, const std::string& listName,
                  const ParameterList& list) {
  xml += concat(indent, "<ParameterList name=\"", escapedForXml(listName), "\">\n");
  const std::string inner = indent + "  ";
  for (const std::string& name : namesIn(list)) {
    const Teuchos::ParameterEntry& entry = list.getEntry(name);
    std::string doc = entry.docString();
    if (!entry.validator().is_null() && !entry.validator()->validStringValues().is_null()) {
      const auto choices = entry.validator()->validStringValues();
      doc += " One of: " + join({choices->begin(), choices->end()}, ", ") + ".";
    }
    writeXmlComment(xml, inner, doc);
    if (entry.isList()) {
      writeXmlList(xml, inner, name, list.sublist(name));
      continue;
    }
    const Teuchos::any& value = entry.getAny(false);
    const std::string text = entry.isType<double>() ? exactText(Teuchos::any_cast<double>(value))
                                                    : concat(std::boolalpha, value);
    xml += concat(inner, "<Parameter name=\"", escapedForXml(name), "\" type=\"", value.typeName(),
                  "\" value=\"", escapedForXml(text), "\"/>\n");
  }
  xml += indent + "</ParameterList>\n";
}

}  // namespace

Teuchos::any typedValue(const std::string& text, const std::string& type, const std::string& name) {
  if (type.empty()) return inferredValue(text, name);
  // Teuchos would read the int "1.5" and the double "1,5" as 1.
  for (const Teuchos::any& like :
       {Teuchos::any(false), Teuchos::any(0), Teuchos::any(0.0), Teuchos::any(std::string())}) {
    if (upperCase(type) != upperCase(like.typeName())) continue;
    return converted(Teuchos::any(text), like, name);
  }
  Teuchos::XMLObject element("Parameter");
  element.addAttribute("name", name);
  element.addAttribute("type", type);
  element.addAttribute("value", text);
  try {
    return Teuchos::ParameterEntryXMLConverterDB::convertXML(element).getAny(false);
  } catch (const std::exception&) {
    fail("Parameter \"", name, "\" cannot have the value ", excerpt(text), " and the type ",
         excerpt(type), ". The usual types are bool, int, double and string.");
  }
}

std::string escapedForXml(const std::string& text) {
  static const std::map<char, std::string> entities = {
      {'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&apos;"}};
  std::string escaped;
  for (const char c : text) escaped += entities.count(c) > 0 ? entities.at(c) : std::string(1, c);
  return escaped;
}

std::string documentedXml(const ParameterList& valid) {
  std::string xml;
  writeXmlList(xml, "", "HiSchur", valid);
  return xml;
}

}  // namespace HiSchur
