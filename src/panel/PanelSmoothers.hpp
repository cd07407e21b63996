#pragma once

/// \file
/// Ifpack2's point smoothers on panels. Between ranks they are Jacobi methods, as Ifpack2's are.

#include "panel/PanelMatrix.hpp"

namespace HiSchur {

enum class RelaxationKind { Jacobi, Forward, Backward, Symmetric };

/// `l1Eta` is 0 for the plain diagonal; see PanelMatrix::l1InverseDiagonal.
std::unique_ptr<PanelSmoother> panelRelaxation(std::shared_ptr<const PanelMatrix> A,
                                               RelaxationKind kind, int sweeps, double damping,
                                               double l1Eta);

/// The Chebyshev polynomial of `degree` for eigenvalues of D^-1 A in [low, high].
std::unique_ptr<PanelSmoother> panelChebyshev(std::shared_ptr<const PanelMatrix> A, int degree,
                                              double low, double high);

/// Makes a smoother of a solver that cannot start from a guess.
std::unique_ptr<PanelSmoother> panelRichardson(std::shared_ptr<const PanelMatrix> A,
                                               std::unique_ptr<PanelSolver> solver);

}  // namespace HiSchur
