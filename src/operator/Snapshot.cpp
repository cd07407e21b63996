#include "operator/Snapshot.hpp"

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "operator/Assembly.hpp"
#include "operator/Survey.hpp"

namespace HiSchur {

Snapshot::Snapshot(std::shared_ptr<const Space> space, std::shared_ptr<const TileLayout> layout,
                   const GalerkinOperator::Matrices& matrices, Buffer storage)
    : space_(std::move(space)),
      layout_(std::move(layout)),
      measures_(matrices, layout_->patterns()),
      values_(std::make_shared<Buffer>(std::move(storage))) {
  for (int term = 0; term < layout_->patterns().terms(); ++term) {
    if (std::isfinite(norm(term))) continue;
    fail("K_", term, " holds NaN, Inf or a value beyond 1e150. Check how it is assembled.");
  }
  collectively(comm(), [&] { copyValues(matrices); });
}

Snapshot::Snapshot(const Snapshot& like, std::shared_ptr<const Space> space)
    : space_(std::move(space)),
      layout_(like.layout_),
      measures_(like.measures_),
      values_(like.values_),
      survey_(like.survey_) {}

// Some tiles at a time, so that each matrix is read in long pieces and their places stay in cache.
void Snapshot::copyValues(const GalerkinOperator::Matrices& matrices) {
  constexpr int tilesAtOnce = 32;
  const TileLayout& layout = *layout_;
  const int lanes = layout.kernels().lanes;
  double* values = values_->reserve(layout.values());
  std::vector<decltype(matrices[0]->getLocalMatrixHost().values)> sources;
  for (const auto& matrix : matrices) sources.push_back(matrix->getLocalMatrixHost().values);

  const auto copyTile = [&](int term, int tile, const std::vector<int>& rowOf,
                            const TileLayout::Placement& own) {
    if (layout.valueStart(term, tile) < 0) return;
    double* to = values + layout.valueStart(term, tile);
    const double* from = sources[term].data();
    std::fill_n(to, layout.tileSize(tile), 0.0);
    for (int l = 0; l < std::min(lanes, rows() - tile * lanes); ++l) {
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

const Survey& Snapshot::survey() const {
  if (!survey_) survey_ = std::make_shared<Survey>(*this);
  return *survey_;
}

const Snapshot& Snapshot::ofTransposes() const {
  if (!transposes_) {
    const auto spatial = space_->mapOf(1);
    GalerkinOperator::Matrices matrices;
    for (int term = 0; term < coupling().terms(); ++term) {
      matrices.push_back(transposed(assemble(*this, {{term, 0, 0, 1.0}}, {0, 1}, spatial)));
    }
    transposes_ = std::make_unique<Snapshot>(
        space_, std::make_shared<TileLayout>(matrices, *spatial), matrices);
  }
  return *transposes_;
}

template <class T>
double Snapshot::multiply(const BlockProduct& P, Mode mode, double alpha, InputOf<T> x, double beta,
                          InputOf<T> z, BlocksOf<T> y, InputOf<T> partner) const {
  if (mode == Mode::Transposed && !isSymmetric())
    return ofTransposes().multiply(P, Mode::Plain, alpha, x, beta, z, y, partner);
  const Halo& halo = layout_->halo();
  const std::size_t inputs = P.inputs().size();
  T* ghosts = ghosts_.reserve<T>(halo.size() * inputs);

  ProductOf<T> call = {};
  P.schedule(call);
  call.matrices = layout_->tiled(values_->data());
  call.x = x.from(P.inputs().begin);
  call.ghosts = {ghosts, inputs};
  call.z = beta == 0 ? InputOf<T>() : z;
  call.y = y;
  call.partner = partner;
  call.alpha = alpha;
  call.beta = beta;

  const Kernels& kernels = layout_->kernels();
  const std::size_t scratch = productScratch(call, kernels.lanes) * kernels.lanes;
  double dot = 0;
  const auto run = [&](bool readsGhosts) {
    for (const TileLayout::Run& tiles : layout_->runs()) {
      if (tiles.readsGhosts != readsGhosts) continue;
      dot += sumOverTiles(tiles.first, tiles.last, scratch_, scratch,
                          [&](int first, int last, double* space) {
                            return kernels.on<T>().product(call, first, last, space);
                          });
    }
  };
  if (inputs > 0) halo.start(call.x.data, x.stride * sizeof(T), inputs * sizeof(T), ghosts);
  run(false);
  if (inputs > 0) halo.finish();
  run(true);
  return dot;
}

template double Snapshot::multiply(const BlockProduct&, Mode, double, ConstBlocks, double,
                                   ConstBlocks, Blocks, ConstBlocks) const;
template double Snapshot::multiply(const BlockProduct&, Mode, double, ConstSingles, double,
                                   ConstSingles, Singles, ConstSingles) const;

void Snapshot::residual(const double* b, const double* x, double* r) const {
  const std::size_t stride = space_->levels().blocks();
  multiply(space_->wholeProduct(), Mode::Plain, -1, {x, stride}, 1, {b, stride}, {r, stride});
}

}  // namespace HiSchur
