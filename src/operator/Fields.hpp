#pragma once

#include "operator/Components.hpp"
#include "operator/Snapshot.hpp"

namespace HiSchur {

/// The sets of rows whose residuals can be compared with each other, once the rows are scaled by
/// their weights: a physical field, a Dirichlet row, a region of quite another material.
///
/// Two neighbours lie in one field if K_0 couples them strongly both ways, or if their diagonal
/// entries are alike. `K0` is numbered as the snapshot's layout. Collective.
Components findFields(const Snapshot& snapshot, const SparseRows& K0);

}  // namespace HiSchur
