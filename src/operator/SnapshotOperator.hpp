#pragma once

#include "core/ColumnApply.hpp"
#include "core/Stopwatch.hpp"
#include "operator/Snapshot.hpp"

namespace HiSchur {

/// A snapshot as a Tpetra operator on stochastic vectors.
class SnapshotOperator : public Operator {
 public:
  explicit SnapshotOperator(SharedSnapshot snapshot) : snapshot_(std::move(snapshot)) {}

  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    const Space& space = snapshot_->space();
    const std::size_t stride = space.levels().blocks();
    columns_.fused(*space.map(), X, Y, alpha, beta,
                   [&](const double* x, double* y, double a, double b) {
                     applying_.time([&] {
                       snapshot_->multiply(space.wholeProduct(), modeOf(mode), a, {x, stride}, b,
                                           {y, stride}, {y, stride});
                     });
                   });
  }

  /// y = A x in single precision. Returns this rank's part of x . y.
  double applySingle(const float* x, float* y) const {
    const std::size_t stride = snapshot_->space().levels().blocks();
    double dot = 0;
    applying_.time([&] {
      dot = snapshot_->multiply<float>(snapshot_->space().wholeProduct(), Mode::Plain, 1,
                                       {x, stride}, 0, {}, {y, stride}, {x, stride});
    });
    return dot;
  }

  const Snapshot& snapshot() const { return *snapshot_; }
  bool hasTransposeApply() const override { return true; }
  Teuchos::RCP<const Map> getDomainMap() const override { return snapshot_->space().map(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }

 private:
  SharedSnapshot snapshot_;
  mutable ColumnApply columns_;
  /// Teuchos copies a timer's name at each start, and a name this short needs no allocation.
  mutable Stopwatch applying_{"A x"};
};

}  // namespace HiSchur
