#pragma once

/// \file
/// Bounds on a parameter file. Teuchos copies and destroys lists recursively, spends about a
/// kilobyte on each copy of one, and keeps the whole path in each one's name.

#include <cstddef>
#include <optional>
#include <string>

namespace HiSchur {

constexpr std::size_t deepestNesting = 32;
constexpr std::size_t mostParameters = 100000;
/// Leaves room for one sublist per random variable.
constexpr std::size_t mostSublists = 12000;
/// Of a name together with those of the sublists around it.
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
std::optional<std::string> exceededLimit(const ListSize& size);

}  // namespace HiSchur
