#include "io/ParameterFile.hpp"

#include <Teuchos_ParameterEntryXMLConverterDB.hpp>
#include <Teuchos_XMLObject.hpp>
#include <vector>

#include "core/Numbers.hpp"
#include "core/Parameters.hpp"
#include "io/ParameterLimits.hpp"
#include "io/TextFile.hpp"
#include "io/XmlTags.hpp"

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

/// An element that has been opened. `list` is null for all but a ParameterList.
struct OpenXmlElement {
  std::string name;
  ParameterList* list;
  /// Of its name attribute and those around it.
  std::size_t pathLength;
};

/// Adds what `tag` declares to `parent`, and returns it if it is a sublist.
ParameterList* addXmlEntry(const XmlTag& tag, ParameterList& parent, const XmlTags& tags) {
  // Teuchos appends this when it writes a list that has validators.
  if (tag.name == "Validators") return nullptr;
  if (tag.name != "Parameter" && tag.name != "ParameterList") {
    tags.refuse("unknown element ", excerpt(tag.name), ". Use Parameter or ParameterList.");
  }
  const auto attribute = [&](const char* key) {
    const auto found = tag.attributes.find(key);
    if (found == tag.attributes.end()) tags.refuse("the ", tag.name, " has no ", key, "=\"...\".");
    return found->second;
  };
  const std::string name = attribute("name");
  if (tag.name == "ParameterList" && (!parent.isParameter(name) || parent.isSublist(name))) {
    return &parent.sublist(name);
  }
  if (parent.isParameter(name)) tags.refuse(excerpt(name), " is given twice. Remove one.");
  const std::string value = attribute("value");
  const std::string type = tag.attributes.count("type") > 0 ? attribute("type") : "";
  Teuchos::ParameterEntry entry;
  try {
    entry.setAnyValue(typedValue(value, type, name));
  } catch (const Error& error) {
    tags.refuse(error.what(), type.empty() ? "" : " The file gives its type as " + type + ".");
  }
  parent.setEntry(name, entry);
  return nullptr;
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

ParameterList parseParameterXml(std::string_view text, const std::string& path) {
  XmlTags tags(text, path);
  std::optional<XmlTag> tag = tags.next();
  if (!tag || tag->name != "ParameterList" || !tag->opens) {
    tags.refuse("the file must start with <ParameterList>. See hischur --defaults for the form.");
  }
  ParameterList root("HiSchur");
  std::vector<OpenXmlElement> open;
  if (!tag->closes) open.push_back({tag->name, &root, 0});
  for (std::size_t count = 0, sublists = 0; !open.empty();) {
    tag = tags.next();
    if (!tag) tags.refuse("the file ends before </", open.back().name, ">. Is it truncated?");
    if (tag->opens) {
      if (++count > mostParameters) {
        tags.refuse("the file exceeds the limit of ", mostParameters, " parameters.");
      }
      if (open.size() == deepestNesting) {
        tags.refuse("the nesting exceeds the limit of ", deepestNesting, " levels.");
      }
      if (open.back().name == "Parameter") {
        tags.refuse("the Parameter before this tag is still open. End it with />.");
      }
      if (tag->name == "ParameterList" && ++sublists > mostSublists) {
        tags.refuse("the file exceeds the limit of ", mostSublists, " sublists.");
      }
      const auto name = tag->attributes.find("name");
      const std::size_t length =
          open.back().pathLength + (name == tag->attributes.end() ? 0 : name->second.size());
      if (length > longestPath) {
        tags.refuse("a name, with those of its sublists, exceeds the limit of ", longestPath,
                    " characters.");
      }
      ParameterList* parent = open.back().list;
      open.push_back(
          {tag->name, parent != nullptr ? addXmlEntry(*tag, *parent, tags) : nullptr, length});
    }
    if (!tag->closes) continue;
    if (tag->name != open.back().name) {
      tags.refuse("expected </", open.back().name, ">, but found </", tag->name, ">.");
    }
    open.pop_back();
  }
  if (tags.next()) tags.refuse("this tag follows the end of the outermost ParameterList.");
  return root;
}

std::string documentedXml(const ParameterList& valid) {
  std::string xml;
  writeXmlList(xml, "", "HiSchur", valid);
  return xml;
}

}  // namespace HiSchur
