#include "support/Dense.hpp"

#include <Teuchos_LAPACK.hpp>
#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace HiSchur::Testing {

double uniform(std::mt19937& random) { return std::ldexp(static_cast<double>(random()), -32); }

Dense randomDense(int rows, int columns, unsigned seed) {
  std::mt19937 random(seed);
  Dense a(rows, columns);
  for (int c = 0; c < columns; ++c) {
    for (int r = 0; r < rows; ++r) a(r, c) = 2 * uniform(random) - 1;
  }
  return a;
}

Dense identity(int size) {
  Dense a(size, size);
  for (int r = 0; r < size; ++r) a(r, r) = 1;
  return a;
}

Dense operator*(const Dense& a, const Dense& b) {
  Dense c(a.numRows(), b.numCols());
  if (c.multiply(Teuchos::NO_TRANS, Teuchos::NO_TRANS, 1.0, a, b, 0.0) != 0) {
    throw std::logic_error("The factors of a dense product do not fit.");
  }
  return c;
}

Dense operator*(double factor, const Dense& a) {
  Dense scaled(a);
  scaled *= factor;
  return scaled;
}

Dense operator+(const Dense& a, const Dense& b) {
  Dense sum(a);
  sum += b;
  return sum;
}

Dense operator-(const Dense& a, const Dense& b) { return a + (-1.0) * b; }

Dense transposed(const Dense& a) { return {a, Teuchos::TRANS}; }

Dense solved(const Dense& a, const Dense& b) {
  Dense factors(Teuchos::Copy, a);
  Dense x(Teuchos::Copy, b);
  Indices pivots(a.numRows());
  int info = 0;
  Teuchos::LAPACK<int, double>().GESV(a.numRows(), b.numCols(), factors.values(), factors.stride(),
                                      pivots.data(), x.values(), x.stride(), &info);
  if (info != 0) throw std::logic_error("A reference matrix is singular.");
  return x;
}

Dense inverse(const Dense& a) { return solved(a, identity(a.numRows())); }

void addKronecker(const Dense& g, const Dense& k, Dense& sum) {
  const int n = k.numRows();
  for (int q = 0; q < g.numCols(); ++q) {
    for (int p = 0; p < g.numRows(); ++p) {
      if (g(p, q) == 0) continue;
      for (int c = 0; c < n; ++c) {
        for (int r = 0; r < n; ++r) sum(p * n + r, q * n + c) += g(p, q) * k(r, c);
      }
    }
  }
}

Dense block(const Dense& a, const Indices& rows, const Indices& columns) {
  Dense part(static_cast<int>(rows.size()), static_cast<int>(columns.size()));
  for (int c = 0; c < part.numCols(); ++c) {
    for (int r = 0; r < part.numRows(); ++r) part(r, c) = a(rows[r], columns[c]);
  }
  return part;
}

void setBlock(Dense& a, const Indices& rows, const Indices& columns, const Dense& values) {
  for (int c = 0; c < values.numCols(); ++c) {
    for (int r = 0; r < values.numRows(); ++r) a(rows[r], columns[c]) = values(r, c);
  }
}

Indices firstIndices(int size) {
  Indices indices(size);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

double relativeError(const Dense& actual, const Dense& expected) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (actual.numRows() != expected.numRows() || actual.numCols() != expected.numCols()) {
    return infinity;
  }
  double error = 0;
  double largest = 0;
  for (int c = 0; c < actual.numCols(); ++c) {
    for (int r = 0; r < actual.numRows(); ++r) {
      const double difference = std::abs(actual(r, c) - expected(r, c));
      if (std::isnan(difference)) return infinity;
      error = std::max(error, difference);
      largest = std::max(largest, std::abs(expected(r, c)));
    }
  }
  return error == 0 ? 0 : error / largest;
}

double relativeResidual(const Dense& a, const Dense& x, const Dense& b) {
  const Dense residual = b - a * x;
  const Indices rows = firstIndices(b.numRows());
  double worst = 0;
  for (int c = 0; c < b.numCols(); ++c) {
    const double ratio =
        block(residual, rows, {c}).normFrobenius() / block(b, rows, {c}).normFrobenius();
    if (std::isnan(ratio)) return std::numeric_limits<double>::infinity();
    worst = std::max(worst, ratio);
  }
  return worst;
}

}  // namespace HiSchur::Testing
