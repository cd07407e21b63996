#pragma once

#include <optional>
#include <vector>

#include "core/HostData.hpp"
#include "solver/VectorPool.hpp"

namespace HiSchur {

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
class ScaledOperator : public Operator {
 public:
  ScaledOperator(const Operator& op, double sign, RowFactors rows, int spatialRows,
                 std::vector<int> zeroRows, VectorPool& pool)
      : op_(op),
        sign_(sign),
        rows_(std::move(rows)),
        spatialRows_(spatialRows),
        zeroRows_(std::move(zeroRows)),
        pool_(pool) {}

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    if (!rows_ && zeroRows_.empty()) return op_.apply(X, Y, mode, sign_ * alpha, beta);
    for (std::size_t c = 0; c < X.getNumVectors(); ++c) {
      Teuchos::RCP<const MultiVector> x = X.getVector(c);
      const Teuchos::RCP<MultiVector> y = Y.getVectorNonConst(c);
      const auto result = beta == 0 ? y : pool_.take(getRangeMap());
      if (rows_) {
        const auto scaled = pool_.take(getDomainMap());
        scaleRows(1, rows_, *x, *scaled);
        x = scaled;
      }
      op_.apply(*x, *result, mode, sign_ * alpha);
      if (rows_) scaleRows(1, rows_, *result, *result);
      const std::size_t width = zeroRows_.empty() ? 0 : Y.getLocalLength() / spatialRows_;
      double* values = writeColumn(*result, 0);
      for (const int r : zeroRows_) std::fill_n(values + r * width, width, 0.0);
      if (beta != 0) y->update(1, *result, beta);
    }
  }

  bool hasTransposeApply() const override { return op_.hasTransposeApply(); }
  Teuchos::RCP<const Map> getDomainMap() const override { return op_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return op_.getRangeMap(); }

 private:
  const Operator& op_;
  double sign_;
  RowFactors rows_;
  int spatialRows_;
  std::vector<int> zeroRows_;
  VectorPool& pool_;
};

}  // namespace HiSchur
