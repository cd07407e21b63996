#include "solver/VectorOperations.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Threads.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {
namespace {

/// The sum of work(first, count) over the threads' shares of the entries of x.
template <class Work>
double overEntries(const MultiVector& x, const Work& work) {
  return sumOverThreads(
      std::size_t{0}, x.getLocalLength(),
      [&](std::size_t first, std::size_t last, int) { return work(first, last - first); });
}

double addAndSquareHere(double alpha, const MultiVector& x, MultiVector& y) {
  const double* from = readColumn(x, 0);
  double* to = writeColumn(y, 0);
  return overEntries(x, [&](std::size_t i, std::size_t n) {
    return kernels().addAndSquare(alpha, from + i, to + i, n);
  });
}

}  // namespace

double innerProduct(const MultiVector& x, const MultiVector& y) {
  const double* a = readColumn(x, 0);
  const double* b = readColumn(y, 0);
  return sumOverRanks(*x.getMap()->getComm(), overEntries(x, [&](std::size_t i, std::size_t n) {
    return kernels().dot(a + i, b + i, n);
  }));
}

double euclideanNorm(const MultiVector& x) {
  const double squares = innerProduct(x, x);
  if (std::isnan(squares) || (squares > 1e-280 && squares < 1e280)) return std::sqrt(squares);
  const Comm& comm = *x.getMap()->getComm();
  const double* a = readColumn(x, 0);
  const std::size_t n = x.getLocalLength();
  double largest = 0;
  if (std::any_of(a, a + n, [](double value) { return value != 0; })) {
    for (std::size_t i = 0; i < n; ++i) largest = std::max(largest, std::abs(a[i]));
  }
  largest = maxOverRanks(comm, largest);
  if (largest == 0 || std::isinf(largest)) return largest;
  double scaled = 0;
  for (std::size_t i = 0; i < n; ++i) scaled += (a[i] / largest) * (a[i] / largest);
  return largest * std::sqrt(sumOverRanks(comm, scaled));
}

void addScaled(double alpha, const MultiVector& x, MultiVector& y) {
  addAndSquareHere(alpha, x, y);
}

double addAndMeasure(double alpha, const MultiVector& x, MultiVector& y) {
  return std::sqrt(sumOverRanks(*x.getMap()->getComm(), addAndSquareHere(alpha, x, y)));
}

void advanceDirection(double alpha, double beta, const MultiVector& z, MultiVector& p,
                      MultiVector& x) {
  const double* zs = readColumn(z, 0);
  double* ps = writeColumn(p, 0);
  double* xs = writeColumn(x, 0);
  overEntries(z, [&](std::size_t i, std::size_t n) {
    kernels().advance(alpha, beta, zs + i, ps + i, xs + i, n);
    return 0.0;
  });
}

void copyColumn(const MultiVector& from, MultiVector& to) {
  std::copy_n(readColumn(from, 0), from.getLocalLength(), writeColumn(to, 0));
}

}  // namespace HiSchur
