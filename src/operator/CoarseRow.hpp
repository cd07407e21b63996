#pragma once

#include <array>

#include "operator/Prolongator.hpp"
#include "operator/TermTiles.hpp"

namespace HiSchur {

/// Forms what this rank's fine rows add to one row of P^T K_i P. The K_i share a pattern, so the
/// multiplications are listed once and then run for several terms at a time.
class CoarseRow {
 public:
  CoarseRow(const TermTiles& fine, const Prolongator& P, const std::vector<int>& terms);

  /// `row` is a place in P.met.
  void form(int row);

  /// Adds to the entry in `column`, one value for each of the terms.
  void add(long long column, const double* termValues);

  /// Numbered rank by rank. The diagonal entry comes first.
  std::vector<long long> columns;
  /// [entry][term]
  std::vector<double> values;

 private:
  static constexpr std::size_t termsAtOnce = 8;
  using Terms = std::array<double, termsAtOnce>;

  void listPlaces(int row);
  void multiply(int row, std::size_t firstTerm);

  const TermTiles& fine_;
  const Prolongator& P_;
  const std::vector<int>& terms_;
  /// The columns of this row of P^T K and of P^T K P, and the place of each column among them.
  std::vector<int> fineColumns_;
  std::vector<int> coarseColumns_;
  std::vector<int> finePlace_;
  std::vector<int> coarsePlace_;
  std::vector<Terms> restricted_;
  std::vector<Terms> projected_;
  std::vector<double> zeros_;
};

}  // namespace HiSchur
