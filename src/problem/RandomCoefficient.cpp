#include "problem/RandomCoefficient.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "HiSchur_TripleProduct.hpp"
#include "model/LognormalTerms.hpp"

namespace HiSchur {

int RandomCoefficient::degree(const Teuchos::ParameterList& problem, const BasisPlan& basis) {
  return problem.get<std::string>("Distribution") == "Lognormal" ? 2 * basis.degree() : 1;
}

RandomCoefficient::RandomCoefficient(const Teuchos::ParameterList& problem, const BasisPlan& basis,
                                     const std::vector<double>& points, MultiIndices terms)
    : lognormal_(problem.get<std::string>("Distribution") == "Lognormal"),
      spatialDimension_(problem.get<int>("Spatial Dimension")),
      spread_(problem.get<double>("Coefficient of Variation")),
      g_(basis.dimension()) {
  if (lognormal_) spread_ = std::sqrt(std::log1p(spread_ * spread_));
  const double length = problem.get<double>("Correlation Length");
  modes_ = leadingModes(basis.dimension(), spatialDimension_, length);
  int highest = 0;
  for (const FieldMode& mode : modes_) {
    highest = std::max({highest, mode.index[0], mode.index[1], mode.index[2]});
  }
  for (int index = 0; index <= highest; ++index) {
    const LineMode mode(index, length);
    std::vector<double>& values = lineValues_.emplace_back();
    for (const double x : points) values.push_back(std::sqrt(mode.eigenvalue()) * mode(x));
  }

  // Lognormal: k_a = k_0 prod_d g_d^a_d / a_d!, and a normalised He_a is He_a / sqrt(a!).
  // Uniform: k_d = g_d, and a normalised P_1 is sqrt(3) xi.
  std::map<std::vector<int>, int> position;
  if (terms.empty()) terms = coefficientTerms(basis.dimension(), degree(problem, basis));
  for (std::vector<int>& term : terms) {
    position.emplace(term, static_cast<int>(position.size()));
    const auto raised = std::find_if(term.begin(), term.end(), [](int a) { return a > 0; });
    if (raised == term.end()) continue;
    const int variable = static_cast<int>(raised - term.begin());
    const double power = (*raised)--;
    const double divisor = basis.isNormalized(variable) ? std::sqrt(lognormal_ ? power : 3) : power;
    steps_.push_back({position.at(term), variable, 1 / divisor});
  }
}

void RandomCoefficient::evaluate(const std::array<int, 3>& point, double* k) {
  double variance = 0;
  for (std::size_t i = 0; i < modes_.size(); ++i) {
    double g = spread_;
    for (int d = 0; d < spatialDimension_; ++d) g *= lineValues_[modes_[i].index[d]][point[d]];
    g_[i] = g;
    variance += g * g;
  }
  k[0] = lognormal_ ? std::exp((variance - spread_ * spread_) / 2) : 1.0;
  for (std::size_t i = 0; i < steps_.size(); ++i) {
    k[i + 1] = k[steps_[i].parent] * g_[steps_[i].variable] * steps_[i].factor;
  }
}

CoefficientPlan planCoefficient(const Teuchos::ParameterList& problem, const BasisPlan& basis,
                                const TermDemand& demand,
                                const std::function<void(double terms)>& requireRoom) {
  if (problem.get<std::string>("Distribution") != "Lognormal") return {};
  const double variance = std::log1p(std::pow(problem.get<double>("Coefficient of Variation"), 2));
  if (basis.indices().empty() && demand.tolerance == 0)
    return {{}, lognormalDegree(basis.degree(), variance, demand)};
  std::vector<double> squares;
  for (const FieldMode& mode :
       leadingModes(basis.dimension(), problem.get<int>("Spatial Dimension"),
                    problem.get<double>("Correlation Length"))) {
    squares.push_back(variance * mode.eigenvalue);
  }
  requireRoom(basis.size());
  return {
      lognormalTerms(IndexList(*basis.build()), std::move(squares), demand, requireRoom).dense(),
      0};
}

}  // namespace HiSchur
