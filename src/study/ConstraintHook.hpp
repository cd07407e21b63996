#pragma once

#include "HiSchur_Study.hpp"

namespace HiSchur {

/// StudyOptions::constrain, which is u -> L u + g. The mean takes all of that, and the other
/// coefficients take L alone. All calls are collective.
class ConstraintHook {
 public:
  /// `constrain` may be empty. Throws an Error unless it is affine.
  ConstraintHook(std::function<void(Vector&)> constrain, const Teuchos::RCP<const Map>& rows);

  /// The first coefficient is the mean.
  Teuchos::RCP<const MultiVector> applied(
      const Teuchos::RCP<const MultiVector>& coefficients) const;

  /// Whether the constraints set any unknown that `weights` gives a weight.
  bool affects(const Vector& weights) const;

 private:
  void call(Vector& u) const;
  void applyLinearPart(Vector& u) const;

  std::function<void(Vector&)> constrain_;
  /// g, and what L changes a random vector by.
  Teuchos::RCP<Vector> offset_;
  Teuchos::RCP<Vector> change_;
};

}  // namespace HiSchur
