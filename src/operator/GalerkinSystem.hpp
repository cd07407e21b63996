#pragma once

#include <memory>
#include <optional>

#include "HiSchur_GalerkinOperator.hpp"
#include "core/Text.hpp"
#include "operator/HiSchur_GalerkinOperator.hpp"
#include "operator/ModelError.hpp"
#include "operator/PointLoad.hpp"
#include "operator/PointwiseTerms.hpp"
#include "operator/SnapshotOperator.hpp"
#include "operator/TermTiles.hpp"

namespace HiSchur {

/// What stands behind a GalerkinOperator: the application's K_i, and the latest snapshot of them.
/// Nothing else reads the application's matrices.
class GalerkinSystem {
 public:
  /// Checks the input. `tensor` may be null, and must be null if there are `terms`. Collective.
  GalerkinSystem(const Teuchos::RCP<const Basis>& basis, const TripleProduct* tensor,
                 const GalerkinOperator::Matrices& matrices, const MultiIndices* terms = nullptr);

  /// The operator of a lognormal coefficient that is not expanded, on Hermite polynomials.
  /// Collective.
  static Teuchos::RCP<const GalerkinOperator> pointwise(const Teuchos::RCP<const Basis>& basis,
                                                        PointwiseParts parts);

  /// The terms of the pointwise form, or null for the other form.
  const PointwiseTerms* pointwiseTerms() const { return pointwise_.get(); }

  /// The load of the model that it belongs to, if that is pointwise and random. Else it is null.
  const PointLoad* pointLoad() const { return pointLoad_.get(); }
  void setPointLoad(PointLoad load) { pointLoad_ = std::make_shared<PointLoad>(std::move(load)); }

  /// The latest snapshot with the entries of its K_i, which a pointwise one gets for the terms that
  /// its basis reaches. Throws an Error that names their `user` if they do not fit. Collective.
  SharedSnapshot expanded(const std::string& user);

  /// The operator of the same terms on another basis, which shares the latest snapshot's copy of
  /// the K_i. Collective.
  Teuchos::RCP<const GalerkinOperator> withBasis(const Teuchos::RCP<const Basis>& basis);

  /// The operator of the transposed K_i. Collective.
  Teuchos::RCP<const GalerkinOperator> transposed();

  /// The polynomials that the K_i multiply. Throws an Error if a tensor does not tell. Collective.
  const std::shared_ptr<const IndexList>& terms();

  static GalerkinSystem& of(const GalerkinOperator& A) { return *A.system_; }

  const Teuchos::RCP<const Basis>& basis() const { return basis_; }
  const Space& space() const { return *space_; }
  const Teuchos::RCP<const CrsMatrix>& applicationMeanMatrix() const { return matrices_[0]; }

  /// The warnings of the field and of the model that the K_i come from. Every solve repeats them.
  const std::vector<std::string>& warnings() const { return warnings_; }
  void warn(const std::vector<std::string>& warnings) { addOnce(warnings_, warnings); }

  const ModelError& modelError() const { return modelError_; }
  void setModelError(ModelError error) { modelError_ = std::move(error); }

  /// As of the latest snapshot, or of the construction.
  bool isSymmetric() const { return symmetric_; }

  /// Builds pattern, tiles and halo, unless those that it has still fit the K_i. Collective.
  void initialize();

  /// Takes a new snapshot. Collective.
  SharedSnapshot compute();

  /// The latest snapshot. Collective, since it takes a snapshot if there is none yet.
  SharedSnapshot latest() { return snapshot_ ? snapshot_ : compute(); }

  /// That snapshot as an operator.
  const Operator& latestOperator() {
    latest();
    return *operator_;
  }

 private:
  GalerkinSystem(GalerkinSystem& like, const Teuchos::RCP<const Basis>& basis);
  GalerkinSystem(const Teuchos::RCP<const Basis>& basis, PointwiseParts parts);
  void takeFromField(const Basis& basis);
  void setSnapshot(SharedSnapshot snapshot);

  Teuchos::RCP<const Basis> basis_;
  GalerkinOperator::Matrices matrices_;
  std::shared_ptr<const IndexList> terms_;
  std::shared_ptr<const Space> space_;
  std::shared_ptr<const TileLayout> layout_;
  std::shared_ptr<TermTiles> tiles_;
  std::shared_ptr<const PointwiseTerms> pointwise_;
  std::weak_ptr<const Snapshot> expanded_;
  SharedSnapshot snapshot_;
  std::optional<SnapshotOperator> operator_;
  bool symmetric_ = false;
  std::vector<std::string> warnings_;
  ModelError modelError_;
  std::shared_ptr<const PointLoad> pointLoad_;
  Stopwatch initializing_{"Operator initialize"};
  Stopwatch computing_{"Operator compute"};
};

/// Returns a function that throws an Error unless a given number of terms like `K` fit in memory,
/// together with the operator's copy of them. `remedy` ends its message. This call is collective;
/// the function does not communicate, and decides alike on all ranks.
std::function<void(double terms)> roomForTerms(const CrsMatrix& K, const std::string& remedy);

/// The bytes that one such term takes on the rank that has the most of it. Collective.
double bytesOfTerm(const CrsMatrix& K);

}  // namespace HiSchur
