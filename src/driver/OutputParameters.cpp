#include "driver/OutputParameters.hpp"

#include <algorithm>
#include <climits>

#include "core/Parameters.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// Reads "1, 2", "1 2", "[1, 2]" and Teuchos' "{1, 2}".
std::vector<double> listedNumbers(const Teuchos::ParameterList& output, const std::string& name) {
  std::string text = output.get<std::string>(name);
  const auto separates = [](char c) {
    return std::string_view(",{}[]").find(c) != std::string::npos;
  };
  std::replace_if(text.begin(), text.end(), separates, ' ');
  std::istringstream words(text);
  std::vector<double> numbers;
  for (std::string word; words >> word;) {
    numbers.push_back(Teuchos::any_cast<double>(
        converted(Teuchos::any(word), Teuchos::any(0.0), "Output/" + name)));
  }
  return numbers;
}

}  // namespace

Teuchos::ParameterList validOutputParameters() {
  Teuchos::ParameterList valid("Output");
  valid.set("Write Fields", true, "False writes summary.json only.");
  valid.set("Write VTK", true, "Diffusion: writes the mesh and all statistics to solution.vtk.");
  valid.set("Error Estimate", false, "Estimates the error that the basis causes.");
  valid.set("Variance", false, "Computes the variance.");
  valid.set("Sobol Indices", false, "Computes each variable's first-order and total Sobol index.");
  valid.set("Point", "",
            "Computes the solution at this xi: one number per variable, as in 0.5, -1. With "
            "Variables, they are physical values.");
  valid.set("Quantiles", "", "Estimates the quantiles for these probabilities, as in 0.05, 0.95.");
  valid.set("Exceedance Thresholds", "",
            "Estimates the probability that the solution is above each of these numbers.");
  declareNumber(valid, "Samples", Sampling().samples, 1, 10000000,
                "The number of random points for quantiles and exceedance probabilities.");
  declareNumber(valid, "Seed", 0, 0, INT_MAX,
                "Chooses the random points, which are the same on any number of ranks.");
  return valid;
}

OutputRequest::OutputRequest(const Teuchos::ParameterList& output)
    : arrays(output.get<bool>("Write Fields")),
      vtk(output.get<bool>("Write VTK")),
      errorEstimate(output.get<bool>("Error Estimate")),
      variance(output.get<bool>("Variance")),
      sobolIndices(output.get<bool>("Sobol Indices")),
      point(listedNumbers(output, "Point")),
      xi(point),
      quantiles(listedNumbers(output, "Quantiles")),
      thresholds(listedNumbers(output, "Exceedance Thresholds")),
      sampling{output.get<int>("Samples"), static_cast<std::uint64_t>(output.get<int>("Seed"))} {
  for (const double p : quantiles) {
    if (p >= 0 && p <= 1) continue;
    fail("Parameter \"Output/Quantiles\" has the value ", p,
         ". Give probabilities from 0 to 1, such as 0.95.");
  }
}

void OutputRequest::requireDimension(int variables) const {
  if (point.empty() || point.size() == static_cast<std::size_t>(variables)) return;
  fail("Parameter \"Output/Point\" has the length ", point.size(), ", but \"Basis/Dimension\" is ",
       variables, ". Give one number for each variable.");
}

}  // namespace HiSchur
