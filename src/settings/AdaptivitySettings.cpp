#include "settings/AdaptivitySettings.hpp"

#include <algorithm>
#include <climits>

#include "core/Parameters.hpp"
#include "core/Text.hpp"

namespace HiSchur {

double Tolerances::ofComponents(bool hasQuantities) const {
  const double asked = hasQuantities && !alsoComponents ? 0 : statistics;
  if (energy == 0) return asked;
  // A deviation that is wrong by half or more says nothing, whatever the tolerance.
  return std::min(10 * energy, asked > 0 ? asked : 0.5);
}

double Tolerances::strictest() const {
  return std::min(ofComponents(false), energy > 0 ? energy : 1);
}

Teuchos::ParameterList validAdaptivityParameters() {
  Teuchos::ParameterList valid("Adaptivity");
  declareNumber(valid, "Statistics Tolerance", 0.0, 0.0, 1.0,
                "Polynomials are added until the mean and the standard deviation of every "
                "component, or of every quantity if there are any, have this relative error. 0 is "
                "off.");
  declareNumber(valid, "Absolute Tolerance", 0.0, 0.0, 1e300,
                "An error of a mean or of a standard deviation below this is always accepted. It "
                "has the units of the solution, or of the quantities.");
  declareNumber(valid, "Tolerance", 0.0, 0.0, 1.0,
                "Polynomials are added until the relative error in the energy norm is this, and "
                "that of every component's statistics at most ten times this. 0 is off.");
  declareNumber(valid, "Maximum Blocks", 0, 0, INT_MAX,
                "The most polynomials to grow to. 0 takes what memory allows.");
  declareNumber(
      valid, "Bulk Fraction", 0.9, 0.01, 1.0,
      "Each step adds the fewest polynomials that hold this share of the squared estimate.");
  return valid;
}

AdaptivitySettings readAdaptivitySettings(const Teuchos::ParameterList& checked) {
  const AdaptivitySettings settings = {
      {checked.get<double>("Tolerance"), checked.get<double>("Statistics Tolerance")},
      checked.get<double>("Absolute Tolerance"),
      checked.get<int>("Maximum Blocks"),
      checked.get<double>("Bulk Fraction")};
  if (settings.absoluteTolerance > 0 && !settings.tolerances.any()) {
    fail(
        "\"Adaptivity/Absolute Tolerance\" only adds to a relative tolerance. Set "
        "\"Adaptivity/Statistics Tolerance\" too, such as to 1e-3.");
  }
  return settings;
}

}  // namespace HiSchur
