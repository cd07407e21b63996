#include "structure/RowGroups.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Collective.hpp"
#include "structure/Components.hpp"

namespace HiSchur {
namespace {

/// The links of the components, without those that are weak beside the others of both their rows.
std::vector<bool> strongLinksOf(const RowStructure& structure, bool symmetric) {
  constexpr double weakShare = 0.02;
  const SparseRows& K0 = structure.K0;
  const auto strength = [&](int row, std::size_t p) {
    return std::abs(K0.values[p]) * structure.weights[row] * structure.weights[K0.columns[p]];
  };
  std::vector<double> strongest(structure.weights.size(), 0.0);
  for (int r = 0; r < K0.rows(); ++r) {
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      if (K0.columns[p] != r && !structure.isConstraint(K0.columns[p]))
        strongest[r] = std::max(strongest[r], strength(r, p));
    }
  }
  structure.halo().fill(strongest);
  std::vector<bool> links = linksOf(structure, symmetric);
  for (int r = 0; r < K0.rows(); ++r) {
    for (std::size_t p = K0.start[r]; p < K0.start[r + 1]; ++p) {
      if (strength(r, p) < weakShare * std::min(strongest[r], strongest[K0.columns[p]]))
        links[p] = false;
    }
  }
  return links;
}

}  // namespace

RowGroups::RowGroups(const RowStructure& structure, bool symmetric, const std::vector<int>& leftOut)
    : comm_(rawComm(structure.comm())),
      isFirstRank_(structure.comm().getRank() == 0),
      of_(structure.rows(), 0) {
  // The sign of the diagonal entry tells a multiplier or a pressure from what it constrains.
  constexpr int signs = 3;
  const Partition parts(structure.K0, strongLinksOf(structure, symmetric), *structure.patterns);
  count_ = shared_ = signs * parts.shared();
  std::vector<int> numbers(std::size_t(signs) * parts.count(), -1);
  std::iota(numbers.begin(), numbers.begin() + shared_, 0);
  for (const int row : leftOut) of_[row] = -1;
  for (int r = 0; r < rows(); ++r) {
    factors_.push_back(1 / structure.weights[r]);
    if (of_[r] < 0) continue;
    const double diagonal = structure.diagonal[r];
    int& number = numbers[signs * parts.of(r) + (diagonal > 0 ? 0 : diagonal < 0 ? 1 : 2)];
    if (number < 0) number = count_++;
    of_[r] = number;
  }
}

RowGroups::RowGroups(int count) : of_(count), factors_(count, 1.0), count_(count) {
  std::iota(of_.begin(), of_.end(), 0);
}

void RowGroups::reduce(std::vector<double>& items, MPI_Op how) const {
  if (shared_ == 0) return;
  MPI_Allreduce(MPI_IN_PLACE, items.data(), static_cast<int>(items.size() / count_ * shared_),
                MPI_DOUBLE, how, comm_);
}

double RowGroups::largest(double value) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, comm_);
  return value;
}

// The entries are divided by the largest, so that no square leaves the range of a double.
std::vector<RowGroups::Size> RowGroups::sizes(const std::vector<double>& values) const {
  std::vector<double> most(count_, 0.0);
  for (int r = 0; r < rows(); ++r) {
    if (of_[r] >= 0) most[of_[r]] = std::max(most[of_[r]], std::abs(values[r]));
  }
  reduce(most, MPI_MAX);
  std::vector<double> squares(count_, 0.0);
  for (int r = 0; r < rows(); ++r) {
    if (of_[r] >= 0 && values[r] != 0)
      squares[of_[r]] += std::pow(values[r] / most[of_[r]] * factors_[r], 2);
  }
  sum(squares);
  std::vector<Size> found(count_);
  for (int g = 0; g < count_; ++g) found[g] = {most[g] * std::sqrt(squares[g]), most[g]};
  return found;
}

}  // namespace HiSchur
