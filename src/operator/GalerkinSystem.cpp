#include "operator/GalerkinSystem.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <limits>

#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Memory.hpp"
#include "core/Probe.hpp"

namespace HiSchur {
namespace {

void requireFillComplete(const GalerkinOperator::Matrices& matrices) {
  // The error must reach all ranks, and any matrix that is not null gives the communicator for
  // that.
  const auto any =
      std::find_if(matrices.begin(), matrices.end(), [](const auto& K) { return !K.is_null(); });
  const char* noMean =
      "The Galerkin operator has no mean matrix. Pass K_0 as the first of the matrices.";
  if (any == matrices.end()) fail(noMean);
  collectively(*(*any)->getComm(), [&] {
    if (matrices[0].is_null()) fail(noMean);
    for (std::size_t i = 0; i < matrices.size(); ++i) {
      if (matrices[i].is_null()) fail("K_", i, " is null. Pass an empty matrix for a zero term.");
      if (!matrices[i]->isFillComplete())
        fail("K_", i, " is not fill-complete. Call its fillComplete().");
    }
  });
}

const GalerkinOperator::Matrices& checkedMatrices(const GalerkinOperator::Matrices& matrices) {
  requireFillComplete(matrices);
  const Map& map = *matrices[0]->getRowMap();
  const Comm& comm = *map.getComm();
  const auto count = static_cast<double>(matrices.size());
  if (!onAllRanks(comm, maxOverRanks(comm, count) == count)) {
    fail("The ranks pass different numbers of K_i. Every rank must pass all of them.");
  }
  collectively(comm, [&] {
    for (std::size_t i = 0; i < matrices.size(); ++i) {
      const CrsMatrix& K = *matrices[i];
      const auto rows = K.getRowMap()->getGlobalNumElements();
      const auto columns = K.getDomainMap()->getGlobalNumElements();
      if (rows != map.getGlobalNumElements()) {
        fail("K_", i, " has ", rows, " rows, but K_0 has ", map.getGlobalNumElements(),
             ". All K_i must have one size.");
      }
      if (!K.getRowMap()->locallySameAs(map)) {
        fail("K_", i, " has another row map than K_0. Build all K_i on one row map.");
      }
      if (columns != K.getRangeMap()->getGlobalNumElements()) {
        fail("K_", i, " has ", rows, " rows and ", columns, " columns. The K_i must be square.");
      }
    }
  });
  if (map.getGlobalNumElements() == 0) fail("K_0 has no rows. Pass matrices with at least one.");
  const bool replicated =
      sumOverRanks(comm, localSize(map)) != static_cast<double>(map.getGlobalNumElements());
  if (replicated || !map.isOneToOne()) {
    fail(
        "The row map of the K_i is not one-to-one. Export them to a map that gives each row to one "
        "rank.");
  }
  return matrices;
}

/// Compares one randomly weighted sum of the entries. Processors may round them differently.
void requireSameTensor(const Comm& comm, const std::vector<TripleEntry>& entries) {
  double sum = 0;
  for (const TripleEntry& e : entries) {
    const std::uint64_t place = (std::uint64_t(e.row) << 32) + e.column;
    // The entries of an unnormalised basis span many orders of magnitude.
    sum += (2 + probeValue(place, e.term)) * std::log1p(std::abs(e.value)) * (e.value < 0 ? 2 : 1);
  }
  if (onAllRanks(comm, !(maxOverRanks(comm, sum) - sum > 1e-9 * sum))) return;
  fail("The ranks pass different bases or tensors. Every rank must pass the same.");
}

std::shared_ptr<const IndexList> checkedTerms(const MultiIndices& terms, int dimension,
                                              std::size_t matrices) {
  if (terms.size() != matrices) {
    fail("There are ", matrices, " matrices K_i, but ", terms.size(),
         " terms. Give one multi-index for each matrix.");
  }
  auto list = std::make_shared<IndexList>(terms, dimension, "the terms");
  if (!(*list)[0].empty())
    fail(
        "The first term is not the constant. Put the mean matrix first, with a multi-index of "
        "zeros.");
  return list;
}

/// `make` returns the coupling, and need not be collective.
template <class Make>
std::shared_ptr<const Coupling> checkedCoupling(const Teuchos::RCP<const Basis>& basis,
                                                const GalerkinOperator::Matrices& matrices,
                                                const Make& make) {
  const Comm& comm = *matrices[0]->getComm();
  const int rows = localSize(*matrices[0]->getRowMap());
  std::shared_ptr<const Coupling> coupling;
  collectively(comm, [&] {
    if (basis.is_null()) fail("The basis is null. Pass a Stokhos product basis.");
    const double unknowns = static_cast<double>(rows) * basis->size();
    if (unknowns > std::numeric_limits<LocalOrdinal>::max()) {
      fail(rows, " rows times ", basis->size(), " polynomials make ", unknowns,
           " unknowns on one rank, but Tpetra numbers at most ",
           std::numeric_limits<LocalOrdinal>::max(), ". Use more ranks or a smaller basis.");
    }
    coupling = make();
  });
  if (!onAllRanks(comm, maxOverRanks(comm, basis->size()) == basis->size())) {
    fail("The ranks pass bases of different sizes. Every rank must pass the same basis.");
  }
  const Range all = {0, basis->size()};
  if (comm.getSize() > 1) requireSameTensor(comm, coupling->entries(all, all));
  return coupling;
}

}  // namespace

GalerkinSystem::GalerkinSystem(const Teuchos::RCP<const Basis>& basis, const TripleProduct* tensor,
                               const GalerkinOperator::Matrices& matrices,
                               const MultiIndices* terms)
    : basis_(basis), matrices_(checkedMatrices(matrices)) {
  auto coupling = checkedCoupling(basis, matrices, [&] {
    if (terms == nullptr)
      return std::make_shared<Coupling>(*basis, tensor, static_cast<int>(matrices.size()));
    return std::make_shared<Coupling>(*basis,
                                      checkedTerms(*terms, basis->dimension(), matrices.size()));
  });
  space_ = std::make_shared<Space>(std::move(coupling), RowOrder(*matrices[0]));
  // Symmetry is measured now, so that isSymmetric() never has to communicate.
  const RowStructure structure(
      matrices, std::make_shared<TermPatterns>(matrices, *space_->order().orderedMap()));
  symmetric_ = TermMeasures(matrices, structure).symmetric;
  takeFromField(*basis);
}

GalerkinSystem::GalerkinSystem(const Teuchos::RCP<const Basis>& basis, PointwiseParts parts)
    : basis_(basis),
      matrices_(checkedMatrices({parts.mean})),
      terms_(std::make_shared<IndexList>(parts.others ? parts.others->terms
                                                      : totalOrderList(basis->dimension(), 1))) {
  space_ = std::make_shared<Space>(
      checkedCoupling(
          basis, matrices_,
          [&] { return std::make_shared<Coupling>(Coupling::pointwise(*basis, parts.others)); }),
      RowOrder(*parts.mean));
  computing_.time([&] {
    pointwise_ = std::make_shared<PointwiseTerms>(std::move(parts), *space_->order().orderedMap());
  });
  setSnapshot(std::make_shared<Snapshot>(space_, pointwise_->structure(), pointwise_));
  takeFromField(*basis);
}

void GalerkinSystem::setSnapshot(SharedSnapshot snapshot) {
  snapshot_ = std::move(snapshot);
  operator_.emplace(snapshot_);
  symmetric_ = snapshot_->isSymmetric();
}

void GalerkinSystem::takeFromField(const Basis& basis) {
  if (const auto* field = dynamic_cast<const FieldBasis*>(&basis)) {
    warnings_ = field->warnings;
    modelError_.varianceLeftOut = field->varianceLeftOut;
  }
}

GalerkinSystem::GalerkinSystem(GalerkinSystem& like, const Teuchos::RCP<const Basis>& basis)
    : basis_(basis),
      matrices_(like.matrices_),
      terms_(like.terms()),
      pointwise_(like.pointwise_),
      warnings_(like.warnings_),
      pointLoad_(like.pointLoad_) {
  const SharedSnapshot values = like.latest();
  space_ = std::make_shared<Space>(
      checkedCoupling(basis, matrices_,
                      [&] {
                        return std::make_shared<Coupling>(
                            pointwise_ ? Coupling::pointwise(*basis, pointwise_->otherVariables())
                                       : Coupling(*basis, terms_));
                      }),
      like.space_->order());
  layout_ = like.layout_;
  setSnapshot(std::make_shared<Snapshot>(*values, space_));
}

Teuchos::RCP<const GalerkinOperator> GalerkinSystem::pointwise(
    const Teuchos::RCP<const Basis>& basis, PointwiseParts parts) {
  return Teuchos::rcp(new GalerkinOperator(
      std::shared_ptr<GalerkinSystem>(new GalerkinSystem(basis, std::move(parts)))));
}

SharedSnapshot GalerkinSystem::expanded(const std::string& user) {
  if (!pointwise_) return latest();
  if (SharedSnapshot known = expanded_.lock(); onAllRanks(space_->comm(), known != nullptr))
    return known;
  const auto requireRoom = roomForTerms(
      *matrices_[0],
      concat("or do without them. ", user,
             " needs them, but \"Preconditioner Method\" = Auto or Scaled Mean does not."));
  const auto terms =
      std::make_shared<IndexList>(productTerms(IndexList(*basis_), INT_MAX, requireRoom));
  requireRoom(terms->size());
  const std::vector<double> norms =
      squaredNorms(productBasis(*basis_).getCoordinateBases(), *terms);
  std::vector<Hermite> polynomials;
  for (const Powers& index : *terms) polynomials.push_back({index, norms[polynomials.size()]});
  const TermMatrices matrices = pointwise_->expansion(polynomials);
  const auto tiles = std::make_shared<TermTiles>(
      std::make_shared<TileLayout>(matrices, *space_->order().orderedMap()), matrices);
  const auto coupling = checkedCoupling(basis_, matrices_,
                                        [&] { return std::make_shared<Coupling>(*basis_, terms); });
  const auto snapshot = std::make_shared<Snapshot>(std::make_shared<Space>(*space_, coupling),
                                                   tiles->structure(), tiles);
  expanded_ = snapshot;
  return snapshot;
}

Teuchos::RCP<const GalerkinOperator> GalerkinSystem::withBasis(
    const Teuchos::RCP<const Basis>& basis) {
  return Teuchos::rcp(
      new GalerkinOperator(std::shared_ptr<GalerkinSystem>(new GalerkinSystem(*this, basis))));
}

Teuchos::RCP<const GalerkinOperator> GalerkinSystem::transposed() {
  if (pointwise_) return pointwise(basis_, pointwise_->transposed());
  GalerkinOperator::Matrices matrices;
  for (const auto& K : matrices_) matrices.emplace_back(HiSchur::transposed(K));
  return Teuchos::rcp(new GalerkinOperator(basis_, matrices, terms()->dense()));
}

const std::shared_ptr<const IndexList>& GalerkinSystem::terms() {
  if (terms_) return terms_;
  std::shared_ptr<const IndexList> found;
  collectively(space_->comm(), [&] {
    found = space_->coupling().termList(*basis_);
    if (found) return;
    fail(
        "The tensor does not tell which polynomials the K_i multiply, so it cannot be extended "
        "beyond the basis. Build the operator from the multi-indices of the terms instead.");
  });
  requireSame(space_->comm(), found->fingerprint(), "terms");
  return terms_ = std::move(found);
}

void GalerkinSystem::initialize() {
  if (pointwise_) return;
  requireFillComplete(matrices_);
  const bool fits = layout_ && layout_->kernels().lanes == kernels().lanes &&
                    layout_->patterns().describes(matrices_);
  if (onAllRanks(space_->comm(), fits)) return;
  initializing_.time(
      [&] { layout_ = std::make_shared<TileLayout>(matrices_, *space_->order().orderedMap()); });
}

SharedSnapshot GalerkinSystem::compute() {
  if (pointwise_) return snapshot_;  // The application cannot change its values.
  initialize();
  operator_.reset();
  snapshot_.reset();
  Buffer storage = tiles_.use_count() == 1 ? std::move(*tiles_).releaseStorage() : Buffer();
  tiles_.reset();
  computing_.time(
      [&] { tiles_ = std::make_shared<TermTiles>(layout_, matrices_, std::move(storage)); });
  setSnapshot(std::make_shared<Snapshot>(space_, tiles_->structure(), tiles_));
  return snapshot_;
}

double bytesOfTerm(const CrsMatrix& K) {
  return maxOverRanks(*K.getComm(), 16.0 * localEntries(K) + 8.0 * localSize(*K.getRowMap())) +
         4000;
}

std::function<void(double terms)> roomForTerms(const CrsMatrix& K, const std::string& remedy) {
  const Comm& comm = *K.getComm();
  const double each = bytesOfTerm(K);
  const double spare = minOverRanks(comm, spareMemory(comm));
  return [=](double terms) {
    if (terms * each <= spare) return;
    fail("The expansion has at least ", terms, " terms, which need ",
         formatBytes(std::min(terms * each, 1e300)), " of memory per rank, and ",
         formatBytes(spare), " are free. Take fewer variables, ", remedy);
  };
}

}  // namespace HiSchur
