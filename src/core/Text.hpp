#pragma once

/// \file
/// Building blocks of messages.

#include <sstream>
#include <string>
#include <vector>

#include "HiSchur_Error.hpp"

namespace HiSchur {

/// Streams all arguments into one string.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  (text << ... << parts);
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

/// The candidate with the least edit distance to `word`, ignoring letter case.
std::string nearest(const std::string& word, const std::vector<std::string>& candidates);

/// The message of a Trilinos exception on one line, without its source location and long lists.
std::string gistOf(const std::exception& error);

/// A size such as "1.5 GB".
std::string formatBytes(double bytes);

}  // namespace HiSchur
