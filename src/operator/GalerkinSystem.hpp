#pragma once

#include <memory>
#include <optional>

#include "HiSchur_GalerkinOperator.hpp"
#include "chaos/Coupling.hpp"
#include "core/ColumnApply.hpp"
#include "core/Stopwatch.hpp"
#include "operator/BlockProduct.hpp"
#include "operator/FusedMatrices.hpp"
#include "operator/RowOrder.hpp"

namespace HiSchur {

/// Whether to work with a matrix or with its transpose.
enum class Mode { Plain, Transposed };

inline Mode modeOf(Teuchos::ETransp mode) {
  return mode == Teuchos::NO_TRANS ? Mode::Plain : Mode::Transposed;
}

/// What stands behind a GalerkinOperator: the G_i, the K_i, and products with any of their blocks.
///
/// A stochastic vector holds the blocks of each spatial row together, in the order of Levels, and
/// the rows in the order of RowOrder.
class GalerkinSystem {
 public:
  /// Checks the input. `tensor` may be null.
  GalerkinSystem(const Teuchos::RCP<const Basis>& basis, const TripleProduct* tensor,
                 const GalerkinOperator::Matrices& matrices);

  static GalerkinSystem& of(const GalerkinOperator& A) { return *A.system_; }

  const Teuchos::RCP<const Basis>& basis() const { return basis_; }
  const Coupling& coupling() const { return *coupling_; }
  const Levels& levels() const { return coupling_->levels(); }
  const RowOrder& order() const { return order_; }
  const Teuchos::RCP<const CrsMatrix>& meanMatrix() const { return matrices_[0]; }
  const Teuchos::RCP<const Map>& map() const { return map_; }
  const Comm& comm() const { return *map_->getComm(); }
  int rows() const { return order_.size(); }
  Range allBlocks() const { return {0, levels().blocks()}; }

  /// The map of vectors with `blocks` blocks. Collective.
  Teuchos::RCP<const Map> mapOf(int blocks) const;

  /// Copies the current values of the K_i. Collective.
  void loadValues();

  /// The K_i or their transposes. Collective, since it makes the copy on first use.
  const FusedMatrices& fused(Mode mode = Mode::Plain);

  /// The product with the blocks in `rows` and `columns`.
  BlockProduct product(Range rows, Range columns) const;

  /// y = beta z + alpha P x, with one halo exchange. x starts at the first of P's columns, y and z
  /// at the first of its rows. z may be y; it is not read if beta is zero. Transposed, P is the
  /// same part of the transposed matrix.
  void multiply(const BlockProduct& P, Mode mode, double alpha, ConstBlocks x, double beta,
                ConstBlocks z, Blocks y);

  /// r = b - A x
  void residual(const double* b, const double* x, double* r);

  /// As Tpetra::Operator::apply.
  void apply(const MultiVector& X, MultiVector& Y, Mode mode, double alpha, double beta);

 private:
  Teuchos::RCP<const Basis> basis_;
  GalerkinOperator::Matrices matrices_;
  RowOrder order_;
  std::optional<Coupling> coupling_;
  std::optional<BlockProduct> whole_;
  Teuchos::RCP<const Map> map_;
  std::unique_ptr<FusedMatrices> fused_;
  std::unique_ptr<FusedMatrices> fusedTransposes_;
  Buffer ghosts_;
  Buffer scratch_;
  ColumnApply columns_;
  Stopwatch loading_{"Operator compute"};
  /// Teuchos copies the name at each start; one this short needs no allocation.
  Stopwatch applying_{"A x"};
};

}  // namespace HiSchur
