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
MethodMaker makeBlockJacobi;
MethodMaker makeKroneckerProduct;
MethodMaker makeScaledMean;

/// The values of "Preconditioner Method"; the first is the default.
std::vector<std::string> methodNames();

/// The name of the method that is likely to be fastest, judged by the problem's structure.
std::string automaticMethod(Setup& setup, int levels);

/// Whether the better kind of factor that Scaled Mean has for `blocks` is within its memory limit.
bool scaledMeanFits(Setup& setup, Range blocks);

/// The method that the parameters of `setup` name.
MethodMaker makeMethod;

/// The blocks of the first `levels` levels.
inline Range leadingBlocks(const Setup& setup, int levels) {
  return {0, setup.system().levels()[levels - 1].end};
}

}  // namespace HiSchur
