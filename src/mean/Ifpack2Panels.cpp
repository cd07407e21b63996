#include "mean/Ifpack2Panels.hpp"

#include <Ifpack2_Chebyshev.hpp>
#include <Ifpack2_ILUT.hpp>
#include <Ifpack2_RILUK.hpp>
#include <Ifpack2_Relaxation.hpp>

#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "panel/PanelFactors.hpp"
#include "panel/PanelSmoothers.hpp"

namespace HiSchur {
namespace {

template <class T>
T ifpack2Value(const Teuchos::ParameterList& list, const std::string& name, const T& fallback) {
  if (!list.isParameter(name)) return fallback;
  return Teuchos::any_cast<T>(
      converted(list.getEntry(name).getAny(false), Teuchos::any(fallback), name));
}

std::unique_ptr<PanelSmoother> relaxationVersion(const Teuchos::ParameterList& p,
                                                 const std::shared_ptr<const PanelMatrix>& A) {
  const auto type = ifpack2Value<std::string>(p, "relaxation: type", "Jacobi");
  RelaxationKind kind = RelaxationKind::Jacobi;
  if (type == "Symmetric Gauss-Seidel") {
    kind = RelaxationKind::Symmetric;
  } else if (type == "Gauss-Seidel") {
    kind = ifpack2Value(p, "relaxation: backward mode", false) ? RelaxationKind::Backward
                                                               : RelaxationKind::Forward;
  } else if (type != "Jacobi") {
    return nullptr;
  }
  return panelRelaxation(A, kind, ifpack2Value(p, "relaxation: sweeps", 1),
                         ifpack2Value(p, "relaxation: damping factor", 1.0),
                         ifpack2Value(p, "relaxation: use l1", false)
                             ? ifpack2Value(p, "relaxation: l1 eta", 1.5)
                             : 0);
}

/// The rows of a factor that lives on one rank.
SparseRows factorRows(const CrsMatrix& factor) {
  const Map& columnMap = *factor.getColMap();
  std::vector<int> index(localSize(columnMap));
  for (int c = 0; c < localSize(columnMap); ++c) {
    index[c] = factor.getRowMap()->getLocalElement(columnMap.getGlobalElement(c));
  }
  return rowsOf(factor, index);
}

/// RILUK keeps L D U with unit triangles and the inverse of D. We fold D into U.
TriangularFactors rilukFactors(const Ifpack2::RILUK<RowMatrix>& ilu) {
  TriangularFactors f;
  f.lower = factorRows(ilu.getL());
  const SparseRows unit = factorRows(ilu.getU());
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
      degree = ifpack2Value(parameters, name, degree);
    double ratio = 30;
    for (const char* name : {"smoother: Chebyshev alpha", "chebyshev: ratio eigenvalue"})
      ratio = ifpack2Value(parameters, name, ratio);
    return panelChebyshev(A, degree, largest / ratio,
                          largest * ifpack2Value(parameters, "chebyshev: boost factor", 1.1));
  }
  if (const auto* ilu = dynamic_cast<const Ifpack2::RILUK<RowMatrix>*>(&computed)) {
    return panelRichardson(A, panelFactors(rilukFactors(*ilu), A->format()));
  }
  if (const auto* ilu = dynamic_cast<const Ifpack2::ILUT<RowMatrix>*>(&computed)) {
    return panelRichardson(
        A, panelFactors({{}, factorRows(*ilu->getL()), factorRows(*ilu->getU()), {}}, A->format()));
  }
  return nullptr;
}

}  // namespace HiSchur
