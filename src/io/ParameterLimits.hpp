#pragma once

/// \file
/// Bounds on a parameter file. Teuchos copies and destroys lists recursively, spends about a
/// kilobyte on each copy of one, and keeps the whole path in each one's name.

#include <cstddef>

namespace HiSchur {

constexpr std::size_t deepestNesting = 32;
constexpr std::size_t mostParameters = 100000;
/// Leaves room for one sublist per random variable.
constexpr std::size_t mostSublists = 12000;
/// Of a name together with those of the sublists around it.
constexpr std::size_t longestPath = 1000;

}  // namespace HiSchur
