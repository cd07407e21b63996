#pragma once

#include <optional>

#include "operator/Components.hpp"
#include "operator/Snapshot.hpp"

namespace HiSchur {

/// How an application has set up K_0: its fields, and its boundary conditions.
struct Survey {
  /// A row that can be solved before all others: a Dirichlet row, or one with a penalty.
  struct Constraint {
    int row;
    /// K_0[row, row]
    double diagonal;
    /// Whether it has no other entries at all.
    bool exact;
    /// Whether other K_i add to its diagonal, so that only a zero load makes it easy.
    bool random;
  };

  /// An entry of K_0 that joins two fields.
  struct Crossing {
    int row;
    int column;
    double value;
  };

  /// The parts of the mesh that no boundary condition holds: K_0 maps their constants to zero.
  struct Floating {
    Components parts;
    /// For each of them: its rows, or zero if it is held.
    std::vector<long double> rows;
    /// Whether every K_i maps those constants to zero, so that they can be added to any solution.
    bool inAllTerms;
  };

  /// Collective.
  explicit Survey(const Snapshot& snapshot);

  /// K_0 with its own pattern, numbered as the layout. The first row of each floating part has
  /// twice its diagonal entry: the inverse of that still solves K_0 u = f wherever it can be
  /// solved.
  SparseRows mean;
  Components fields;
  /// Sorted by row.
  std::vector<Crossing> crossings;
  std::vector<Constraint> constraints;
  /// These two hold on all ranks alike.
  bool anyCrossing;
  std::optional<Floating> floating;
};

}  // namespace HiSchur
