#pragma once

#include <array>
#include <charconv>
#include <string>

namespace HiSchur {

/// Appends the shortest text that reads back as exactly `value`, whatever the locale.
inline void appendExact(std::string& text, double value) {
  std::array<char, 32> digits{};
  text.append(digits.data(),
              std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr);
}

inline std::string exactText(double value) {
  std::string text;
  appendExact(text, value);
  return text;
}

}  // namespace HiSchur
