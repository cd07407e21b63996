#include <expat.h>

#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <vector>

#include "core/Text.hpp"
#include "io/ParameterFile.hpp"
#include "io/ParameterLimits.hpp"
#include "io/ParameterReaders.hpp"
#include "io/StrictXml.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

std::uint64_t currentLine(XML_Parser parser) {
#if XML_MAJOR_VERSION > 2 || XML_MINOR_VERSION >= 9
  return XML_GetCurrentLineNumber64(parser);
#else
  return XML_GetCurrentLineNumber(parser);
#endif
}

/// `attributes` holds names and values in turn, and ends with null.
std::optional<std::string> xmlAttribute(const char** attributes, std::string_view key) {
  for (; *attributes != nullptr; attributes += 2) {
    if (attributes[0] == key) return unmaskedXml(attributes[1]);
  }
  return std::nullopt;
}

/// Adds what an element declares to `parent`, and returns it if it is a sublist.
Teuchos::ParameterList* addXmlEntry(const std::string& element, const char** attributes,
                                    Teuchos::ParameterList& parent) {
  // Teuchos appends this when it writes a list that has validators.
  if (element == "Validators") return nullptr;
  if (element != "Parameter" && element != "ParameterList") {
    fail("unknown element ", excerpt(element), ". Use Parameter or ParameterList.");
  }
  const auto required = [&](const char* key) {
    if (auto value = xmlAttribute(attributes, key)) return *value;
    fail("the ", element, " has no ", key, "=\"...\".");
  };
  const std::string name = required("name");
  // Sublists of one name are merged, as in Teuchos. Two variables must not become one in that way.
  const std::string& path = parent.name();
  const bool merges = parent.isSublist(name) && path.substr(path.rfind('>') + 1) != "Variables";
  if (element == "ParameterList" && (!parent.isParameter(name) || merges)) {
    return &parent.sublist(name);
  }
  if (parent.isParameter(name)) fail(excerpt(name), " is given twice. Remove one.");
  const std::string value = required("value");
  const std::string type = xmlAttribute(attributes, "type").value_or("");
  Teuchos::ParameterEntry entry;
  try {
    entry.setAnyValue(typedValue(value, type, name));
  } catch (const Error& error) {
    fail(error.what(), type.empty() ? "" : " The file gives its type as " + type + ".");
  }
  parent.setEntry(name, entry);
  return nullptr;
}

/// Builds a list from expat's events.
class ExpatReader {
 public:
  Teuchos::ParameterList read(const std::string& xml, const std::string& path) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), onStart, onEnd);
    if (XML_Parse(parser_.get(), xml.data(), static_cast<int>(xml.size()), 1) == XML_STATUS_OK) {
      return root_;
    }
    try {
      if (failure_) std::rethrow_exception(failure_);
      line_ = currentLine(parser_.get());
      fail(syntaxFault());
    } catch (const Error& error) {
      fail(path, ", line ", line_, ": ", error.what());
    }
  }

 private:
  struct OpenElement {
    std::string name;
    /// Null for all but a ParameterList.
    Teuchos::ParameterList* list;
    /// Of its name attribute and those around it.
    std::size_t pathLength;
  };

  static constexpr const char* wrongStart =
      "the file must start with <ParameterList>. See hischur --defaults for the form.";

  /// No exception may pass through expat, which is C.
  static void onStart(void* reader, const char* element, const char** attributes) {
    auto& self = *static_cast<ExpatReader*>(reader);
    try {
      self.open(element, attributes);
    } catch (...) {
      self.failure_ = std::current_exception();
      self.line_ = currentLine(self.parser_.get());
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  static void onEnd(void* reader, const char* /*element*/) {
    auto& self = *static_cast<ExpatReader*>(reader);
    if (!self.failure_) self.open_.pop_back();
  }

  void open(const std::string& element, const char** attributes) {
    if (open_.empty()) {
      if (element != "ParameterList") fail(wrongStart);
      open_.push_back({element, &root_, 0});
      return;
    }
    const OpenElement& outer = open_.back();
    if (outer.name == "Parameter")
      fail("the Parameter before this tag is still open. End it with />.");
    if (element == "ParameterList") ++size_.sublists;
    ++size_.parameters;
    size_.depth = open_.size() + 1;
    size_.pathLength = outer.pathLength + xmlAttribute(attributes, "name").value_or("").size();
    if (const auto excess = exceededLimit(size_)) fail(*excess);
    auto* list = outer.list != nullptr ? addXmlEntry(element, attributes, *outer.list) : nullptr;
    open_.push_back({element, list, size_.pathLength});
  }

  std::string syntaxFault() const {
    const XML_Error code = XML_GetErrorCode(parser_.get());
    switch (code) {
      case XML_ERROR_NO_ELEMENTS:
      case XML_ERROR_UNCLOSED_TOKEN:
        if (open_.empty()) return wrongStart;
        return concat("the file ends before </", open_.back().name, ">. Is it truncated?");
      case XML_ERROR_TAG_MISMATCH:
        return concat("expected </", open_.back().name, ">, but found another end tag.");
      case XML_ERROR_DUPLICATE_ATTRIBUTE:
        return "an attribute is given twice. Remove one.";
      case XML_ERROR_JUNK_AFTER_DOC_ELEMENT:
        return "this tag follows the end of the outermost ParameterList.";
      default:
        return concat("broken XML: ", XML_ErrorString(code),
                      ". Each attribute needs = and a value in straight quotes, with &amp; for &.");
    }
  }

  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{XML_ParserCreate("UTF-8"),
                                                                        &XML_ParserFree};
  Teuchos::ParameterList root_{"HiSchur"};
  std::vector<OpenElement> open_;
  ListSize size_;
  std::exception_ptr failure_;
  XML_Size line_ = 0;
};

}  // namespace

Teuchos::ParameterList parseParameterXml(const std::string& text, const std::string& path) {
  return ExpatReader().read(strictXml(text, path), path);
}

}  // namespace HiSchur
