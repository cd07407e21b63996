#pragma once

/// \file
/// The benchmark's problems.

#include <string>

#include "HiSchur_Adaptivity.hpp"
#include "problem/Problem.hpp"

namespace HiSchur::Benchmark {

enum class Physics { Diffusion, ScatteredDiffusion, Convection, Elasticity, Discs, Eigel };

/// The basis is orthonormal.
struct Workload {
  int spatialDimension;
  /// Cells per side.
  int grid;
  int variables;
  int order;
  bool lognormal;
  Physics physics = Physics::Diffusion;
  double nonlinearity = 0;

  bool isSymmetric() const { return physics != Physics::Convection && nonlinearity == 0; }
};

/// The relative error estimate that an adaptive solve must reach.
constexpr double adaptiveTolerance = 2e-3;

/// From the constant alone. `list` holds further parameters of the Solver.
AdaptiveResult solveFromConstant(const Problem& problem, double tolerance,
                                 Teuchos::ParameterList list = {});

/// From zero into `u`, which is made here. `list` holds further parameters.
NewtonResult solveByNewton(const Problem& problem, Teuchos::ParameterList list,
                           Teuchos::RCP<MultiVector>& u);

/// One of those in configurations.py, at full size or small enough for a test.
Workload namedWorkload(const std::string& name, bool tiny);

Problem generate(const Workload& workload, const Teuchos::RCP<const Comm>& comm);

}  // namespace HiSchur::Benchmark
