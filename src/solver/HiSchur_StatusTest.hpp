#pragma once

/// \file
/// Solver's convergence test, for an application's own Belos loop. HiSchur.hpp leaves this header
/// out, since it needs Belos'.

#include <BelosStatusTest.hpp>

#include "HiSchur_GalerkinOperator.hpp"

namespace HiSchur {

/// Passes once the current solution meets `tolerance` in the mean and the fluctuation of every
/// component, whatever the units and the boundary conventions. The problem's matrix must be `A`.
/// Give it to the manager's setUserConvStatusTest(), to hold together with Belos' own test.
/// Flexible CG and Fused GMRES implement that, but of Belos' own managers only pseudo-block GMRES
/// does. Each check is collective, and costs about one product.
Teuchos::RCP<Belos::StatusTest<double, MultiVector, Operator>> createStatusTest(
    const Teuchos::RCP<const GalerkinOperator>& A, double tolerance = 1e-8);

}  // namespace HiSchur
