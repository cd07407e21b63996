#include "operator/GalerkinSystem.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Probe.hpp"
#include "core/SparseRows.hpp"
#include "core/Threads.hpp"
#include "operator/Assembly.hpp"

namespace HiSchur {
namespace {

void requireFillComplete(const GalerkinOperator::Matrices& matrices) {
  // Any matrix will do to reach the other ranks.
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

}  // namespace

GalerkinSystem::GalerkinSystem(const Teuchos::RCP<const Basis>& basis, const TripleProduct* tensor,
                               const GalerkinOperator::Matrices& matrices)
    : basis_(basis), matrices_(checkedMatrices(matrices)), order_(*matrices[0]) {
  const Comm& comm = *matrices[0]->getComm();
  collectively(comm, [&] {
    if (basis.is_null()) fail("The basis is null. Pass a Stokhos product basis.");
    const double unknowns = static_cast<double>(rows()) * basis->size();
    if (unknowns > std::numeric_limits<LocalOrdinal>::max()) {
      fail(rows(), " rows times ", basis->size(), " polynomials make ", unknowns,
           " unknowns on one rank, but Tpetra numbers at most ",
           std::numeric_limits<LocalOrdinal>::max(), ". Use more ranks or a smaller basis.");
    }
    coupling_.emplace(*basis, tensor, static_cast<int>(matrices.size()));
    whole_ = product(allBlocks(), allBlocks());
  });
  if (!onAllRanks(comm, maxOverRanks(comm, basis->size()) == basis->size())) {
    fail("The ranks pass bases of different sizes. Every rank must pass the same basis.");
  }
  if (comm.getSize() > 1) requireSameTensor(comm, coupling_->entries(allBlocks(), allBlocks()));
  map_ = mapOf(basis->size());
}

Teuchos::RCP<const Map> GalerkinSystem::mapOf(int blocks) const {
  return contiguousMap(static_cast<std::size_t>(rows()) * blocks, matrices_[0]->getComm());
}

void GalerkinSystem::loadValues() {
  requireFillComplete(matrices_);
  Buffer storage = fused_ ? fused_->releaseStorage() : Buffer();
  fused_.reset();
  fusedTransposes_.reset();
  loading_.time([&] {
    fused_ = std::make_unique<FusedMatrices>(matrices_, *order_.orderedMap(), std::move(storage));
  });
}

const FusedMatrices& GalerkinSystem::fused(Mode mode) {
  if (!fused_) loadValues();
  if (mode == Mode::Plain || fused_->isSymmetric()) return *fused_;
  if (!fusedTransposes_) {
    // From our copy, not from the application's matrices, which may have changed since.
    const auto spatial = mapOf(1);
    GalerkinOperator::Matrices transposes;
    for (int term = 0; term < coupling_->terms(); ++term) {
      transposes.push_back(transposed(assemble(*fused_, {{term, 0, 0, 1.0}}, {0, 1}, spatial)));
    }
    fusedTransposes_ = std::make_unique<FusedMatrices>(transposes, *spatial);
  }
  return *fusedTransposes_;
}

BlockProduct GalerkinSystem::product(Range rows, Range columns) const {
  return {coupling_->entries(rows, columns), rows, columns};
}

void GalerkinSystem::multiply(const BlockProduct& P, Mode mode, double alpha, ConstBlocks x,
                              double beta, ConstBlocks z, Blocks y) {
  const FusedMatrices& matrices = fused(mode);
  const Halo& halo = matrices.pattern().halo;
  const std::size_t inputs = P.inputs().size();
  double* ghosts = ghosts_.reserve(halo.size() * inputs);

  Product call = {};
  P.schedule(call);
  call.matrices = matrices.tiled();
  call.x = x.from(P.inputs().begin);
  call.ghosts = {ghosts, inputs};
  call.z = beta == 0 ? ConstBlocks() : z;
  call.y = y;
  call.alpha = alpha;
  call.beta = beta;

  const Kernels& kernels = matrices.kernels();
  const std::size_t scratch =
      std::size_t(maxSlots * maxInputBlocks + P.outputs() + kernels.lanes) * kernels.lanes;
  const auto run = [&](bool readsGhosts) {
    for (const FusedMatrices::TileRun& tiles : matrices.runs()) {
      if (tiles.readsGhosts != readsGhosts) continue;
      forTiles(tiles.first, tiles.last, scratch_, scratch, [&](int first, int last, double* space) {
        kernels.product(call, first, last, space);
      });
    }
  };
  if (inputs > 0)
    halo.start(call.x.data, x.stride * sizeof(double), inputs * sizeof(double), ghosts);
  run(false);
  if (inputs > 0) halo.finish();
  run(true);
}

void GalerkinSystem::residual(const double* b, const double* x, double* r) {
  const std::size_t stride = levels().blocks();
  multiply(*whole_, Mode::Plain, -1, {x, stride}, 1, {b, stride}, {r, stride});
}

void GalerkinSystem::apply(const MultiVector& X, MultiVector& Y, Mode mode, double alpha,
                           double beta) {
  const std::size_t stride = levels().blocks();
  columns_.fused(*map_, X, Y, alpha, beta, [&](const double* x, double* y, double a, double b) {
    applying_.time([&] { multiply(*whole_, mode, a, {x, stride}, b, {y, stride}, {y, stride}); });
  });
}

}  // namespace HiSchur
