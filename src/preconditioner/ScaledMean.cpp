/// \file
/// At spatial row r, the diagonal of the Galerkin matrix is K_0[r,r] N_r, with the small matrix
/// N_r = sum_i (K_i[r,r] / K_0[r,r]) G_i. Scaled Mean puts M_0 between the factors of N_r = L L^T.

#include "preconditioner/ScaledMean.hpp"

#include <algorithm>
#include <atomic>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "preconditioner/NodalSandwich.hpp"

namespace HiSchur {
namespace {

class ScaledMeanSolve : public NodalSandwich {
 public:
  ScaledMeanSolve(const Materials& materials, const PartPlan& part)
      : NodalSandwich(materials, part), entries_(lowerEntries()), dense_(part.denseFactors) {
    const std::vector<int> terms = renumberTerms();
    const std::size_t packed = std::size_t(blocks_.size()) * (blocks_.size() + 1) / 2;
    collectively(snapshot_->comm(), [&] {
      loadRatios(terms);
      if (dense_) factors_.reserve(packed * tiles_ * kernels_.lanes, materials.plan.singleFactors);
    });
    if (dense_) {
      factor(packed);
    } else {
      splitOffDiagonal();
    }
  }

  std::vector<std::string> warnings() const override {
    std::vector<std::string> all = NodalSandwich::warnings();
    if (unscaledRows_ == 0) return all;
    all.push_back(concat("Scaled Mean leaves ", unscaledRows_,
                         " spatial rows unscaled, since their nodal matrices are not positive "
                         "definite. The coefficient may take negative values there."));
    return all;
  }

 private:
  /// Numbers the terms that occur from zero, and returns their old numbers.
  std::vector<int> renumberTerms() {
    std::vector<int> number(snapshot_->coupling().terms(), -1);
    std::vector<int> terms;
    for (NodalEntry& e : entries_) {
      if (number[e.term] < 0) {
        number[e.term] = static_cast<int>(terms.size());
        terms.push_back(e.term);
      }
      e.term = number[e.term];
    }
    return terms;  // term 0 comes first, and so keeps its number
  }

  /// Where K_0 has no diagonal entry, N_r is G_0.
  void loadRatios(const std::vector<int>& terms) {
    const Snapshot& K = *snapshot_;
    const int lanes = kernels_.lanes;
    terms_ = static_cast<int>(terms.size());
    double* ratio = ratios_.reserve(static_cast<std::size_t>(tiles_) * terms_ * lanes);
    std::vector<int> place(lanes);  // of each lane's diagonal entry
    std::vector<double> inverse(lanes);
    for (int tile = 0; tile < tiles_; ++tile) {
      for (int l = 0, r = tile * lanes; l < lanes; ++l, ++r) {
        inverse[l] = 0;
        place[l] = 0;
        if (r >= K.rows()) continue;
        const int slot = K.layout().diagonalSlot(r);
        if (slot < 0 || !std::isnormal(K.value(0, r, slot))) continue;
        inverse[l] = 1 / K.value(0, r, slot);
        place[l] = slot * lanes + l;
      }
      for (const int term : terms) {
        const double* values = K.tileValues(term, tile);
        for (int l = 0; l < lanes; ++l, ++ratio) {
          *ratio = term == 0 ? 1.0 : values == nullptr ? 0.0 : inverse[l] * values[place[l]];
        }
      }
    }
  }

  void factor(std::size_t packed) {
    std::atomic<int> failures = 0;
    Buffer scratch;
    forTiles(0, tiles_, scratch, packed * kernels_.lanes, [&](int first, int last, double* space) {
      failures += kernels_.factorNodal(denseFactors(), snapshot_->rows(), first, last, space);
    });
    ratios_ = Buffer();
    unscaledRows_ = sumOverRanks(snapshot_->comm(), failures);
  }

  void splitOffDiagonal() {
    const auto onDiagonal = [](const NodalEntry& e) { return e.row == e.column; };
    std::copy_if(entries_.begin(), entries_.end(), std::back_inserter(diagonal_),
                 [&](const NodalEntry& e) { return onDiagonal(e) && e.term != 0; });
    entries_.erase(std::remove_if(entries_.begin(), entries_.end(), onDiagonal), entries_.end());
    scheduleSubstitution(entries_, blocks_.size());
  }

  NodalMatrices matrices() const {
    return {blocks_.size(), ratios_.data(), static_cast<std::size_t>(terms_) * kernels_.lanes,
            entries_.data(), static_cast<int>(entries_.size())};
  }

  DenseNodal denseFactors() const { return {matrices(), factors_.reals()}; }

  void solveTiles(const NodalApply& call, int first, int last, double* scratch) const override {
    if (dense_) return kernels_.denseNodal(denseFactors(), call, first, last, scratch);
    kernels_.sparseNodal({matrices(), diagonal_.data(), static_cast<int>(diagonal_.size())}, call,
                         first, last, scratch);
  }

  std::vector<NodalEntry> entries_;
  std::vector<NodalEntry> diagonal_;
  int terms_ = 0;
  bool dense_;
  double unscaledRows_ = 0;
  Buffer ratios_;
  RealBuffer factors_;
};

}  // namespace

NodalNeeds::NodalNeeds(const Snapshot& snapshot, Range blocks) {
  const Coupling& coupling = snapshot.coupling();
  std::vector<bool> occurs(coupling.terms(), false);
  for (const TripleEntry& e : coupling.entries(blocks, blocks)) {
    occurs[e.term] = true;
    general = general || coupling.termDegree(e.term) > 1;
  }
  const TileLayout& layout = snapshot.layout();
  const double rows = maxOverRanks(snapshot.comm(), 1.0 * layout.tiles() * layout.kernels().lanes);
  sparseBytes =
      rows * sizeof(double) * static_cast<double>(std::count(occurs.begin(), occurs.end(), true));
  denseNumbers = rows * blocks.size() * (blocks.size() + 1.0) / 2;
}

std::shared_ptr<BlockSolver> makeScaledMean(const Materials& materials, const PartPlan& part) {
  return std::make_shared<ScaledMeanSolve>(materials, part);
}

}  // namespace HiSchur
