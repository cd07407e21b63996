#pragma once

#include <cmath>
#include <exception>

#include "HiSchur_Types.hpp"
#include "core/Collective.hpp"

namespace HiSchur {

/// A preconditioner that stops all ranks when the monitor throws on some, at no cost in messages.
///
/// The rank holds the exception and keeps step, but its part of M r is NaN from then on. The next
/// inner product takes that to all ranks, and the Krylov method stops. A rank without rows cannot
/// signal, so the method then runs to its end.
class MonitorGuard : public Operator {
 public:
  explicit MonitorGuard(const Operator& preconditioner) : preconditioner_(preconditioner) {}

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
    preconditioner_.apply(X, Y, mode, alpha, beta);
    if (held_) Y.putScalar(NAN);
  }
  bool hasTransposeApply() const override { return preconditioner_.hasTransposeApply(); }
  Teuchos::RCP<const Map> getDomainMap() const override { return preconditioner_.getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return preconditioner_.getRangeMap(); }

 private:
  const Operator& preconditioner_;
  std::exception_ptr held_;
};

}  // namespace HiSchur
