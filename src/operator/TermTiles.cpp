#include "operator/TermTiles.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "operator/Assembly.hpp"
#include "structure/Components.hpp"

namespace HiSchur {

TermTiles::TermTiles(std::shared_ptr<const TileLayout> layout, const TermMatrices& matrices,
                     Buffer storage)
    : layout_(std::move(layout)),
      structure_(std::make_shared<RowStructure>(
          matrices, std::shared_ptr<const TermPatterns>(layout_, &layout_->patterns()))),
      measures_(matrices, *structure_),
      values_(std::move(storage)) {
  for (std::size_t term = 0; term < matrices.size(); ++term) {
    if (std::isfinite(measures_.norms[term])) continue;
    fail("K_", term, " holds NaN, Inf or a value beyond 1e150. Check how it is assembled.");
  }
  collectively(structure_->comm(), [&] { copyValues(matrices); });
}

// Copies some tiles at a time, so that each matrix is read in long pieces while the places of its
// entries stay in the cache.
void TermTiles::copyValues(const TermMatrices& matrices) {
  constexpr int tilesAtOnce = 32;
  const TileLayout& layout = *layout_;
  const int lanes = layout.kernels().lanes;
  double* values = values_.reserve(layout.values());
  std::vector<decltype(matrices[0]->getLocalMatrixHost().values)> sources;
  for (const auto& matrix : matrices) sources.push_back(matrix->getLocalMatrixHost().values);

  const auto copyTile = [&](int term, int tile, const std::vector<int>& rowOf,
                            const TileLayout::Placement& own) {
    if (layout.valueStart(term, tile) < 0) return;
    double* to = values + layout.valueStart(term, tile);
    const double* from = sources[term].data();
    std::fill_n(to, layout.tileSize(tile), 0.0);
    for (int l = 0; l < std::min(lanes, layout.rows() - tile * lanes); ++l) {
      const int row = rowOf[tile * lanes + l];
      for (std::size_t p = own.start[row]; p < own.start[row + 1]; ++p)
        to[own.slot[p] * lanes + l] += from[p];
    }
  };
  const std::vector<TermPatterns::Pattern>& patterns = layout.patterns().patterns();
  forShares(0, layout.tiles(), [&](int begin, int end, int /*thread*/) {
    for (int first = begin; first < end; first += tilesAtOnce) {
      for (std::size_t m = 0; m < patterns.size(); ++m) {
        for (const int term : patterns[m].terms) {
          for (int tile = first; tile < std::min(first + tilesAtOnce, end); ++tile)
            copyTile(term, tile, patterns[m].rowOf, layout.placement(m));
        }
      }
    }
  });
}

const TermTiles& TermTiles::oriented(Mode mode) const {
  if (mode == Mode::Plain || measures_.symmetric) return *this;
  if (!transposes_) {
    const auto spatial = contiguousMap(layout_->rows(), layout_->patterns().map().getComm());
    TermMatrices matrices;
    for (int term = 0; term < layout_->patterns().terms(); ++term)
      matrices.push_back(transposed(assemble(*this, {{term, 0, 0, 1.0}}, {0, 1}, spatial)));
    transposes_ =
        std::make_unique<TermTiles>(std::make_shared<TileLayout>(matrices, *spatial), matrices);
  }
  return *transposes_;
}

template <class T>
double TermTiles::run(const BlockProduct& P, const ProductCall<T>& given) const {
  const Halo& halo = layout_->halo();
  const std::size_t inputs = P.inputs().size();
  T* ghosts = ghosts_.reserve<T>(halo.size() * inputs);

  ProductOf<T> call = {};
  P.schedule(call);
  call.matrices = layout_->tiled(values_.data());
  call.x = given.x.from(P.inputs().begin);
  call.ghosts = {ghosts, inputs};
  call.z = given.beta == 0 ? InputOf<T>() : given.z;
  call.y = given.y;
  call.partner = given.partner;
  call.alpha = given.alpha;
  call.beta = given.beta;

  const Kernels& kernels = layout_->kernels();
  const std::size_t scratch = productScratch(call, kernels.lanes) * kernels.lanes;
  double dot = 0;
  const auto runTiles = [&](bool readsGhosts) {
    for (const TileLayout::Run& tiles : layout_->runs()) {
      if (tiles.readsGhosts != readsGhosts) continue;
      dot += sumOverTiles(tiles.first, tiles.last, scratch_, scratch,
                          [&](int first, int last, double* space) {
                            return kernels.on<T>().product(call, first, last, space);
                          });
    }
  };
  if (inputs > 0) halo.start(call.x.data, given.x.stride * sizeof(T), inputs * sizeof(T), ghosts);
  runTiles(false);
  if (inputs > 0) halo.finish();
  runTiles(true);
  return dot;
}

double TermTiles::multiply(const BlockProduct& P, const ProductCall<double>& call) const {
  return oriented(call.mode).run(P, call);
}

double TermTiles::multiply(const BlockProduct& P, const ProductCall<float>& call) const {
  return oriented(call.mode).run(P, call);
}

void TermTiles::addMagnitudes(const std::vector<std::array<double, 3>>& C, const double* x,
                              double* y) const {
  const int lanes = kernels().lanes;
  std::vector<std::array<double, 3>> sums;
  for (int tile = 0; tile < layout_->tiles(); ++tile) {
    sums.assign(layout_->tileSize(tile), {});
    for (int term = 0; term < static_cast<int>(C.size()); ++term) {
      const double* values = tileValues(term, tile);
      for (std::size_t e = 0; values != nullptr && e < sums.size(); ++e) {
        for (int k = 0; k < 3; ++k) sums[e][k] += C[term][k] * std::abs(values[e]);
      }
    }
    for (int r = tile * lanes; r < std::min(layout_->rows(), (tile + 1) * lanes); ++r, y += 2) {
      for (int s = 0; s < layout_->length(r); ++s) {
        const double* pair = x + 2 * std::size_t(layout_->column(r, s));
        const std::array<double, 3>& sum = sums[s * lanes + r % lanes];
        for (const int k : {0, 1}) y[k] += sum[k] * pair[0] + sum[k + 1] * pair[1];
      }
    }
  }
}

void TermTiles::diagonals(const std::vector<int>& terms, int tile, double* values) const {
  const int lanes = kernels().lanes;
  std::array<int, mostLanes> slots = {};
  for (int l = 0, r = tile * lanes; l < lanes; ++l, ++r)
    slots[l] = r < layout_->rows() ? layout_->diagonalSlot(r) : -1;
  for (const int term : terms) {
    const double* own = tileValues(term, tile);
    for (int l = 0; l < lanes; ++l)
      *values++ = own == nullptr || slots[l] < 0 ? 0 : own[slots[l] * lanes + l];
  }
}

bool TermTiles::sumsToZero(int row, const std::vector<bool>& columns) const {
  double ofMeanMatrix = 0;
  for (int term = 0; term < layout_->patterns().terms(); ++term) {
    double sum = 0;
    double magnitudes = 0;
    for (int s = 0; s < layout_->length(row); ++s) {
      if (columns[layout_->column(row, s)]) sum += value(term, row, s);
      magnitudes += std::abs(value(term, row, s));
    }
    if (term == 0) ofMeanMatrix = magnitudes;
    if (!cancels(sum, std::max(ofMeanMatrix, magnitudes))) return false;
  }
  return true;
}

}  // namespace HiSchur
