#pragma once

#include "structure/RowStructure.hpp"

#include <tuple>

namespace HiSchur {

/// What a look at K_0 tells about the M_0 that it needs. Dirichlet rows do not count. The same on
/// all ranks.
struct MatrixProperties {
  /// Collective.
  explicit MatrixProperties(const RowStructure& structure);

  auto all() const {
    return std::tie(rows, entries, diagonal, negative, saddlePoint, contrast, penalties, stretched,
                    lines);
  }

  double rows;
  double entries;
  bool diagonal;
  bool negative;
  /// Whether its diagonal has zeros, or both signs.
  bool saddlePoint;
  /// Whether the diagonal entries of many neighbours differ a hundredfold.
  bool contrast;
  /// Whether the diagonal entry of some row is a hundred times the sum of its others.
  bool penalties;
  /// Whether many rows have a large entry of the diagonal's sign, as stretched elements give.
  bool stretched;
  /// Whether most rows have an entry of over 0.3 times the diagonal.
  bool lines;
};

/// The number of consecutive rows that share their neighbours, as the unknowns of a node do. 1 if
/// there are none, or if a node is split between ranks. Collective.
int unknownsPerNode(const RowStructure& structure);

}  // namespace HiSchur
