#include "solver/FieldNorms.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Collective.hpp"
#include "core/Threads.hpp"

namespace HiSchur {
namespace {

/// For each normalised G_i: the norm of its first column below the diagonal, which takes the mean
/// to the fluctuation, and the typical norm of its other rows.
std::vector<std::array<double, 2>> couplingSizes(const Coupling& coupling) {
  const Range all = {0, coupling.levels().blocks()};
  std::vector<std::array<double, 2>> sizes(coupling.terms(), {0, 0});
  for (const TripleEntry& e : coupling.entries({1, all.end}, all)) {
    const double square =
        e.value / coupling.meanWeight(e.row) * e.value / coupling.meanWeight(e.column);
    sizes[e.term][e.column == 0 ? 0 : 1] += e.column == 0 ? square : square / (all.end - 1);
  }
  for (std::array<double, 2>& size : sizes) size = {std::sqrt(size[0]), std::sqrt(size[1])};
  return sizes;
}

}  // namespace

FieldNorms::FieldNorms(const Snapshot& snapshot, const double* b)
    : snapshot_(snapshot),
      survey_(snapshot.survey()),
      b_(b),
      blocks_(snapshot.space().levels().blocks()),
      normalised_(snapshot.coupling().isNormalised(snapshot.space().allBlocks())),
      free_(snapshot.rows(), true) {
  for (std::size_t j = 0; j < blocks_; ++j) {
    norms_.push_back(snapshot.coupling().meanWeight(static_cast<int>(j)));
    inverseNorms_.push_back(1 / norms_.back());
  }
  if (!onAllRanks(snapshot.comm(), survey_.constraints.size() == free_.size())) {
    for (const Survey::Constraint& constraint : survey_.constraints) free_[constraint.row] = false;
  }
  measureRows(b, inverseNorms_, 0, snapshot.rows(), loads_);
  long double squares = 0;
  for (const RowSquares& load : loads_) squares += load.plain;
  sumOverRanks(snapshot.comm(), &squares, 1);
  loadNorm_ = static_cast<double>(std::sqrt(squares));
}

FieldNorms::RowSquares FieldNorms::squaresOf(const double* row,
                                             const std::vector<double>& blockWeights) const {
  const Kernels& k = snapshot_.layout().kernels();
  const long double mean = static_cast<long double>(row[0]) * row[0];
  long double plain = k.dot(row + 1, row + 1, blocks_ - 1);
  long double weighted =
      normalised_ ? plain : k.weightedSquares(row + 1, blockWeights.data() + 1, blocks_ - 1);
  if (mean + plain < 1e-200 || mean + plain > 1e200) {  // A square may have left the range.
    plain = weighted = 0;
    for (std::size_t j = 1; j < blocks_; ++j) {
      plain += static_cast<long double>(row[j]) * row[j];
      weighted += static_cast<long double>(row[j]) * row[j] * blockWeights[j];
    }
  }
  return {{mean * blockWeights[0], weighted}, mean + plain};
}

void FieldNorms::measureRows(const double* x, const std::vector<double>& blockWeights, int first,
                             int count, std::vector<RowSquares>& squares) const {
  squares.resize(count);
  forShares(0, count, [&](int begin, int end, int /*thread*/) {
    for (int r = begin; r < end; ++r)
      squares[r] = squaresOf(x + (first + r) * blocks_, blockWeights);
  });
}

/// For the rows that other fields act on, in order.
std::vector<std::pair<int, FieldNorms::RowSquares>> FieldNorms::crossedLoads(
    const double* x) const {
  std::vector<std::pair<int, RowSquares>> loads;
  if (!survey_.anyCrossing) return loads;
  const Halo& halo = snapshot_.layout().halo();
  std::vector<double> ghosts(halo.size() * blocks_);
  halo.start(x, blocks_ * sizeof(double), blocks_ * sizeof(double), ghosts.data());
  halo.finish();
  const int n = snapshot_.rows();
  std::vector<double> load;
  for (auto e = survey_.crossings.begin(); e != survey_.crossings.end();) {
    const int r = e->row;
    load.assign(b_ + r * blocks_, b_ + (r + 1) * blocks_);
    for (; e != survey_.crossings.end() && e->row == r; ++e) {
      const double* other =
          e->column < n ? x + e->column * blocks_ : &ghosts[(e->column - n) * blocks_];
      for (std::size_t j = 0; j < blocks_; ++j) load[j] -= e->value * norms_[j] * other[j];
    }
    loads.emplace_back(r, squaresOf(load.data(), inverseNorms_));
  }
  return loads;
}

ResidualSquares FieldNorms::sum(bool zero, const double* x, const double* r) const {
  ResidualSquares all = {std::vector<FieldSquares>(survey_.fields.count()), {}};
  const auto crossed = zero ? decltype(crossedLoads(x))() : crossedLoads(x);
  auto nextCrossed = crossed.begin();
  constexpr int rowsAtOnce = 4096;
  std::vector<RowSquares> residuals;
  std::vector<RowSquares> solutions;
  for (int q = 0; q < snapshot_.rows(); ++q) {
    if (!zero && q % rowsAtOnce == 0) {
      const int count = std::min(rowsAtOnce, snapshot_.rows() - q);
      measureRows(r, inverseNorms_, q, count, residuals);
      measureRows(x, norms_, q, count, solutions);
    }
    const long double weight = snapshot_.scales().weights[q];
    const long double w2 = weight * weight;
    const bool isCrossed = nextCrossed != crossed.end() && nextCrossed->first == q;
    const RowSquares& load = isCrossed ? (nextCrossed++)->second : loads_[q];
    const RowSquares residual = !zero ? residuals[q % rowsAtOnce] : loads_[q];
    const RowSquares solution = !zero ? solutions[q % rowsAtOnce] : RowSquares{};
    FieldSquares& field = all.fields[survey_.fields.of(q)];
    for (const int part : {0, 1}) {
      field.residual[part] += w2 * residual.parts[part];
      field.solution[part] += solution.parts[part] / w2;
    }
    field.load += w2 * (load.parts[0] + load.parts[1]);
    all.plain += residual.plain;
    if (!free_[q]) continue;
    all.free.residual += residual.plain;
    all.free.load += load.plain;
    all.free.scaledResidual += w2 * (residual.parts[0] + residual.parts[1]);
    all.free.scaledLoad += w2 * (load.parts[0] + load.parts[1]);
  }
  survey_.fields.sum(all.fields);
  sumOverRanks(snapshot_.comm(), &all.free.residual, 4);
  sumOverRanks(snapshot_.comm(), &all.plain, 1);
  return all;
}

MagnitudeSquares FieldNorms::magnitudes(const double* x) const {
  const TileLayout& layout = snapshot_.layout();
  const int n = layout.rows();
  const int lanes = layout.kernels().lanes;
  std::vector<double> sizes(2 * std::size_t(n + layout.halo().size()));
  for (std::size_t r = 0; r < free_.size(); ++r) {
    const PartSquares parts = squaresOf(x + r * blocks_, norms_).parts;
    for (const int part : {0, 1}) sizes[2 * r + part] = static_cast<double>(std::sqrt(parts[part]));
  }
  layout.halo().fill(sizes, 2);
  const auto couplings = couplingSizes(snapshot_.coupling());
  const double typicalNorm = std::accumulate(norms_.begin(), norms_.end(), 0.0) / norms_.size();

  MagnitudeSquares all = {std::vector<PartSquares>(survey_.fields.count(), {0, 0})};
  std::vector<std::array<double, 2>> entries;  // the sums of |K_i| times those two sizes
  for (int tile = 0; tile < layout.tiles(); ++tile) {
    entries.assign(layout.tileSize(tile), {0, 0});
    for (int term = 0; term < snapshot_.coupling().terms(); ++term) {
      const double* values = snapshot_.tileValues(term, tile);
      for (std::size_t e = 0; values != nullptr && e < entries.size(); ++e) {
        for (const int k : {0, 1}) entries[e][k] += couplings[term][k] * std::abs(values[e]);
      }
    }
    for (int r = tile * lanes; r < std::min(n, (tile + 1) * lanes); ++r) {
      PartSquares row = {std::sqrt(loads_[r].parts[0]), std::sqrt(loads_[r].parts[1])};
      for (int s = 0; s < layout.length(r); ++s) {
        const double* size = &sizes[2 * std::size_t(layout.column(r, s))];
        const auto [across, within] = entries[s * lanes + r % lanes];
        row[0] += std::abs(snapshot_.value(0, r, s)) * size[0] + across * size[1];
        row[1] += across * size[0] + within * size[1];
      }
      const long double weight = snapshot_.scales().weights[r];
      for (const int part : {0, 1})
        all.fields[survey_.fields.of(r)][part] += weight * row[part] * weight * row[part];
      const long double plain = norms_[0] * row[0] * row[0] + typicalNorm * row[1] * row[1];
      all.plain += plain;
      if (free_[r]) all.free += plain;
    }
  }
  survey_.fields.sum(all.fields);
  sumOverRanks(snapshot_.comm(), &all.free, 1);
  sumOverRanks(snapshot_.comm(), &all.plain, 1);
  return all;
}

}  // namespace HiSchur
