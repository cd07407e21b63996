#pragma once

#include <exception>
#include <optional>
#include <vector>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "krylov/VectorPool.hpp"

namespace HiSchur {

/// An operator that changes what `inner` does, on the same maps.
class OperatorWrapper : public Operator {
 public:
  explicit OperatorWrapper(const Operator& inner) : inner_(inner) {}

  bool hasTransposeApply() const override { return inner_.hasTransposeApply(); }
  Teuchos::RCP<const Map> getDomainMap() const override { return inner_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return inner_.getRangeMap(); }

 protected:
  const Operator& inner_;
};

/// One factor for all blocks of each spatial row; empty for ones.
using RowFactors = std::optional<std::vector<double>>;

/// to = factor diag(rows) from, for the first column. `from` may be `to`.
inline void scaleRows(double factor, const RowFactors& rows, const MultiVector& from,
                      MultiVector& to) {
  const double* x = readColumn(from, 0);
  double* y = writeColumn(to, 0);
  const std::size_t n = from.getLocalLength();
  const std::size_t width = rows && n > 0 ? n / rows->size() : n;
  for (std::size_t first = 0, r = 0; first < n; first += width, ++r) {
    const double scale = rows ? factor * (*rows)[r] : factor;
    for (std::size_t i = first; i < first + width; ++i) y[i] = scale * x[i];
  }
}

/// sign S op S with S = diag(rows), and then zero in `zeroRows`. With S for the matrix and its
/// inverse for the preconditioner, any Krylov method measures the residual S r.
class ScaledOperator : public OperatorWrapper {
 public:
  ScaledOperator(const Operator& op, double sign, RowFactors rows, int spatialRows,
                 std::vector<int> zeroRows, VectorPool& pool)
      : OperatorWrapper(op),
        sign_(sign),
        rows_(std::move(rows)),
        spatialRows_(spatialRows),
        zeroRows_(std::move(zeroRows)),
        pool_(pool) {}

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (!rows_ && zeroRows_.empty()) return inner_.apply(X, Y, mode, sign_ * alpha, beta);
    for (std::size_t c = 0; c < X.getNumVectors(); ++c) {
      Teuchos::RCP<const MultiVector> x = X.getVector(c);
      const Teuchos::RCP<MultiVector> y = Y.getVectorNonConst(c);
      const auto result = beta == 0 ? y : pool_.take(getRangeMap());
      if (rows_) {
        const auto scaled = pool_.take(getDomainMap());
        scaleRows(1, rows_, *x, *scaled);
        x = scaled;
      }
      inner_.apply(*x, *result, mode, sign_ * alpha);
      if (rows_) scaleRows(1, rows_, *result, *result);
      const std::size_t width = zeroRows_.empty() ? 0 : Y.getLocalLength() / spatialRows_;
      double* values = writeColumn(*result, 0);
      for (const int r : zeroRows_) std::fill_n(values + r * width, width, 0.0);
      if (beta != 0) y->update(1, *result, beta);
    }
  }

 private:
  double sign_;
  RowFactors rows_;
  int spatialRows_;
  std::vector<int> zeroRows_;
  VectorPool& pool_;
};

/// A preconditioner that stops all ranks when the monitor throws on some, without any further
/// message.
///
/// Such a rank keeps the exception and goes on with the others, but its part of M r is NaN from
/// then on. The next inner product takes the NaN to all ranks, and the Krylov method stops. A rank
/// without rows cannot signal in this way, so the method then runs to its end.
class MonitorGuard : public OperatorWrapper {
 public:
  using OperatorWrapper::OperatorWrapper;

  /// Runs `work`, unless it has thrown before.
  template <class Work>
  void run(const Work& work) {
    try {
      if (!held_) work();
    } catch (...) {
      held_ = std::current_exception();
    }
  }

  /// For a method that applies the preconditioner itself, and must then make its result NaN.
  bool hasThrown() const { return held_ != nullptr; }

  /// Throws an Error on all ranks if any holds an exception. Collective.
  void finish() const {
    collectively(*getDomainMap()->getComm(), [&] {
      if (held_) std::rethrow_exception(held_);
    });
  }

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    inner_.apply(X, Y, mode, alpha, beta);
    if (held_) Y.putScalar(NAN);
  }

 private:
  std::exception_ptr held_;
};

}  // namespace HiSchur
