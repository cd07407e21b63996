#pragma once

/// \file
/// The preconditioner methods. Each approximates the inverse of the first `levels` levels.

#include "preconditioner/Setup.hpp"

namespace HiSchur {

using MethodMaker = std::unique_ptr<BlockSolver>(Setup& setup, int levels);

MethodMaker makeHierarchicalSchur;
MethodMaker makeMeanBased;
MethodMaker makeBlockGaussSeidel;
MethodMaker makeHierarchicalGaussSeidel;
MethodMaker makeKroneckerProduct;
MethodMaker makeScaledMean;

/// The values of "Preconditioner Method"; the first is the default.
std::vector<std::string> methodNames();

/// The method that the parameters of `setup` name.
MethodMaker makeMethod;

/// The blocks of the first `levels` levels.
inline Range leadingBlocks(const Setup& setup, int levels) {
  return {0, setup.system().levels()[levels - 1].end};
}

}  // namespace HiSchur
