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
  FieldState(const FieldSettings& given, FieldModes found);

  /// Throws an Error unless they are those of its variables.
  void requireFamilies(const Families& families) const;

  /// k_term, for a polynomial whose squared norm is `norm`.
  Teuchos::RCP<Vector> coefficient(const Powers& term, double norm) const;

  FieldSettings settings;
  FieldModes modes;
  /// What multiplies mode d and its variable in k / mean, or in its logarithm.
  std::vector<double> amplitudes;
  /// E[k] at each point, if it is lognormal.
  std::vector<double> expectation;
  std::vector<std::string> warnings;
};

}  // namespace HiSchur
