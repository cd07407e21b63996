#include "field/DenseRows.hpp"

#include <Teuchos_config.h>

#include <algorithm>

#include "core/Text.hpp"

// Teuchos::LAPACK has only the routines for all eigenvectors, which take several times as long.
extern "C" void F77_BLAS_MANGLE(dsyevr, DSYEVR)(
    const char* job, const char* range, const char* triangle, const int* n, double* matrix,
    const int* stride, const double* low, const double* high, const int* first, const int* last,
    const double* tolerance, int* found, double* values, double* vectors, const int* vectorStride,
    int* support, double* work, const int* workSize, int* integers, const int* integerSize,
    int* info, std::size_t jobLength, std::size_t rangeLength, std::size_t triangleLength);

namespace HiSchur {

Eigenpairs largestEigenpairs(DenseRows matrix, int count) {
  const int n = matrix.rows();
  const int first = n - count + 1;
  const int workSize = 70 * n;
  const int integerSize = 10 * n;
  const double unused = 0;
  const double tolerance = 1e-300;
  Eigenpairs pairs = {std::vector<double>(n), DenseRows(count, n)};
  std::vector<double> work(workSize);
  std::vector<int> integers(integerSize);
  std::vector<int> support(2 * n);
  int found = 0;
  int info = 0;
  F77_BLAS_MANGLE(dsyevr, DSYEVR)
  ("V", "I", "L", &n, matrix.data(), &n, &unused, &unused, &first, &n, &tolerance, &found,
   pairs.values.data(), pairs.vectors.data(), &n, support.data(), work.data(), &workSize,
   integers.data(), &integerSize, &info, 1, 1, 1);
  if (info != 0 || found != count) {
    fail("LAPACK found no eigenvectors of the covariance (code ", info,
         "). Check the scale of the weights and of the correlation.");
  }
  pairs.values.resize(count);
  std::reverse(pairs.values.begin(), pairs.values.end());
  for (int i = 0; i < count / 2; ++i)
    std::swap_ranges(pairs.vectors[i], pairs.vectors[i] + n, pairs.vectors[count - 1 - i]);
  return pairs;
}

}  // namespace HiSchur
