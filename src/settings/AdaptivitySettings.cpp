#include "settings/AdaptivitySettings.hpp"

#include <climits>

#include "core/Parameters.hpp"

namespace HiSchur {

Teuchos::ParameterList validAdaptivityParameters() {
  Teuchos::ParameterList valid("Adaptivity");
  declareNumber(
      valid, "Tolerance", 0.0, 0.0, 1.0,
      "The relative error estimate to reach by adding polynomials to the basis. 0 is off.");
  declareNumber(valid, "Maximum Blocks", 0, 0, INT_MAX,
                "The most polynomials to grow to. 0 takes what memory allows.");
  declareNumber(
      valid, "Bulk Fraction", 0.9, 0.01, 1.0,
      "Each step adds the fewest polynomials that hold this share of the squared estimate.");
  return valid;
}

AdaptivitySettings readAdaptivitySettings(const Teuchos::ParameterList& checked) {
  return {checked.get<double>("Tolerance"), checked.get<int>("Maximum Blocks"),
          checked.get<double>("Bulk Fraction")};
}

}  // namespace HiSchur
