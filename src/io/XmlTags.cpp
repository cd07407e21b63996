#include "io/XmlTags.hpp"

#include <array>
#include <cctype>
#include <charconv>
#include <cstdint>

#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

constexpr std::array<std::pair<std::string_view, char>, 5> xmlEntities = {
    {{"&amp;", '&'}, {"&lt;", '<'}, {"&gt;", '>'}, {"&quot;", '"'}, {"&apos;", '\''}}};

/// The character that an entity such as "&lt;", "&#233;" or "&#xE9;" stands for, or 0.
char32_t xmlEntityCode(std::string_view entity) {
  for (const auto& [name, character] : xmlEntities) {
    if (entity == name) return static_cast<unsigned char>(character);
  }
  if (entity.size() < 4 || entity[1] != '#') return 0;
  const bool hex = entity[2] == 'x';
  std::uint32_t code = 0;
  const char* last = &entity.back();
  const auto result = std::from_chars(entity.data() + (hex ? 3 : 2), last, code, hex ? 16 : 10);
  return result.ptr == last && code <= 0x10FFFF ? code : 0;
}

}  // namespace

void XmlTags::skipBlanks() {
  position_ = std::min(text_.find_first_not_of(" \t\r\n", position_), text_.size());
}

bool XmlTags::take(std::string_view word) {
  if (text_.substr(position_, word.size()) != word) return false;
  position_ += word.size();
  return true;
}

std::string_view XmlTags::takeUntil(std::string_view end, const char* what) {
  const std::size_t found = text_.find(end, position_);
  if (found == std::string_view::npos) refuse(what, " has no closing ", end, ".");
  const std::string_view taken = text_.substr(position_, found - position_);
  position_ = found + end.size();
  return taken;
}

std::string XmlTags::upcoming() const {
  if (position_ == text_.size()) return "the end of the file";
  return excerpt(text_.substr(position_, text_.find('\n', position_) - position_));
}

std::string XmlTags::takeName() {
  const auto inName = [](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == ':' || c == '-';
  };
  std::string name;
  while (position_ < text_.size() && inName(text_[position_])) name += text_[position_++];
  if (name.empty()) refuse("expected a name or the end of the tag, but found ", upcoming(), ".");
  return name;
}

std::string XmlTags::unescaped(std::string_view value) const {
  std::string text;
  for (std::size_t i = 0; i < value.size(); ++i) {
    if (value[i] != '&') {
      text += value[i];
      continue;
    }
    const std::size_t end = value.find(';', i);
    const char32_t code =
        end == std::string_view::npos ? 0 : xmlEntityCode(value.substr(i, end + 1 - i));
    if (code == 0) refuse(excerpt(value), " has a stray &. Write it as &amp;.");
    appendUtf8(text, code);
    i = end;
  }
  return text;
}

std::optional<XmlTag> XmlTags::next() {
  for (skipBlanks();; skipBlanks()) {
    if (take("<!--")) {
      takeUntil("-->", "the comment");
    } else if (take("<?")) {
      takeUntil("?>", "the declaration");
    } else if (take("<!DOCTYPE")) {
      takeUntil(">", "the document type");
    } else {
      break;
    }
  }
  if (position_ == text_.size()) return std::nullopt;
  if (!take("<")) {
    refuse("expected an XML tag, but found ", upcoming(), ". See hischur --defaults for the form.");
  }
  XmlTag tag;
  tag.closes = take("/");
  tag.opens = !tag.closes;
  tag.name = takeName();
  for (skipBlanks(); !take(">"); skipBlanks()) {
    if (tag.opens && take("/>")) {
      tag.closes = true;
      break;
    }
    constexpr std::size_t mostAttributes = 100;
    if (tag.attributes.size() == mostAttributes) {
      refuse("the tag exceeds the limit of ", mostAttributes, " attributes.");
    }
    const std::string name = takeName();
    skipBlanks();
    const bool assigned = take("=");
    skipBlanks();
    const std::string_view quote = text_.substr(position_, 1);
    if (!assigned || !(take("\"") || take("'"))) {
      refuse("the attribute ", excerpt(name), " needs = and a value in straight quotes.");
    }
    if (!tag.attributes.emplace(name, unescaped(takeUntil(quote, "the value"))).second) {
      refuse("the attribute ", excerpt(name), " is given twice. Remove one.");
    }
  }
  return tag;
}

std::string escapedForXml(const std::string& text) {
  std::string escaped;
  for (const char c : text) {
    const auto* entity = std::find_if(xmlEntities.begin(), xmlEntities.end(),
                                      [c](const auto& known) { return known.second == c; });
    escaped += entity == xmlEntities.end() ? std::string_view(&c, 1) : entity->first;
  }
  return escaped;
}

}  // namespace HiSchur
