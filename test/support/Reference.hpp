#pragma once

/// \file
/// The preconditioners as dense matrices, straight from their block formulas.

#include <functional>

#include "support/Case.hpp"

namespace HiSchur::Testing {

/// An approximate inverse of the diagonal block of A on the given entries.
using BlockInverse = std::function<Dense(const Indices& entries)>;

BlockInverse exactInverse(const Case& system);

/// The diagonal blocks of meanBased().
BlockInverse meanInverse(const Case& system, const Dense& m0);

/// G_0^{-1} (x) M_0.
Dense meanBased(const Case& system, const Dense& m0);

/// The four solves of the general form.
struct SchurSolves {
  BlockInverse preCorrection;
  BlockInverse correction;
  BlockInverse postCorrection;
  BlockInverse bottom;
};

/// M_l = [I 0; -M_D3 C I] [M_{l-1} 0; 0 M_D2] [I -B M_D1; 0 I], up to the top level.
Dense hierarchicalSchur(const Dense& a, const std::vector<Indices>& levels,
                        const SchurSolves& solves);

/// The same with one solve for all four.
Dense hierarchicalSchur(const Case& system, const BlockInverse& solve);

}  // namespace HiSchur::Testing
