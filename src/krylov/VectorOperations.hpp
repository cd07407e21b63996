#pragma once

/// \file
/// The vector kernels on the first column of MultiVectors. Those with a result are collective.

#include "HiSchur_Types.hpp"

namespace HiSchur {

double innerProduct(const MultiVector& x, const MultiVector& y);

/// Whether all bits of x are zero.
bool isZero(const MultiVector& x);

/// Safe from overflow and underflow.
double euclideanNorm(const MultiVector& x);

/// y += alpha x
void addScaled(double alpha, const MultiVector& x, MultiVector& y);

/// The same, returning the new norm of y.
double addAndMeasure(double alpha, const MultiVector& x, MultiVector& y);

/// x += alpha p, then p = z + beta p.
void advanceDirection(double alpha, double beta, const MultiVector& z, MultiVector& p,
                      MultiVector& x);

void copyColumn(const MultiVector& from, MultiVector& to);

}  // namespace HiSchur
