#include "krylov/VectorOperations.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Threads.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {
namespace {

double addAndSquareHere(double alpha, const MultiVector& x, MultiVector& y) {
  const double* from = readColumn(x, 0);
  double* to = writeColumn(y, 0);
  return sumOverEntries(x.getLocalLength(), [&](std::size_t i, std::size_t n) {
    return kernels().addAndSquare(alpha, from + i, to + i, n);
  });
}

/// Compares the bits, which is fastest. Negative zero counts as nonzero.
bool isZero(const double* x, std::size_t n) {
  return 0 == sumOverThreads(std::size_t{0}, n, [&](std::size_t first, std::size_t last, int) {
           static const std::array<double, 512> zeros = {};
           for (; first < last; first += zeros.size()) {
             const std::size_t count = std::min(zeros.size(), last - first);
             if (std::memcmp(x + first, zeros.data(), count * sizeof(double)) != 0) return 1.0;
           }
           return 0.0;
         });
}

}  // namespace

double innerProduct(const MultiVector& x, const MultiVector& y) {
  const double* a = readColumn(x, 0);
  const double* b = readColumn(y, 0);
  return sumOverRanks(*x.getMap()->getComm(),
                      sumOverEntries(x.getLocalLength(), [&](std::size_t i, std::size_t n) {
                        return kernels().dot(a + i, b + i, n);
                      }));
}

bool isZero(const MultiVector& x) {
  return onAllRanks(*x.getMap()->getComm(), isZero(readColumn(x, 0), x.getLocalLength()));
}

double euclideanNorm(const MultiVector& x) {
  const double squares = innerProduct(x, x);
  if (std::isnan(squares) || (squares > 1e-280 && squares < 1e280)) return std::sqrt(squares);
  const Comm& comm = *x.getMap()->getComm();
  const double* a = readColumn(x, 0);
  const std::size_t n = x.getLocalLength();
  double largest = 0;
  if (!isZero(a, n)) {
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
  sumOverEntries(z.getLocalLength(), [&](std::size_t i, std::size_t n) {
    kernels().advance(alpha, beta, zs + i, ps + i, xs + i, n);
    return 0.0;
  });
}

void copyColumn(const MultiVector& from, MultiVector& to) {
  const double* x = readColumn(from, 0);
  double* y = writeColumn(to, 0);
  sumOverEntries(from.getLocalLength(), [&](std::size_t i, std::size_t n) {
    std::copy_n(x + i, n, y + i);
    return 0.0;
  });
}

}  // namespace HiSchur
