#pragma once

#include <optional>

#include "mean/ConstrainedSolve.hpp"
#include "mean/LibraryPath.hpp"
#include "operator/Snapshot.hpp"
#include "settings/PreconditionerSettings.hpp"

namespace HiSchur {

/// M_0 as a package built it for one spatial matrix, and what probe vectors tell of it.
class MeanInverse {
 public:
  /// `matrix` is a copy to keep, with the rows of a stochastic vector; the application's operator
  /// needs none. It was made with `columns`. `settings` hold no Auto. `what` names the matrix in
  /// messages. If there is an `earlier` one, its prolongators are kept. Collective.
  MeanInverse(const Snapshot& snapshot, const Teuchos::RCP<CrsMatrix>& matrix, Columns columns,
              const MeanSettings& settings, const std::string& what,
              const MeanInverse* earlier = nullptr);

  /// u_j = blockScale[j] M_0 r_j for j < count, by `panels` if given and else by the package.
  /// r may be u; blockScale may be null. Collective.
  void solve(ConstBlocks r, Blocks u, int count, const double* blockScale, Mode mode,
             PanelPath* panels = nullptr) const;

  /// The same for blocks in single precision. Returns this rank's part of r . u, if that came at no
  /// cost.
  std::optional<double> solve(ConstSingles r, Singles u, int count, const double* blockScale,
                              PanelPath& panels) const;

  /// The same M_0 on panels, if the kernels can imitate it and agree with it on the probes.
  /// Collective.
  std::optional<PanelPath> onPanels(bool single) const;

  bool isExact() const { return exact_; }
  bool isSymmetric() const { return packageIsSymmetric_ && !constrainedTransposed_; }
  /// Whether it is not a linear map, as with an inner iteration in the application's operator.
  bool isVariable() const { return variable_; }
  bool isIdentity() const { return !package_; }
  /// Whether solve() can apply the transpose of an M_0 that is not symmetric.
  bool packageTransposes() const {
    return !package_ || package_->canTranspose() || (constrained_ && packageIsSymmetric_);
  }

  /// See MeanPackage. Row q of the first is row rowOf()[q] of a stochastic vector, or row q if
  /// rowOf() is empty. Collective.
  std::optional<MeanPackage::Prolongators> prolongators() const {
    return package_ && !constrained_ ? package_->prolongators() : std::nullopt;
  }
  const std::vector<int>& rowOf() const { return rowOf_; }

  std::string name() const { return package_ ? package_->name() : "None"; }
  std::vector<std::string> warnings() const;

 private:
  Teuchos::RCP<CrsMatrix> prepare(Teuchos::RCP<CrsMatrix> A, const RowOrder& order, bool keepOrder,
                                  bool positive);
  void constrain(const Elimination& elimination, const Teuchos::RCP<const Map>& map, bool symmetric,
                 const std::string& what);
  void solveByPackage(ConstBlocks r, Blocks u, int count, const double* blockScale, Mode mode,
                      PanelPath* panels) const;
  std::vector<double> probes(int count) const;
  template <class Solve>
  std::vector<double> answers(int count, const Solve& solve) const;
  void probe(int count, const std::string& what);

  int rows_;
  Teuchos::RCP<const Map> map_;
  /// Row q of the package's matrix is row rowOf_[q] of a stochastic vector; empty for the same.
  std::vector<int> rowOf_;
  /// The package sees the matrix times this power of two, or its negative.
  double matrixScale_ = 1;
  std::vector<double> rootDiagonal_;
  std::vector<double> probeAnswers_;
  bool fitsSingle_ = false;
  bool exact_ = false;
  bool packageIsSymmetric_ = true;
  bool variable_ = false;
  std::unique_ptr<MeanPackage> package_;
  mutable std::optional<LibraryPath> library_;
  /// The first exists if constraints were taken out of the package's matrix. The second exists if
  /// M_0 is then nonsymmetric, and can be transposed.
  std::optional<ConstrainedSolve> constrained_;
  std::optional<ConstrainedSolve> constrainedTransposed_;
};

}  // namespace HiSchur
