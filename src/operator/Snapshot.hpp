#pragma once

#include <memory>
#include <optional>

#include "HiSchur_Error.hpp"
#include "operator/RandomPart.hpp"
#include "operator/Space.hpp"
#include "structure/Components.hpp"
#include "structure/MatrixProperties.hpp"

namespace HiSchur {

/// What Snapshot::entries() throws. A caller may go on with GalerkinSystem::expanded().
struct NeedsEntries : Error {
  explicit NeedsEntries(const std::string& name);
  std::string user;
};

/// The Galerkin matrix with the values that the K_i had at one compute(). It never changes, and
/// whatever is built from it holds it, so no later change of the K_i can reach that.
class Snapshot {
 public:
  Snapshot(std::shared_ptr<const Space> space, std::shared_ptr<const RowStructure> structure,
           std::shared_ptr<const RandomPart> terms)
      : space_(std::move(space)), structure_(std::move(structure)), terms_(std::move(terms)) {}

  /// The same values of the same terms, for the blocks of `space`.
  Snapshot(const Snapshot& like, std::shared_ptr<const Space> space) : Snapshot(like) {
    space_ = std::move(space);
  }

  const Space& space() const { return *space_; }
  const Coupling& coupling() const { return space_->coupling(); }
  const Comm& comm() const { return space_->comm(); }
  int rows() const { return space_->rows(); }
  const Halo& halo() const { return structure_->halo(); }
  const Kernels& kernels() const { return terms_->kernels(); }
  /// The number of tiles. Each has as many rows as the kernels have lanes.
  int tiles() const { return (rows() + kernels().lanes - 1) / kernels().lanes; }

  const RowStructure& structure() const { return *structure_; }
  /// These two are collective, since they are found on first use.
  const Components& components() const;
  const MatrixProperties& properties() const;

  const RandomPart& randomPart() const { return *terms_; }
  bool hasEntries() const { return terms_->entries() != nullptr; }
  /// The entries of the K_i. Throws NeedsEntries, which names their `user`, if there are none.
  const TermTiles& entries(const std::string& user) const;

  void requireEntries(const std::string& user) const { entries(user); }

  /// The Frobenius norm of K_term.
  double norm(int term) const { return terms_->measures().norms[term]; }
  bool isSymmetric() const { return terms_->measures().symmetric; }
  /// Whether it is symmetric on the vectors that are zero in the Dirichlet rows.
  bool isSymmetricWhereFree() const { return terms_->measures().symmetricWhereFree; }

  /// The entries of the G_i on `blocks`, without those whose K_i is zero.
  std::vector<TripleEntry> nonzeroEntries(Range blocks) const;

  /// K_i[r,r] / K_0[r,r] as RandomPart::diagonals() has them. Where K_0 has no diagonal entry, it
  /// is one for K_0 and zero for the others.
  void diagonalRatios(const std::vector<int>& terms, int tile, double* ratios) const;

  /// y = beta z + alpha P x, with one halo exchange. x starts at the first of P's columns, y and z
  /// at the first of its rows. z may be y; it is not read if beta is zero. Transposed, P is the
  /// same part of the transposed matrix. Returns this rank's part of `partner` . y. T is double or
  /// float. Collective.
  template <class T = double>
  double multiply(const BlockProduct& P, Mode mode, double alpha, InputOf<T> x, double beta,
                  InputOf<T> z, BlocksOf<T> y, InputOf<T> partner = {}) const {
    return terms_->multiply(P, ProductCall<T>{mode, alpha, x, beta, z, y, partner});
  }

  /// r = b - A x
  void residual(const double* b, const double* x, double* r) const;

  /// K_0 made regular by Components::pinned, and y = K_0 x for that matrix and one block. Both are
  /// collective.
  Teuchos::RCP<CrsMatrix> meanMatrix(Columns columns) const {
    return structure_->assembled(columns, components().pinned);
  }
  void multiplyByMean(ConstBlocks x, Blocks y) const;

 private:
  std::shared_ptr<const Space> space_;
  std::shared_ptr<const RowStructure> structure_;
  std::shared_ptr<const RandomPart> terms_;
  mutable std::shared_ptr<const Components> components_;
  mutable std::optional<MatrixProperties> properties_;
  mutable std::vector<double> withGhosts_;
};

using SharedSnapshot = std::shared_ptr<const Snapshot>;

}  // namespace HiSchur
