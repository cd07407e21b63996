#pragma once

/// \file
/// The chaos expansion k(x, xi) = sum_i k_i(x) psi_i(xi) of the diffusion coefficient, for the
/// separable exponential covariance.

#include <array>
#include <functional>
#include <vector>

#include "problem/BasisPlan.hpp"
#include "problem/KarhunenLoeve.hpp"
#include "settings/ModelSettings.hpp"

namespace HiSchur {

class RandomCoefficient {
 public:
  /// `problem` is the validated "Problem" sublist. The coefficient is evaluated on the tensor grid
  /// that has the coordinates `points` in every direction. Without `terms`, it has all up to
  /// degree().
  RandomCoefficient(const Teuchos::ParameterList& problem, const BasisPlan& basis,
                    const std::vector<double>& points, MultiIndices terms = {});

  /// The total degree of the expansion: 1 if uniform, 2P if lognormal.
  static int degree(const Teuchos::ParameterList& problem, const BasisPlan& basis);

  std::size_t terms() const { return steps_.size() + 1; }

  /// Fills k[0 .. terms()) at the grid point with the given index in each direction.
  void evaluate(const std::array<int, 3>& point, double* k);

 private:
  /// k_i = k_parent * g_variable * factor.
  struct Step {
    int parent;
    int variable;
    double factor;
  };

  bool lognormal_;
  int spatialDimension_;
  /// The coefficient of variation, or the standard deviation of ln k.
  double spread_;
  std::vector<FieldMode> modes_;
  /// sqrt(lambda) v of each LineMode at each point.
  std::vector<std::vector<double>> lineValues_;
  std::vector<Step> steps_;
  std::vector<double> g_;
};

struct CoefficientPlan {
  /// Empty for all up to `degree`. With each term, the list has those below it before it.
  MultiIndices terms;
  int degree = 1;
};

/// `requireRoom` is that of lognormalTerms().
CoefficientPlan planCoefficient(const Teuchos::ParameterList& problem, const BasisPlan& basis,
                                const TermDemand& demand,
                                const std::function<void(double terms)>& requireRoom);

}  // namespace HiSchur
