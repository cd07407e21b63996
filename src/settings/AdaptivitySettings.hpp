#pragma once

/// \file
/// The "Adaptivity" sublist.

#include <Teuchos_ParameterList.hpp>

namespace HiSchur {

/// The relative errors that an adaptive solve is to reach. A zero asks for nothing.
struct Tolerances {
  /// "Tolerance", in the energy norm.
  double energy = 0;
  /// "Statistics Tolerance"
  double statistics = 0;
  /// Whether the statistics tolerance holds for the components even if there are quantities.
  bool alsoComponents = false;

  bool any() const { return energy > 0 || statistics > 0; }

  /// What the statistics of the components must meet. The energy norm alone may hide a component,
  /// so it brings a tolerance of ten times its own with it.
  double ofComponents(bool hasQuantities) const;
  /// The smallest tolerance that a model must serve, or 0 if none is asked for.
  double strictest() const;
  /// What the statistics of quantities must meet.
  double ofQuantities() const { return statistics > 0 ? statistics : energy; }
};

struct AdaptivitySettings {
  Tolerances tolerances;
  /// An error of a statistic below this is always accepted.
  double absoluteTolerance = 0;
  /// With 0, only the memory limits the basis.
  int mostBlocks = 0;
  double bulkFraction = 0;
};

/// With defaults and documentation.
Teuchos::ParameterList validAdaptivityParameters();

/// `checked` is validated.
AdaptivitySettings readAdaptivitySettings(const Teuchos::ParameterList& checked);

}  // namespace HiSchur
