#pragma once

#include <string>

#include "core/Text.hpp"
#include "io/Outcome.hpp"

namespace HiSchur {

/// The content of summary.json.
std::string summaryJson(const Outcome& outcome);

/// `text` as a JSON string. Bytes that are not UTF-8 become U+FFFD.
std::string jsonString(const std::string& text);

/// JSON has no NaN or infinity, so those become null.
std::string jsonNumber(double value);

template <class Item, class Format>
std::string jsonArray(const std::vector<Item>& items, Format format) {
  std::vector<std::string> texts;
  texts.reserve(items.size());
  for (const Item& item : items) texts.push_back(format(item));
  return "[" + join(texts, ", ") + "]";
}

}  // namespace HiSchur
