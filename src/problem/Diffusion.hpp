#pragma once

#include "problem/LognormalTerms.hpp"
#include "problem/Problem.hpp"

namespace HiSchur {

/// -div(k grad u) = 1 on the unit square or cube, with Q1 elements on a uniform grid. `parameters`
/// is the validated "Problem" sublist. Each rank assembles its own rows, and all K_i share a graph.
Problem assembleDiffusion(const Teuchos::ParameterList& parameters, const BasisPlan& basis,
                          const TermDemand& demand, const Teuchos::RCP<const Comm>& comm);

}  // namespace HiSchur
