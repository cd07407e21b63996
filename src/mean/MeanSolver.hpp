#pragma once

#include <optional>

#include "mean/MeanPaths.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {

/// The user's choice of M_0.
struct MeanSettings {
  std::string type = "Auto";
  Teuchos::ParameterList parameters;
  /// The application's own operator; it takes the place of `type`.
  Teuchos::RCP<const Operator> application;
  bool allowSingle = false;

  bool operator==(const MeanSettings& other) const;
};

/// M_0: an approximate inverse of one spatial matrix, applied to many blocks at once.
///
/// A Trilinos package builds it. Where the panel kernels can imitate what it built, and agree with
/// its apply() on probe vectors, they run in its place.
class MeanSolver {
 public:
  /// `matrix` has the application's row map or, if `inOurOrder`, the rows of a stochastic vector.
  /// `what` names it in messages. Collective.
  MeanSolver(GalerkinSystem& system, const CrsMatrix& matrix, bool inOurOrder,
             const MeanSettings& settings, const std::string& what);

  /// u_j = blockScale[j] M_0 r_j for j < count. r may be u; blockScale may be null. Collective.
  void solve(ConstBlocks r, Blocks u, int count, const double* blockScale, Mode mode);

  bool isExact() const { return exact_; }
  bool isSymmetric() const { return symmetric_; }
  /// Whether it is not a linear map, as with an inner iteration in the application's operator.
  bool isVariable() const { return variable_; }
  bool canTranspose() const { return symmetric_ || package_->canTranspose(); }
  bool isSingle() const { return panels_ && panels_->isSingle(); }

  std::string name() const { return package_ ? package_->name() : "None"; }
  /// "panel kernels" or "library apply".
  std::string path() const;
  std::vector<std::string> warnings() const;

 private:
  Teuchos::RCP<CrsMatrix> prepare(const CrsMatrix& matrix, bool inOurOrder, bool keepOrder);
  std::vector<double> probes(int count) const;
  template <class Solve>
  std::vector<double> answers(int count, const Solve& solve) const;
  std::vector<double> probe(int count, const std::string& what);
  void choosePath(const std::vector<double>& expected, bool trySingle);

  const RowOrder& order_;
  Teuchos::RCP<const Map> map_;
  const int* rowOf_ = nullptr;
  /// The package sees the matrix times this power of two.
  double matrixScale_ = 1;
  std::vector<double> rootDiagonal_;
  bool fitsSingle_ = false;
  bool exact_ = false;
  bool symmetric_ = true;
  bool variable_ = false;
  std::unique_ptr<MeanPackage> package_;
  std::optional<LibraryPath> library_;
  std::optional<PanelPath> panels_;
};

}  // namespace HiSchur
