#pragma once

/// \file
/// The interface that all preconditioners share.

#include <Ifpack2_Preconditioner.hpp>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "HiSchur_GalerkinOperator.hpp"

namespace HiSchur {

/// An approximate inverse M of a GalerkinOperator.
///
/// Call setParameters(), compute() and then apply(), each on all ranks. The preconditioner keeps
/// the values that the K_i had at compute(). After they change, another compute() suffices. Getters
/// never communicate.
class Preconditioner : public Ifpack2::Preconditioner<double, LocalOrdinal, GlobalOrdinal, Node> {
 public:
  /// Creates a preconditioner whose method the parameter "Preconditioner Method" chooses.
  /// \param A The matrix to precondition.
  /// \throws Error if it is null.
  explicit Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A);
  ~Preconditioner() override;

  /// The content of the "Preconditioner" sublist, with defaults and documentation.
  static Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();

  /// Replaces all parameters, and discards what compute() has built.
  /// \param parameters The content of a "Preconditioner" sublist. Those that it leaves out take
  ///   their defaults.
  /// \throws Error for an unknown name or a bad value, or if the lists of the ranks differ.
  /// \collective
  void setParameters(const Teuchos::ParameterList& parameters) override;

  /// Uses the application's own approximate inverse of K_0, in place of "Mean Preconditioner Type".
  /// \param meanPreconditioner An operator on the spatial map, which the application keeps up to
  ///   date. A null pointer undoes the call.
  /// \collective
  void setMeanPreconditioner(const Teuchos::RCP<const Operator>& meanPreconditioner);

  /// Tells MueLu where the unknowns lie. If a node has as many unknowns as there are coordinates,
  /// the rigid motions become the default null space.
  /// \param coordinates It has 1 to 3 columns, and a row for each node of this rank or for each of
  ///   its unknowns. The K_i may be numbered node by node, or component by component. A null
  ///   pointer undoes the call.
  /// \throws Error if the shape does not fit, or a value is not finite.
  /// \collective
  void setCoordinates(const Teuchos::RCP<const MultiVector>& coordinates);

  /// Tells MueLu which vectors K_0 would map to zero without its boundary conditions.
  /// \param nullSpace One such vector in each column, on the spatial map. A null pointer undoes the
  ///   call.
  /// \throws Error if it lies on another map, or a value is not finite.
  /// \collective
  void setNullSpace(const Teuchos::RCP<const MultiVector>& nullSpace);

  /// Tells MueLu which component each unknown belongs to. Any numbering of the unknowns then works.
  /// \param labels One column on the spatial map, with components counted from 0. With coordinates
  ///   of nodes, the j-th row of each component lies at node j. A null pointer undoes the call.
  /// \throws Error if it lies on another map, or holds other numbers.
  /// \collective
  void setComponentLabels(const Teuchos::RCP<const MultiVector>& labels);

  /// Builds what depends on the patterns of the K_i alone. The first compute() does this for you.
  /// \collective
  void initialize() override;

  /// Takes in the values of the K_i, decides every "Auto", and builds the method.
  /// \throws Error if a K_i is not finite, or if the method or its mean preconditioner cannot be
  ///   built.
  /// \collective
  void compute() override;
  /// Whether initialize() has been called.
  bool isInitialized() const override;
  /// Whether compute() has been called since the last change of a setting.
  bool isComputed() const override;

  /// Computes Y = alpha op(M) X + beta Y.
  /// \param X, Y Stochastic vectors with equally many columns. They may be the same.
  /// \param mode Whether op(M) is M or its transpose.
  /// \param alpha, beta The two factors.
  /// \throws Error before compute(), or if a vector lies on another map.
  /// \collective
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             double alpha = 1.0, double beta = 0.0) const override;

  /// It is true after compute(), unless M_0 is nonsymmetric and its package cannot transpose it.
  bool hasTransposeApply() const override;
  /// The map of the vectors that it acts on.
  Teuchos::RCP<const Map> getDomainMap() const override;
  /// The same map.
  Teuchos::RCP<const Map> getRangeMap() const override { return getDomainMap(); }

  /// Returns K_0, since the Galerkin matrix is never formed.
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

  /// The number of calls of initialize().
  int getNumInitialize() const override;
  /// The number of calls of compute().
  int getNumCompute() const override;
  /// The number of calls of apply().
  int getNumApply() const override;
  /// The seconds spent in initialize().
  double getInitializeTime() const override;
  /// The seconds spent in compute().
  double getComputeTime() const override;
  /// The seconds spent in apply().
  double getApplyTime() const override;

  /// The products with a nonzero n x n block, in all calls of apply().
  long long getNumBlockProducts() const;
  /// The solves with a diagonal n x n block, in all calls of apply().
  long long getNumBlockSolves() const;

  /// A description in one line.
  std::string description() const override;

  /// Prints the choices, their reasons and the counters.
  /// \param out The stream to print on.
  /// \param level How much to print.
  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel level = verbLevel_default) const override;

 protected:
  /// Creates a preconditioner with a fixed method.
  /// \param A The matrix to precondition.
  /// \param method A value of "Preconditioner Method".
  Preconditioner(const Teuchos::RCP<const GalerkinOperator>& A, const std::string& method);

 private:
  friend class PreconditionerCore;
  std::unique_ptr<class PreconditionerCore> core_;
};

/// Creates a preconditioner, and sets its parameters.
/// \param A The matrix to precondition.
/// \param parameters The content of a "Preconditioner" sublist.
/// \return The preconditioner. Call its compute() next.
/// \throws Error for an unknown name or a bad value.
/// \collective
Teuchos::RCP<Preconditioner> createPreconditioner(const Teuchos::RCP<const GalerkinOperator>& A,
                                                  const Teuchos::ParameterList& parameters);

}  // namespace HiSchur
