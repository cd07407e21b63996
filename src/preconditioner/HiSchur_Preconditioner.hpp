#pragma once

#include <Ifpack2_Preconditioner.hpp>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "HiSchur_GalerkinOperator.hpp"

namespace HiSchur {

/// What all of HiSchur's preconditioners share: parameters, life cycle, timers and counters.
///
/// Call setParameters(), compute(), then apply(), all collectively. It keeps the values that the
/// K_i had at compute(); after they change, compute() alone suffices. Getters never communicate.
class Preconditioner : public Ifpack2::Preconditioner<double, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  /// The method is the one that "Preconditioner Method" names.
  explicit Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A);
  ~Preconditioner() override;

  /// The content of the "Preconditioner" sublist, with defaults and documentation.
  static Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();

  /// Replaces all parameters; those left out take their defaults.
  void setParameters(const Teuchos::ParameterList& parameters) override;

  /// Uses the application's approximate inverse of K_0, an operator on the spatial map, in place
  /// of "Mean Preconditioner Type". The application keeps it current. Null undoes this.
  void setMeanPreconditioner(const Teuchos::RCP<const Operator>& meanPreconditioner);

  /// Tells MueLu where the unknowns lie, wherever it builds M_0: 1 to 3 columns, and a row for each
  /// node of this rank, or for each of its rows. The K_i may be numbered node by node, or component
  /// by component. With as many unknowns per node as columns, their rigid motions are the default
  /// null space. Null undoes this.
  void setCoordinates(const Teuchos::RCP<const MultiVector>& coordinates);

  /// Likewise the vectors that K_0 would map to zero without its boundary conditions, one in each
  /// column, on the spatial map.
  void setNullSpace(const Teuchos::RCP<const MultiVector>& nullSpace);

  /// Likewise the component of each row, counted from 0, in one column on the spatial map. Any
  /// numbering of the unknowns then works. With coordinates of nodes, the j-th row of each
  /// component lies at node j.
  void setComponentLabels(const Teuchos::RCP<const MultiVector>& labels);

  /// Builds what depends on the patterns of the K_i alone. The first compute() does this for you.
  void initialize() override;
  /// Takes in the values of the K_i, decides every "Auto", and builds the method.
  void compute() override;
  bool isInitialized() const override;
  bool isComputed() const override;

  /// Y = alpha op(M) X + beta Y, where M approximates the inverse of A. X may alias Y.
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1.0, double beta = 0.0) const override;

  /// True after compute(), unless M_0 is nonsymmetric and its package cannot transpose it.
  bool hasTransposeApply() const override;
  Teuchos::RCP<const Map> getDomainMap() const override;
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }

  /// K_0, since A is never formed.
  Teuchos::RCP<const Tpetra::RowMatrix<double, LocalOrdinal, GlobalOrdinal, Node>> getMatrix()
      const override;

  /// After compute(): whether M is symmetric, as CG needs.
  bool isSymmetric() const;

  /// After compute(): whether M changes between applications, so that it needs a flexible solver.
  bool isVariable() const;

  /// After compute(): what each "Auto" became, and which code runs.
  std::map<std::string, std::string> getChoices() const;

  /// After compute(): the reason for each of those choices, under the same key.
  std::map<std::string, std::string> getReasons() const;

  /// After compute(): what the user should know, such as parameters that a package ignores.
  std::vector<std::string> getWarnings() const;

  int getNumInitialize() const override;
  int getNumCompute() const override;
  int getNumApply() const override;
  double getInitializeTime() const override;
  double getComputeTime() const override;
  double getApplyTime() const override;

  /// Products with a nonzero n x n block, and solves with a diagonal one, in all apply() calls.
  long long getNumBlockProducts() const;
  long long getNumBlockSolves() const;

  std::string description() const override;
  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel level = verbLevel_default) const override;

 protected:
  /// Fixes the method.
  Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A, const std::string& method);

 private:
  friend class PreconditionerCore;
  std::unique_ptr<class PreconditionerCore> core_;
};

/// The preconditioner that `parameters` (a "Preconditioner" sublist) describe. Call compute() next.
Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const GalerkinOperator>& A,
                                                  const Teuchos::ParameterList& parameters);

}  // namespace HiSchur
