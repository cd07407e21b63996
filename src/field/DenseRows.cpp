#include "field/DenseRows.hpp"

#include <Teuchos_config.h>

#include <algorithm>
#include <optional>

#include "core/Text.hpp"

// Teuchos::LAPACK has only the routines for all eigenvectors, which take several times as long.
extern "C" void F77_BLAS_MANGLE(dsyevr, DSYEVR)(
    const char* job, const char* range, const char* triangle, const int* n, double* matrix,
    const int* stride, const double* low, const double* high, const int* first, const int* last,
    const double* tolerance, int* found, double* values, double* vectors, const int* vectorStride,
    int* support, double* work, const int* workSize, int* integers, const int* integerSize,
    int* info, std::size_t jobLength, std::size_t rangeLength, std::size_t triangleLength);

namespace HiSchur {

namespace {

/// The `wanted` largest in ascending order, or nothing if LAPACK fails.
std::optional<Eigenpairs> lastEigenpairs(DenseRows& matrix, int wanted) {
  const int n = matrix.rows();
  const int first = n - wanted + 1;
  const int workSize = 70 * n;
  const int integerSize = 10 * n;
  const double unused = 0;
  const double tolerance = 1e-300;
  // Among equal eigenvalues it may find more than it was asked for.
  Eigenpairs pairs = {std::vector<double>(n), DenseRows(n, n)};
  std::vector<double> work(workSize);
  std::vector<int> integers(integerSize);
  std::vector<int> support(2 * n);
  int found = 0;
  int info = 0;
  F77_BLAS_MANGLE(dsyevr, DSYEVR)
  ("V", wanted == n ? "A" : "I", "L", &n, matrix.data(), &n, &unused, &unused, &first, &n,
   &tolerance, &found, pairs.values.data(), pairs.vectors.data(), &n, support.data(), work.data(),
   &workSize, integers.data(), &integerSize, &info, 1, 1, 1);
  if (info != 0 || found != wanted) return std::nullopt;
  pairs.values.resize(wanted);
  return pairs;
}

}  // namespace

Eigenpairs largestEigenpairs(DenseRows matrix, int count) {
  const int n = matrix.rows();
  DenseRows copy(n, n);
  std::copy_n(matrix.data(), matrix.size(), copy.data());
  std::optional<Eigenpairs> found = lastEigenpairs(copy, count);
  // LAPACK's bisection fails if the wanted eigenvalues end inside a cluster, as they do for a very
  // short correlation. All eigenpairs are computed then.
  if (!found) found = lastEigenpairs(matrix, n);
  if (!found) {
    fail(
        "LAPACK found no eigenvectors of the covariance. Check the scale of the weights and of "
        "the correlation.");
  }
  Eigenpairs pairs = {{found->values.rbegin(), found->values.rbegin() + count},
                      DenseRows(count, n)};
  const int last = static_cast<int>(found->values.size()) - 1;
  for (int i = 0; i < count; ++i) std::copy_n(found->vectors[last - i], n, pairs.vectors[i]);
  return pairs;
}

}  // namespace HiSchur
