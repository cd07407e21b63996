#pragma once

#include "model/Expansion.hpp"
#include "model/PointwiseModel.hpp"

namespace HiSchur {

/// The checked system for a coefficient, which the text names in a message. Collective.
using SystemFor = std::function<LinearSystem(const Vector& k, const std::string& which)>;

/// The code is affine in the coefficient, but its entries depend on too many points to probe.
struct NotPointwise : Error {
  using Error::Error;
};

/// The coefficient to probe around, and `width` numbers for each of its points. The points that are
/// found get those numbers as their shifts.
struct ProbedField {
  Teuchos::RCP<const Vector> mean;
  std::vector<double> shifts;
  std::size_t width;
};

/// Finds each point's matrix and load from whole assemblies, and proves them with a fresh one.
/// `tolerance` is the misfit that the user accepts. Throws an Error if the code is not affine, and
/// NotPointwise if it is not that. Collective.
PointwiseSystem probe(const ProbedField& field, const Families& families,
                      const SystemFor& systemFor, double tolerance);

/// The misfit of `expansion` for the `values` of its terms, against the system for `fresh`. Throws
/// an Error if that is above `tolerance`. Collective.
double requireAffine(Expansion& expansion, const std::vector<double>& values, Vector& fresh,
                     const SystemFor& systemFor, double tolerance);

}  // namespace HiSchur
