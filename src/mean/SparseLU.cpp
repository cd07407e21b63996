#include "mean/SparseLU.hpp"

#include <Amesos2_KLU2_FunctionMap.hpp>
#include <algorithm>
#include <climits>
#include <cmath>
#include <optional>

#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// Appends the off-diagonal entries of column `k` of one of KLU2's factors, sorted, as a row.
/// (klu_extract would do this, but does not compile.) `entries` is its work space.
void appendKluColumn(void* storage, const int* starts, const int* lengths, int k,
                     std::vector<std::pair<int, double>>& entries, SparseRows& rows) {
  using Unit = double;  // GET_POINTER needs these three names
  using Entry = double;
  using Int = int;
  Int* indices = nullptr;
  Entry* values = nullptr;
  Int length = 0;
  GET_POINTER(static_cast<Unit*>(storage), starts, lengths, indices, values, k, length);
  entries.resize(length);
  for (int p = 0; p < length; ++p) entries[p] = {indices[p], values[p]};
  std::sort(entries.begin(), entries.end());
  for (const auto& [index, value] : entries) rows.add(index, value);
}

/// x = before^T lower^-T upper^-T after^T x, for the factors that SparseLU::factors() returns.
void solveWithTransposes(const TriangularFactors& f, double* x, std::vector<double>& y) {
  const int n = f.lower.rows();
  y.resize(n);
  const auto eliminate = [&](const SparseRows& factor, int k, std::size_t end) {
    for (std::size_t p = factor.start[k]; p < end; ++p)
      y[factor.columns[p]] -= factor.values[p] * y[k];
  };
  for (int k = 0; k < n; ++k) y[f.after.columns[k]] = f.after.values[k] * x[k];
  for (int k = 0; k < n; ++k) eliminate(f.upper, k, f.upper.start[k + 1]);
  for (int k = n - 1; k >= 0; --k) {
    const std::size_t diagonal = f.lower.start[k + 1] - 1;
    y[k] /= f.lower.values[diagonal];
    eliminate(f.lower, k, diagonal);
  }
  for (int k = 0; k < n; ++k) x[f.before.columns[k]] = y[k];
}

/// `order`, with each row that lacks a diagonal entry moved behind those of its neighbours that
/// have one. Eliminating them gives it a pivot; a pivot from another row would wreck the order's
/// sparsity. Empty if there is no such row.
std::vector<int> withZerosDelayed(const SparseRows& A, const int* order) {
  const int n = A.rows();
  std::vector<int> place(n);
  std::vector<bool> hasDiagonal(n, false);
  for (int r = 0; r < n; ++r) {
    place[order[r]] = r;
    for (std::size_t p = A.start[r]; p < A.start[r + 1]; ++p) {
      if (A.columns[p] == r && std::abs(A.values[p]) > 0) hasDiagonal[r] = true;
    }
  }
  if (std::count(hasDiagonal.begin(), hasDiagonal.end(), false) == 0) return {};
  std::vector<std::pair<int, bool>> turn(n);
  for (int r = 0; r < n; ++r) {
    turn[r] = {place[r], !hasDiagonal[r]};
    for (std::size_t p = A.start[r]; p < A.start[r + 1] && !hasDiagonal[r]; ++p) {
      if (hasDiagonal[A.columns[p]]) turn[r].first = std::max(turn[r].first, place[A.columns[p]]);
    }
  }
  std::vector<int> delayed(order, order + n);
  std::stable_sort(delayed.begin(), delayed.end(), [&](int a, int b) { return turn[a] < turn[b]; });
  return delayed;
}

}  // namespace

struct SparseLU::Klu {
  ~Klu() {
    ::KLU2::klu_free_numeric<double, int>(&numeric, &common);
    ::KLU2::klu_free_symbolic<double, int>(&symbolic, &common);
  }

  int n = 0;
  ::KLU2::klu_common<double, int> common = {};
  ::KLU2::klu_symbolic<double, int>* symbolic = nullptr;
  ::KLU2::klu_numeric<double, int>* numeric = nullptr;
  /// Made by the first transposed solve.
  std::optional<TriangularFactors> copy;
  std::vector<double> work;
};

// KLU2 reads columns, so it sees the transpose: R^-1 P A^T Q = L U.
SparseLU::SparseLU(SparseRows matrix, bool diagonalPivots) : klu_(std::make_unique<Klu>()) {
  Klu& k = *klu_;
  k.n = matrix.rows();
  ::KLU2::klu_defaults<double, int>(&k.common);
  k.common.btf = 0;  // one block, so that L and U are all there is
  if (diagonalPivots) {
    k.common.tol = 1e-300;
    k.common.scale = 0;
  }
  if (matrix.columns.empty()) return;
  if (matrix.columns.size() <= INT_MAX) {
    std::vector<int> start(matrix.start.begin(), matrix.start.end());
    k.symbolic =
        ::KLU2::klu_analyze<double, int>(k.n, start.data(), matrix.columns.data(), &k.common);
    std::vector<int> order;
    if (k.symbolic != nullptr) order = withZerosDelayed(matrix, k.symbolic->Q);
    if (!order.empty()) {
      ::KLU2::klu_free_symbolic<double, int>(&k.symbolic, &k.common);
      k.symbolic = ::KLU2::klu_analyze_given<double, int>(k.n, start.data(), matrix.columns.data(),
                                                          order.data(), order.data(), &k.common);
    }
    if (k.symbolic != nullptr) {
      k.numeric = ::KLU2::klu_factor<double, int>(start.data(), matrix.columns.data(),
                                                  matrix.values.data(), k.symbolic, &k.common);
    }
    if (k.common.status >= KLU_OK) return;
  }
  fail("A matrix of ", k.n,
       " rows is too large for KLU2. Take an iterative method in the place of the setting that "
       "asks for this factorisation.");
}

SparseLU::~SparseLU() = default;

std::pair<double, double> SparseLU::estimate(SparseRows matrix) {
  Klu k;
  ::KLU2::klu_defaults<double, int>(&k.common);
  k.common.btf = 0;
  if (matrix.columns.empty()) return {0, 0};
  std::vector<int> start(matrix.start.begin(), matrix.start.end());
  k.symbolic = ::KLU2::klu_analyze<double, int>(matrix.rows(), start.data(), matrix.columns.data(),
                                                &k.common);
  if (k.symbolic == nullptr) return {INFINITY, INFINITY};
  return {k.symbolic->lnz + k.symbolic->unz, k.symbolic->est_flops};
}

bool SparseLU::isSingular() const { return klu_->numeric == nullptr; }

void SparseLU::solve(double* vectors, int count, bool transposed) const {
  Klu& k = *klu_;
  if (transposed) {
    // klu_solve is avoided, since GCC 12 at -O2 miscompiles its updates through KLU2's packed
    // columns.
    if (!k.copy) k.copy = factors();
    for (int j = 0; j < count; ++j)
      solveWithTransposes(*k.copy, vectors + static_cast<std::size_t>(j) * k.n, k.work);
  } else {
    ::KLU2::klu_tsolve<double, int>(k.symbolic, k.numeric, k.n, count, vectors, &k.common);
  }
}

// A^-1 = P^T R^-1 L^-T U^-T Q^T, and the columns of U and L are the rows of U^T and L^T.
TriangularFactors SparseLU::factors() const {
  const auto& lu = *klu_->numeric;
  TriangularFactors f;
  f.lower.reserve(lu.unz);
  f.upper.reserve(lu.lnz);
  std::vector<std::pair<int, double>> column;
  for (int k = 0; k < klu_->n; ++k) {
    if (klu_->n > 1) {
      appendKluColumn(lu.LUbx[0], lu.Uip, lu.Ulen, k, column, f.lower);
      appendKluColumn(lu.LUbx[0], lu.Lip, lu.Llen, k, column, f.upper);
    }
    f.lower.add(k, static_cast<const double*>(lu.Udiag)[k]);
    f.before.add(klu_->symbolic->Q[k], 1.0);
    f.after.add(lu.Pinv[k], lu.Rs != nullptr ? 1 / lu.Rs[lu.Pinv[k]] : 1.0);
    for (SparseRows* rows : {&f.before, &f.lower, &f.upper, &f.after}) rows->endRow();
  }
  return f;
}

}  // namespace HiSchur
