#pragma once

#include "chaos/IndexList.hpp"
#include "field/FieldModes.hpp"

namespace HiSchur {

/// The inside of a RandomField.
struct FieldState {
  static const FieldState& of(const RandomField& field) { return *field.state_; }

  /// A field whose modes are known. Collective.
  static RandomField fieldOf(const FieldSettings& settings, FieldModes modes) {
    return RandomField(std::make_shared<FieldState>(settings, std::move(modes)));
  }

  /// Collective.
  FieldState(FieldSettings given, FieldModes found);

  /// Throws an Error unless `families` are the polynomials of the field's variables.
  void requireFamilies(const Families& families) const;

  /// k_term, for a polynomial whose squared norm is `norm`.
  Teuchos::RCP<Vector> coefficient(const Powers& term, double norm) const;

  /// What each mode adds to the variance of ln k, on average over the domain.
  std::vector<double> meanSquares() const;
  /// The factor g of each variable in ln k, as [point][variable].
  std::vector<double> shifts() const;
  double varianceLeftOut() const;

  FieldSettings settings;
  FieldModes modes;
  /// The modes as the coefficient uses them: scaled at each point, if it preserves the variance.
  Teuchos::RCP<const MultiVector> shapes;
  /// What multiplies shape d and its variable in k / mean, or in its logarithm.
  std::vector<double> amplitudes;
  /// E[k] at each point, if it is lognormal.
  std::vector<double> expectation;
  std::vector<std::string> warnings;
};

}  // namespace HiSchur
