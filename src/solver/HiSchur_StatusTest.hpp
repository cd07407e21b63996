#pragma once

/// \file
/// Solver's convergence test, for an application's own Belos loop. HiSchur.hpp leaves this header
/// out, since it needs Belos'.

#include <BelosStatusTest.hpp>

#include "HiSchur_GalerkinOperator.hpp"

namespace HiSchur {

/// Creates a test that passes once the solution meets the tolerance in the mean and in the
/// fluctuation of every component, whatever the units and the boundary conventions.
///
/// Give it to a manager's setUserConvStatusTest(), so that it must hold together with Belos' own
/// test. Flexible CG and Fused GMRES implement that function, but of Belos' own managers only
/// pseudo-block GMRES does. Each check is collective, and costs about one product.
/// \param A The matrix of the Belos problem.
/// \param tolerance The relative residual to reach.
/// \throws Error if `A` is null, or the tolerance is not positive.
Teuchos::RCP<Belos::StatusTest<double, MultiVector, Operator>> createStatusTest(
    const Teuchos::RCP<const GalerkinOperator>& A, double tolerance = 1e-8);

}  // namespace HiSchur
