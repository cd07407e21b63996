#pragma once

/// \file
/// The sparse grid with which collocation is as accurate as Galerkin's method, on one rank.

#include <functional>

#include "chaos/Quadrature.hpp"
#include "performance/Trial.hpp"

namespace HiSchur::Benchmark {

/// At far points, the expansion of the discs that Galerkin's method needs turns negative.
Workload withLongExpansion(Workload workload);

/// K(xi)
Teuchos::RCP<CrsMatrix> matrixAt(const Workload& workload, const Problem& problem,
                                 const std::vector<double>& xi);

/// Solves J step = F to a relative tolerance, from zero.
using StepSolver =
    std::function<void(const Teuchos::RCP<CrsMatrix>& J, const Teuchos::RCP<const MultiVector>& F,
                       double tolerance, MultiVector& step)>;

/// Newton's method from `u`, with the forcing terms and the tolerance of the Galerkin one.
void solveAt(const Problem& problem, const std::vector<double>& xi, const StepSolver& solve,
             Vector& u);

/// The first grid that is accurate enough, and the points that would just do.
std::pair<Quadrature, double> gridOfEqualError(Trial& trial);

}  // namespace HiSchur::Benchmark
