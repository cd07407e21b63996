#pragma once

/// \file
/// Small dense matrices, and their eigenvectors.

#include <cstddef>
#include <vector>

namespace HiSchur {

/// Stored by rows, and zero at first.
class DenseRows {
 public:
  DenseRows(int rows, int columns)
      : columns_(columns), values_(std::size_t(rows) * columns), rows_(rows) {
    for (int i = 0; i < rows; ++i) rows_[i] = values_.data() + std::size_t(i) * columns;
  }
  DenseRows(DenseRows&&) = default;
  DenseRows& operator=(DenseRows&&) = default;

  int rows() const { return static_cast<int>(rows_.size()); }
  int columns() const { return columns_; }
  std::size_t stride() const { return columns_; }
  double* operator[](int row) const { return rows_[row]; }
  /// For a DenseProduct.
  double* const* table() const { return rows_.data(); }
  double* data() { return values_.data(); }
  const double* data() const { return values_.data(); }
  int size() const { return static_cast<int>(values_.size()); }

 private:
  int columns_;
  std::vector<double> values_;
  std::vector<double*> rows_;
};

struct Eigenpairs {
  /// In descending order.
  std::vector<double> values;
  /// One in each row.
  DenseRows vectors;
};

/// The `count` largest of a symmetric matrix, of which the upper triangle is read.
Eigenpairs largestEigenpairs(DenseRows matrix, int count);

}  // namespace HiSchur
