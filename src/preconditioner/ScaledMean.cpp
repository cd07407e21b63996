/// \file
/// At spatial row r, the diagonal of the Galerkin matrix is K_0[r,r] N_r, with the small matrix
/// N_r = sum_i (K_i[r,r] / K_0[r,r]) G_i. Scaled Mean puts M_0 between the factors of N_r = L L^T.

#include <algorithm>
#include <atomic>

#include "core/Collective.hpp"
#include "core/Threads.hpp"
#include "preconditioner/LevelSolves.hpp"
#include "preconditioner/Methods.hpp"
#include "preconditioner/NodalSandwich.hpp"

namespace HiSchur {
namespace {

/// What the factors of a diagonal part take on this rank.
struct FactorNeeds {
  /// For a linear coefficient the sparse factor does as well as the dense one.
  bool general;
  double sparseBytes;
  double denseBytes;
};

FactorNeeds needsOf(Setup& setup, Range blocks) {
  const Coupling& coupling = setup.system().coupling();
  std::vector<bool> occurs(coupling.terms(), false);
  bool general = false;
  for (const TripleEntry& e : coupling.entries(blocks, blocks)) {
    occurs[e.term] = true;
    general = general || coupling.termDegree(e.term) > 1;
  }
  const FusedMatrices& K = setup.system().fused();
  const double rows = static_cast<double>(K.tiles()) * K.kernels().lanes;
  const double packed = blocks.size() * (blocks.size() + 1.0) / 2;
  return {
      general,
      rows * sizeof(double) * static_cast<double>(std::count(occurs.begin(), occurs.end(), true)),
      rows * packed * (setup.allowsSingle() ? sizeof(float) : sizeof(double))};
}

class ScaledMeanSolve : public NodalSandwich {
 public:
  ScaledMeanSolve(Setup& setup, Range blocks, const MeanSettings& mean)
      : NodalSandwich(setup, blocks, mean), entries_(lowerEntries()) {
    const std::vector<int> terms = renumberTerms();
    const FactorNeeds needs = needsOf(setup, blocks);
    const auto [general, ratioBytes, denseBytes] = needs;
    dense_ = general && setup.bookNodalMemory(denseBytes);
    if (!dense_ && !setup.bookNodalMemory(ratioBytes)) {
      fail("Scaled Mean needs another ",
           formatBytes(maxOverRanks(setup.system().comm(),
                                    general ? std::min(ratioBytes, denseBytes) : ratioBytes)),
           " on one rank. Raise \"Scaled Mean Memory Limit\", use more ranks, or choose another "
           "method.");
    }
    if (general && !dense_) {
      setup.warn(concat("The dense factors of Scaled Mean would take ",
                        formatBytes(maxOverRanks(setup.system().comm(), denseBytes)),
                        " on one rank, beyond \"Scaled Mean Memory Limit\". It uses sparse ones, "
                        "which take more iterations."));
    }
    collectively(setup.system().comm(), [&] {
      loadRatios(terms);
      if (dense_) factors_.reserve<char>(static_cast<std::size_t>(needs.denseBytes));
    });
    if (dense_) {
      factor(std::size_t(blocks.size()) * (blocks.size() + 1) / 2);
    } else {
      splitOffDiagonal();
    }
  }

 private:
  /// Numbers the terms that occur from zero, and returns their old numbers.
  std::vector<int> renumberTerms() {
    std::vector<int> number(setup_.system().coupling().terms(), -1);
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
    const FusedMatrices& K = setup_.system().fused();
    const SharedPattern& pattern = K.pattern();
    const int lanes = kernels_.lanes;
    terms_ = static_cast<int>(terms.size());
    double* ratio = ratios_.reserve(static_cast<std::size_t>(tiles_) * terms_ * lanes);
    std::vector<int> place(lanes);  // of each lane's diagonal entry
    std::vector<double> inverse(lanes);
    for (int tile = 0; tile < tiles_; ++tile) {
      for (int l = 0, r = tile * lanes; l < lanes; ++l, ++r) {
        inverse[l] = 0;
        place[l] = 0;
        if (r >= pattern.rows()) continue;
        const int slot = pattern.diagonalSlot(r);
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
      failures += kernels_.factorNodal(denseFactors(), setup_.system().rows(), first, last, space);
    });
    ratios_ = Buffer();
    const double total = sumOverRanks(setup_.system().comm(), failures);
    if (total == 0) return;
    setup_.warn(concat("Scaled Mean leaves ", total,
                       " spatial rows unscaled, since their nodal matrices are not "
                       "positive definite. The coefficient may take negative values there."));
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

  DenseNodal denseFactors() const {
    return {matrices(), factors_.data<void>(), setup_.allowsSingle()};
  }

  void solveTiles(const NodalApply& call, int first, int last, double* scratch) const override {
    if (dense_) return kernels_.denseNodal(denseFactors(), call, first, last, scratch);
    kernels_.sparseNodal({matrices(), diagonal_.data(), static_cast<int>(diagonal_.size())}, call,
                         first, last, scratch);
  }

  std::vector<NodalEntry> entries_;
  std::vector<NodalEntry> diagonal_;
  int terms_ = 0;
  bool dense_ = false;
  Buffer ratios_;
  Buffer factors_;
};

}  // namespace

bool scaledMeanFits(Setup& setup, Range blocks) {
  const FactorNeeds needs = needsOf(setup, blocks);
  return setup.hasNodalMemory(needs.general ? needs.denseBytes : needs.sparseBytes);
}

std::unique_ptr<BlockSolver> makeScaledMeanSolve(Setup& setup, Range blocks,
                                                 const LevelSettings& settings) {
  if (setup.system().coupling().structure(blocks) == Coupling::Structure::MeanMultiples) {
    return makeMeanSolve(setup, blocks, settings);
  }
  return std::make_unique<ScaledMeanSolve>(setup, blocks, settings.mean);
}

std::unique_ptr<BlockSolver> makeScaledMean(Setup& setup, int levels) {
  return makeScaledMeanSolve(setup, leadingBlocks(setup, levels), setup.settings());
}

}  // namespace HiSchur
