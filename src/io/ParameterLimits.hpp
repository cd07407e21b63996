#pragma once

/// \file
/// Bounds on a parameter file. Teuchos copies and destroys lists recursively, spends about a
/// kilobyte on each copy of one, and keeps the whole path in each one's name.

#include <cstddef>
#include <optional>
#include <string>

#include "core/Text.hpp"

namespace HiSchur {

constexpr std::size_t deepestNesting = 32;
constexpr std::size_t mostParameters = 100000;
/// Leaves room for one sublist per random variable.
constexpr std::size_t mostSublists = 12000;
/// The most characters in a name together with the names of the sublists around it.
constexpr std::size_t longestPath = 1000;

/// How far a reader has come.
struct ListSize {
  /// Of the current item.
  std::size_t depth = 0;
  std::size_t pathLength = 0;
  /// In the file so far.
  std::size_t sublists = 0;
  std::size_t parameters = 0;
};

/// A sentence on the first bound that `size` exceeds, if any.
inline std::optional<std::string> exceededLimit(const ListSize& size) {
  const auto beyond = [](const char* what, std::size_t limit, const char* unit) {
    return concat(what, " exceeds the limit of ", limit, " ", unit, ".");
  };
  if (size.parameters > mostParameters) return beyond("the file", mostParameters, "parameters");
  if (size.depth > deepestNesting) return beyond("the nesting", deepestNesting, "levels");
  if (size.sublists > mostSublists) return beyond("the file", mostSublists, "sublists");
  if (size.pathLength > longestPath) {
    return beyond("a name, with those of its sublists,", longestPath, "characters");
  }
  return std::nullopt;
}

}  // namespace HiSchur
