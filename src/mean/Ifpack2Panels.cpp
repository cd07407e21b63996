#include "mean/Ifpack2Panels.hpp"

#include <Ifpack2_Chebyshev.hpp>
#include <Ifpack2_ILUT.hpp>
#include <Ifpack2_RILUK.hpp>
#include <Ifpack2_Relaxation.hpp>

#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "panel/PanelFactors.hpp"
#include "panel/PanelSmoothers.hpp"

namespace HiSchur {
namespace {

std::unique_ptr<PanelSmoother> relaxationVersion(const Teuchos::ParameterList& p,
                                                 const std::shared_ptr<const PanelMatrix>& A) {
  const auto type = valueAt<std::string>(p, {}, "relaxation: type", "Jacobi");
  RelaxationKind kind = RelaxationKind::Jacobi;
  if (type == "Symmetric Gauss-Seidel") {
    kind = RelaxationKind::Symmetric;
  } else if (type == "Gauss-Seidel") {
    kind = valueAt(p, {}, "relaxation: backward mode", false) ? RelaxationKind::Backward
                                                              : RelaxationKind::Forward;
  } else if (type != "Jacobi") {
    return nullptr;
  }
  return panelRelaxation(
      A, kind, valueAt(p, {}, "relaxation: sweeps", 1),
      valueAt(p, {}, "relaxation: damping factor", 1.0),
      valueAt(p, {}, "relaxation: use l1", false) ? valueAt(p, {}, "relaxation: l1 eta", 1.5) : 0);
}

/// RILUK keeps L D U with unit triangles and the inverse of D. We fold D into U.
TriangularFactors rilukFactors(const Ifpack2::RILUK<RowMatrix>& ilu) {
  TriangularFactors f;
  f.lower = diagonalBlock(ilu.getL());
  const SparseRows unit = diagonalBlock(ilu.getU());
  const double* inverse = readColumn(ilu.getD(), 0);
  for (int r = 0; r < unit.rows(); ++r) {
    f.upper.add(r, 1 / inverse[r]);
    for (std::size_t p = unit.start[r]; p < unit.start[r + 1]; ++p) {
      if (unit.columns[p] > r) f.upper.add(unit.columns[p], unit.values[p] / inverse[r]);
    }
    f.upper.endRow();
  }
  return f;
}

}  // namespace

std::unique_ptr<PanelSmoother> panelVersion(const Ifpack2Preconditioner& computed,
                                            const Teuchos::ParameterList& parameters,
                                            const std::shared_ptr<const PanelMatrix>& A) {
  if (dynamic_cast<const Ifpack2::Relaxation<RowMatrix>*>(&computed) != nullptr) {
    return relaxationVersion(parameters, A);
  }
  if (const auto* chebyshev = dynamic_cast<const Ifpack2::Chebyshev<RowMatrix>*>(&computed)) {
    const double largest = chebyshev->getLambdaMaxForApply();
    // Each of these names overrides the ones before it.
    int degree = 1;
    for (const char* name : {"smoother: sweeps", "relaxation: sweeps", "chebyshev: degree"})
      degree = valueAt(parameters, {}, name, degree);
    double ratio = 30;
    for (const char* name : {"smoother: Chebyshev alpha", "chebyshev: ratio eigenvalue"})
      ratio = valueAt(parameters, {}, name, ratio);
    return panelChebyshev(A, degree, largest / ratio,
                          largest * valueAt(parameters, {}, "chebyshev: boost factor", 1.1));
  }
  if (const auto* ilu = dynamic_cast<const Ifpack2::RILUK<RowMatrix>*>(&computed)) {
    return panelRichardson(A, panelFactors(rilukFactors(*ilu), A->format()));
  }
  if (const auto* ilu = dynamic_cast<const Ifpack2::ILUT<RowMatrix>*>(&computed)) {
    return panelRichardson(
        A, panelFactors({{}, diagonalBlock(*ilu->getL()), diagonalBlock(*ilu->getU()), {}},
                        A->format()));
  }
  return nullptr;
}

}  // namespace HiSchur
