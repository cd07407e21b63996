#pragma once

/// \file
/// The approximate inverses that Trilinos builds. Each takes a matrix on a contiguous map from
/// zero, and the "Mean Preconditioner Parameters". All calls are collective.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "HiSchur_Types.hpp"
#include "panel/Panel.hpp"

namespace HiSchur {

class MeanPackage {
 public:
  virtual ~MeanPackage() = default;

  /// Y = M X, by the library's own code.
  virtual void apply(const MultiVector& X, MultiVector& Y) const = 0;

  /// If not, apply() must get one column at a time. The same on all ranks.
  virtual bool takesAnyColumns() const { return true; }

  virtual bool canTranspose() const { return false; }

  /// Y = M^T X, if canTranspose().
  virtual void applyTransposed(const MultiVector& /*X*/, MultiVector& /*Y*/) const {}

  /// The same M for panels, or null on all ranks if it has parts that the panel kernels lack.
  virtual std::unique_ptr<PanelSolver> panelSolver(const PanelKernels& /*format*/) const {
    return nullptr;
  }

  /// Of a multigrid hierarchy, from the finest grid on; empty if it has one grid. Nothing if this
  /// is none, or if its grids do not stay on all ranks.
  using Prolongators = std::vector<Teuchos::RCP<const CrsMatrix>>;
  virtual std::optional<Prolongators> prolongators() const { return std::nullopt; }

  /// Such as "Ifpack2 RILUK".
  virtual std::string name() const = 0;

  const std::vector<std::string>& warnings() const { return warnings_; }

 protected:
  /// Warns that the package ignores `parameter`.
  void warnIgnored(const std::string& parameter, const std::vector<std::string>& known);

  void warn(std::string warning) { warnings_.push_back(std::move(warning)); }

 private:
  std::vector<std::string> warnings_;
};

/// Removes "Type" from `parameters` and returns it, or `fallback` if there is none.
std::string takeType(Teuchos::ParameterList& parameters, const std::string& fallback);

/// Gives each parameter that `known` has the type that it has there, and a choice its letter case.
void adoptTypes(Teuchos::ParameterList& parameters, const Teuchos::ParameterList& known);

/// Runs `work`, and turns what `package` throws into a short Error on all ranks.
void callPackage(const Comm& comm, const std::string& package, const std::function<void()>& work);

/// An estimate of what a direct solve takes.
struct FactorCost {
  double entries;
  double flops;
};

/// From the pattern alone, without pivoting. The same on all ranks.
FactorCost costOfDirect(const CrsMatrix& matrix);

/// `what` names the matrix in messages.
std::unique_ptr<MeanPackage> makeDirect(const CrsMatrix& matrix,
                                        const Teuchos::ParameterList& parameters,
                                        const std::string& what);
std::unique_ptr<MeanPackage> makeIfpack2(const Teuchos::RCP<CrsMatrix>& matrix,
                                         const Teuchos::ParameterList& parameters);
/// It takes the transfers of `earlier`, if that is a hierarchy of the same parameters and pattern.
std::unique_ptr<MeanPackage> makeMueLu(const Teuchos::RCP<CrsMatrix>& matrix,
                                       const Teuchos::ParameterList& parameters, bool symmetric,
                                       const std::string& what,
                                       const MeanPackage* earlier = nullptr);

/// The application's own operator, which must lie on `map`, the row map of the K_i.
std::unique_ptr<MeanPackage> wrapApplication(const Teuchos::RCP<const Operator>& inverse,
                                             const Map& map);

/// Whether this build has MueLu.
bool haveMueLu();

}  // namespace HiSchur
