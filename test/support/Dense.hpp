#pragma once

/// \file
/// Dense algebra for reference answers. Every rank holds the whole of each matrix.

#include <Teuchos_SerialDenseMatrix.hpp>
#include <random>
#include <vector>

namespace HiSchur::Testing {

using Dense = Teuchos::SerialDenseMatrix<int, double>;
using Indices = std::vector<int>;

/// Uniform on [0, 1), and the same with every standard library.
double uniform(std::mt19937& random);

/// Entries are uniform on [-1, 1).
Dense randomDense(int rows, int columns, unsigned seed);
Dense identity(int size);

Dense operator*(const Dense& a, const Dense& b);
Dense operator*(double factor, const Dense& a);
Dense operator+(const Dense& a, const Dense& b);
Dense operator-(const Dense& a, const Dense& b);
Dense transposed(const Dense& a);

/// The X of A X = B, by LU with pivoting.
Dense solved(const Dense& a, const Dense& b);
Dense inverse(const Dense& a);

/// sum += g (x) k.
void addKronecker(const Dense& g, const Dense& k, Dense& sum);

Dense block(const Dense& a, const Indices& rows, const Indices& columns);
void setBlock(Dense& a, const Indices& rows, const Indices& columns, const Dense& values);

/// 0, 1, ..., size - 1.
Indices firstIndices(int size);

/// The largest difference over the largest expected entry. Infinite if `actual` holds a NaN or has
/// another shape.
double relativeError(const Dense& actual, const Dense& expected);

/// The largest ||b - A x|| / ||b|| of any column.
double relativeResidual(const Dense& a, const Dense& x, const Dense& b);

}  // namespace HiSchur::Testing
