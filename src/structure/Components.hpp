#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <vector>

#include "structure/Partition.hpp"
#include "structure/RowStructure.hpp"

namespace HiSchur {

/// Whether a sum of entries is zero, to the dozen digits that a file may hold.
inline bool cancels(double sum, double magnitudes) { return std::abs(sum) <= 1e-11 * magnitudes; }

/// For each entry of K_0, whether its row and its column lie in one component. If it is
/// `symmetric`, only one entry of each pair says so. Collective.
std::vector<bool> linksOf(const RowStructure& structure, bool symmetric);

/// The sets of rows that can be compared with each other, once the rows are scaled by their
/// weights: a physical component such as a temperature, a constraint, or a region of quite another
/// material. Two neighbours lie in one component if K_0 couples them strongly both ways, or if
/// their diagonal entries are alike.
struct Components : Partition {
  /// An entry of K_0 that joins two components.
  struct Crossing {
    int row;
    int column;
    double value;
  };

  /// The parts of the mesh that no boundary condition holds: K_0 maps their constants to zero. In a
  /// saddle point problem these may be the constants of one side alone, such as the pressure.
  struct Floating {
    Partition parts;
    /// For each row and ghost, whether such a constant moves it.
    std::vector<bool> moves;
    /// For each part, the number of those rows.
    std::vector<long double> rows;
    /// Whether every K_i maps those constants to zero, so that they can be added to any solution.
    bool inAllTerms;
  };

  /// Whether, in every K_i, the entries of a row in the given columns sum to zero.
  using SumsToZero = std::function<bool(int row, const std::vector<bool>& columns)>;

  /// It saves work to know that K_0 is `symmetric` outside the Dirichlet columns. A plain matrix
  /// needs no `sumsToZero`. Collective.
  explicit Components(const RowStructure& structure, bool symmetric = false,
                      const SumsToZero& sumsToZero = {});

  /// Sorted by row.
  std::vector<Crossing> crossings;
  /// The first row that moves in each floating part. With RowStructure::pin() added to these, K_0
  /// is regular, and its inverse still solves K_0 u = f wherever that can be solved.
  std::vector<int> pinned;

  /// The next three members are the same on all ranks.
  bool anyCrossing;
  std::optional<Floating> floating;
  /// Whether some part is held by nothing but row sums that could be a file's rounding errors.
  bool barelyHeld = false;

 private:
  void findFloating(const RowStructure& structure, const SumsToZero& sumsToZero);
};

}  // namespace HiSchur
