#pragma once

/// \file
/// The tags of an XML file, one at a time. Teuchos' parser recurses without a limit, and leaves no
/// line numbers for later messages.

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "core/Text.hpp"

namespace HiSchur {

struct XmlTag {
  std::string name;
  std::map<std::string, std::string> attributes;
  /// <a> opens, </a> closes, and <a/> does both.
  bool opens = true;
  bool closes = false;
};

class XmlTags {
 public:
  XmlTags(std::string_view text, std::string path) : text_(text), path_(std::move(path)) {}

  /// Skips comments and declarations. Empty at the end of the file.
  std::optional<XmlTag> next();

  /// Throws an Error with the file and the current line.
  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... parts) const {
    const std::string_view read = text_.substr(0, position_);
    fail(path_, ", line ", 1 + std::count(read.begin(), read.end(), '\n'), ": ", parts...);
  }

 private:
  void skipBlanks();
  bool take(std::string_view word);
  std::string_view takeUntil(std::string_view end, const char* what);
  std::string takeName();
  std::string unescaped(std::string_view value) const;
  std::string upcoming() const;

  std::string_view text_;
  std::string path_;
  std::size_t position_ = 0;
};

/// `text` as the value of an attribute.
std::string escapedForXml(const std::string& text);

}  // namespace HiSchur
