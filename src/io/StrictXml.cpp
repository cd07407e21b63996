#include "io/StrictXml.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdint>

#include "core/Text.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

/// A masked byte is this mark and two letters from a to p.
constexpr char xmlMask = '~';

void appendMasked(std::string& xml, std::string_view bytes) {
  for (const unsigned char byte : bytes) {
    xml += {xmlMask, static_cast<char>('a' + byte / 16), static_cast<char>('a' + byte % 16)};
  }
}

/// Masks the character of a reference such as "&#xE9;" at the start of `text`, since it may be one
/// that XML forbids, or the mark. Returns the length of the reference, or 0 if there is none.
std::size_t appendReference(std::string& xml, std::string_view text) {
  if (text.size() < 4 || text.substr(0, 2) != "&#") return 0;
  const bool hex = text[2] == 'x';
  const char* last = &text.back();
  std::uint32_t code = 0;
  const char* end = std::from_chars(text.data() + (hex ? 3 : 2), last, code, hex ? 16 : 10).ptr;
  if (*end != ';' || code == 0 || code > 0x10FFFF) return 0;
  std::string character;
  appendUtf8(character, code);
  appendMasked(xml, character);
  return end + 1 - text.data();
}

void appendXmlValue(std::string& xml, std::string_view value) {
  for (std::size_t i = 0; i < value.size(); ++i) {
    const auto byte = static_cast<unsigned char>(value[i]);
    if (const std::size_t length = appendReference(xml, value.substr(i))) {
      i += length - 1;
    } else if (byte < ' ' || byte >= xmlMask || byte == '<') {
      appendMasked(xml, value.substr(i, 1));
    } else {
      xml += value[i];
    }
  }
}

class XmlRewriter {
 public:
  XmlRewriter(std::string_view text, const std::string& path) : text_(text), path_(path) {}

  std::string run() {
    while (at_ < text_.size()) {
      if (take("<!--")) {
        keepLineEnds(takeUntil("-->", "the comment"));
      } else if (take("<?")) {
        keepLineEnds(takeUntil("?>", "the declaration"));
      } else if (take("<!DOCTYPE")) {
        keepLineEnds(takeUntil(">", "the document type"));
      } else if (take("</")) {
        const std::string_view inside = takeUntil(">", "the tag");
        xml_ += "</";
        if (!inside.empty()) startName(inside[0]);
        xml_.append(inside.substr(0, inside.find_first_of(" \t\n"))).append(">");
        keepLineEnds(inside);
      } else if (take("<")) {
        copyStartTag();
      } else if (text_[at_] == ' ' || text_[at_] == '\t' || text_[at_] == '\n') {
        xml_ += text_[at_++];
      } else {
        refuse("expected an XML tag, but found ",
               excerpt(text_.substr(at_, text_.find('\n', at_) - at_)),
               ". See hischur --defaults for the form.");
      }
    }
    return std::move(xml_);
  }

 private:
  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... cause) const {
    fail(path_, ", line ", 1 + std::count(text_.begin(), text_.begin() + at_, '\n'), ": ",
         cause...);
  }

  bool take(std::string_view word) {
    if (text_.substr(at_, word.size()) != word) return false;
    at_ += word.size();
    return true;
  }

  std::string_view takeUntil(std::string_view end, const char* what) {
    const std::size_t found = text_.find(end, at_);
    if (found == std::string_view::npos) refuse(what, " has no closing ", end, ".");
    const std::string_view taken = text_.substr(at_, found - at_);
    at_ = found + end.size();
    return taken;
  }

  void keepLineEnds(std::string_view dropped) {
    xml_.append(std::count(dropped.begin(), dropped.end(), '\n'), '\n');
  }

  /// No name in XML starts with a digit or a hyphen.
  void startName(char first) {
    if (first == '-' || (first >= '0' && first <= '9')) xml_ += '_';
  }

  void copyStartTag() {
    constexpr int mostAttributes = 100;
    xml_ += '<';
    for (int attributes = 0; at_ < text_.size() && xml_.back() != '>';) {
      const char c = text_[at_++];
      const bool blank = std::isspace(static_cast<unsigned char>(xml_.back())) != 0;
      if (blank || xml_.back() == '<') startName(c);
      xml_ += c;
      if (c != '"' && c != '\'') continue;
      if (++attributes > mostAttributes) {
        refuse("the tag exceeds the limit of ", mostAttributes, " attributes.");
      }
      const std::string_view value = takeUntil({&c, 1}, "the value");
      appendXmlValue(xml_, value);
      xml_ += {c, ' '};
      keepLineEnds(value);
    }
  }

  std::string_view text_;
  const std::string& path_;
  std::size_t at_ = 0;
  std::string xml_;
};

}  // namespace

std::string strictXml(std::string_view text, const std::string& path) {
  return XmlRewriter(text, path).run();
}

std::string unmaskedXml(std::string_view value) {
  std::string plain;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const bool masked = value[i] == xmlMask && i + 2 < value.size();
    plain += masked ? static_cast<char>((value[i + 1] - 'a') * 16 + value[i + 2] - 'a') : value[i];
    if (masked) i += 2;
  }
  return plain;
}

}  // namespace HiSchur
