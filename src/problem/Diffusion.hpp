#pragma once

#include "HiSchur_RandomField.hpp"
#include "problem/BasisPlan.hpp"
#include "problem/Problem.hpp"

namespace HiSchur {

/// -div(k (1 + beta u^2) grad u) = 1 on the unit square or cube. `settings` is the validated
/// sublist "Problem" of `parameters`. Each rank assembles its own rows, and all K_i share a graph.
Problem assembleDiffusion(const Teuchos::ParameterList& settings, const BasisPlan& basis,
                          const Teuchos::ParameterList& parameters,
                          const Teuchos::RCP<const Comm>& comm);

/// Its coefficient on any points. The separable exponential has a closed form, and needs no
/// `weights`. Collective.
RandomField diffusionField(const Teuchos::ParameterList& settings, int variables,
                           const MultiVector& points, const Vector& weights,
                           Teuchos::ParameterList parameters = {});

}  // namespace HiSchur
