#pragma once

#include <memory>

#include "core/Buffer.hpp"
#include "operator/Space.hpp"
#include "operator/TermMeasures.hpp"
#include "operator/TileLayout.hpp"

namespace HiSchur {

/// Whether to work with a matrix or with its transpose.
enum class Mode { Plain, Transposed };

inline Mode modeOf(Teuchos::ETransp mode) {
  return mode == Teuchos::NO_TRANS ? Mode::Plain : Mode::Transposed;
}

struct Survey;

/// The Galerkin matrix with the values that the K_i had at one compute(). It never changes, and
/// whatever is built from it holds it, so no later change of the K_i can reach that.
class Snapshot {
 public:
  /// Collective. Throws an Error if a value is not finite. `storage` is memory to reuse.
  Snapshot(std::shared_ptr<const Space> space, std::shared_ptr<const TileLayout> layout,
           const GalerkinOperator::Matrices& matrices, Buffer storage = {});

  /// The same values of the same terms, for the blocks of `space`.
  Snapshot(const Snapshot& like, std::shared_ptr<const Space> space);

  /// The memory of a snapshot that nobody needs any more.
  Buffer releaseStorage() && { return values_.use_count() == 1 ? std::move(*values_) : Buffer(); }

  const Space& space() const { return *space_; }
  const TileLayout& layout() const { return *layout_; }
  const std::shared_ptr<const TileLayout>& sharedLayout() const { return layout_; }
  const Coupling& coupling() const { return space_->coupling(); }
  const Comm& comm() const { return space_->comm(); }
  int rows() const { return space_->rows(); }

  /// The Frobenius norm of K_term.
  double norm(int term) const { return measures_.norms[term]; }
  bool isSymmetric() const { return measures_.symmetric; }
  /// Whether it is on the vectors that are zero in the decoupled rows.
  bool isSymmetricWhereFree() const { return measures_.symmetricWhereFree; }
  const RowScales& scales() const { return measures_.scales; }

  /// Collective, since it is made on first use.
  const Survey& survey() const;

  /// The [slot][lane] values of K_term in a tile; null if it has none there.
  const double* tileValues(int term, int tile) const {
    const std::ptrdiff_t start = layout_->valueStart(term, tile);
    return start < 0 ? nullptr : values_->data() + start;
  }

  /// Entry `slot` of a row of the layout, in K_term.
  double value(int term, int row, int slot) const {
    const int lanes = layout_->kernels().lanes;
    const double* values = tileValues(term, row / lanes);
    return values == nullptr ? 0.0 : values[std::ptrdiff_t{slot} * lanes + row % lanes];
  }

  double diagonal(int term, int row) const {
    const int slot = layout_->diagonalSlot(row);
    return slot < 0 ? 0.0 : value(term, row, slot);
  }

  /// y = beta z + alpha P x, with one halo exchange. x starts at the first of P's columns, y and z
  /// at the first of its rows. z may be y; it is not read if beta is zero. Transposed, P is the
  /// same part of the transposed matrix. Returns this rank's part of `partner` . y. T is double or
  /// float. Collective.
  template <class T = double>
  double multiply(const BlockProduct& P, Mode mode, double alpha, InputOf<T> x, double beta,
                  InputOf<T> z, BlocksOf<T> y, InputOf<T> partner = {}) const;

  /// r = b - A x
  void residual(const double* b, const double* x, double* r) const;

 private:
  void copyValues(const GalerkinOperator::Matrices& matrices);
  const Snapshot& ofTransposes() const;

  std::shared_ptr<const Space> space_;
  std::shared_ptr<const TileLayout> layout_;
  TermMeasures measures_;
  std::shared_ptr<Buffer> values_;
  /// Made from these values by the first product that needs it.
  mutable std::unique_ptr<const Snapshot> transposes_;
  mutable std::shared_ptr<const Survey> survey_;
  mutable Buffer ghosts_;
  mutable Buffer scratch_;
};

using SharedSnapshot = std::shared_ptr<const Snapshot>;

}  // namespace HiSchur
