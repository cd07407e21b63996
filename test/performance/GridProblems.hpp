#pragma once

/// \file
/// The workloads on uniform grids that the program cannot assemble. `parameters` are those of its
/// diffusion problem.

#include "problem/Problem.hpp"

namespace HiSchur::Benchmark {

/// That problem with the wind (50, 25), by central differences.
Problem assembleConvection(const Teuchos::ParameterList& parameters,
                           const Teuchos::RCP<const Comm>& comm);

/// A cube of trilinear elements under its own weight, clamped at x = 0. Young's modulus is the
/// diffusion coefficient, and Poisson's ratio 0.3.
Problem assembleElasticity(const Teuchos::ParameterList& parameters,
                           const Teuchos::RCP<const Comm>& comm);

/// The five-point stencil, with the coefficient exp(xi_v) in disc v of two, and 1 outside.
Problem assembleDiscs(const Teuchos::ParameterList& parameters,
                      const Teuchos::RCP<const Comm>& comm);

/// The benchmark of Eigel et al., with bilinear elements and 3 x 3 Gauss points.
Problem assembleEigel(const Teuchos::ParameterList& parameters,
                      const Teuchos::RCP<const Comm>& comm);

/// The k_i of the model problem up to `degree`, as [term][point]. `settings` is the validated
/// sublist "Problem".
std::vector<std::vector<double>> coefficientsAt(const MultiVector& points,
                                                const Teuchos::ParameterList& settings,
                                                const Basis& basis, int degree);

}  // namespace HiSchur::Benchmark
