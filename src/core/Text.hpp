#pragma once

/// \file
/// Building blocks of messages, and of other text.

#include <array>
#include <charconv>
#include <cmath>
#include <sstream>
#include <string>
#include <vector>

#include "HiSchur_Error.hpp"

namespace HiSchur {

/// Drops the sign of a NaN, which would mean nothing to a reader.
inline double printable(double value) { return std::isnan(value) ? std::abs(value) : value; }
template <class Part>
const Part& printable(const Part& part) {
  return part;
}

/// Streams all arguments into one string.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << printable(parts));
  return text.str();
}

/// Throws an Error made of the arguments, on this rank only: see Collective.hpp.
template <class... Parts>
[[noreturn]] void fail(const Parts&... parts) {
  throw Error(concat(parts...));
}

std::string upperCase(std::string text);
/// Whether `text`, in any letter case, holds the upper-case `word`.
bool holdsWord(const std::string& text, const char* word);
std::string join(const std::vector<std::string>& items, const std::string& separator);

/// Appends those of `more` that `list` lacks, unless they are empty.
void addOnce(std::vector<std::string>& list, const std::vector<std::string>& more);

/// The candidate with the least edit distance to `word`, ignoring letter case.
std::string nearest(const std::string& word, const std::vector<std::string>& candidates);

/// The message of a Trilinos exception on one line, without its source location and long lists.
std::string gistOf(const std::exception& error);

/// Appends the shortest text that reads back as exactly `value`, whatever the locale.
inline void appendExact(std::string& text, double value) {
  std::array<char, 32> digits{};
  text.append(digits.data(),
              std::to_chars(digits.data(), digits.data() + digits.size(), printable(value)).ptr);
}

inline std::string exactText(double value) {
  std::string text;
  appendExact(text, value);
  return text;
}

/// The number as text, with three digits.
std::string inBrief(double value);

/// A size such as "1.5 GB".
std::string formatBytes(double bytes);

}  // namespace HiSchur
