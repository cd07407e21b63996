#pragma once

/// \file
/// Refusing a problem that cannot fit, before anything large is allocated.

#include <string>

#include "core/Memory.hpp"

namespace HiSchur {

/// Counts are doubles, since those of an absurd request overflow any integer.
struct ProblemSize {
  double rows = 0;
  /// The nonzeros of all K_i together.
  double nonzeros = 0;
  double matrices = 0;
  double polynomials = 0;
  int variables = 0;
  double tensorEntries = 0;
  /// Stochastic vectors. A linear solve has the solution, the load and four for CG.
  double vectors = 6;
};

/// Throws on all ranks if the problem exceeds the index types or, by a low estimate, the memory.
void requireFit(const ProblemSize& size, const Comm& comm);

/// A count in full while a double holds it exactly, and to three digits beyond.
std::string formatCount(double count);

}  // namespace HiSchur
