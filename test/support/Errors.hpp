#pragma once

/// \file
/// Testing that bad input is refused.

#include <Teuchos_UnitTestHarness.hpp>
#include <string>

#include "HiSchur_Error.hpp"

namespace HiSchur::Testing {

/// The message of the Error that `work` throws; empty if it throws nothing.
template <class Work>
std::string errorFrom(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

inline bool mentions(const std::string& text, const std::string& words, std::ostream& out) {
  out << "Looking for \"" << words << "\" in: " << text << "\n";
  return text.find(words) != std::string::npos;
}

}  // namespace HiSchur::Testing

/// Passes if `code` throws an Error whose message holds `words`.
#define TEST_REFUSED(code, words) \
  TEST_ASSERT(HiSchur::Testing::mentions(HiSchur::Testing::errorFrom([&] { code; }), words, out))
