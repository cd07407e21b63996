#pragma once

/// \file
/// What Ifpack2 has computed, as solvers for panels.

#include <Ifpack2_Preconditioner.hpp>

#include "panel/PanelMatrix.hpp"

namespace HiSchur {

using Ifpack2Preconditioner = Ifpack2::Preconditioner<double, LocalOrdinal, GlobalOrdinal, Node>;
using RowMatrix = Tpetra::RowMatrix<double, LocalOrdinal, GlobalOrdinal, Node>;

/// For relaxation, Chebyshev, RILUK and ILUT; otherwise null. `parameters` are the ones it was
/// given.
std::unique_ptr<PanelSmoother> panelVersion(const Ifpack2Preconditioner& computed,
                                            const Teuchos::ParameterList& parameters,
                                            const std::shared_ptr<const PanelMatrix>& A);

}  // namespace HiSchur
