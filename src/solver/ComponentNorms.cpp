#include "solver/ComponentNorms.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/Collective.hpp"
#include "core/Threads.hpp"

namespace HiSchur {
namespace {

/// How each normalised G_i joins the mean and the fluctuation: its first entry, the norm of the
/// rest of its first column, and the typical norm of its other rows.
std::vector<std::array<double, 3>> couplingSizes(const Coupling& coupling) {
  const Range all = {0, coupling.levels().blocks()};
  std::vector<std::array<double, 3>> sizes(coupling.terms(), {0, 0, 0});
  for (const TripleEntry& e : coupling.entries({1, all.end}, all)) {
    const double square =
        e.value / coupling.squaredNorm(e.row) * e.value / coupling.squaredNorm(e.column);
    sizes[e.term][e.column == 0 ? 1 : 2] += e.column == 0 ? square : square / (all.end - 1);
  }
  for (std::array<double, 3>& size : sizes) size = {0, std::sqrt(size[1]), std::sqrt(size[2])};
  sizes[0][0] = 1;
  return sizes;
}

}  // namespace

ComponentNorms::ComponentNorms(const Snapshot& snapshot, const double* b)
    : snapshot_(snapshot),
      components_(snapshot.components()),
      b_(b),
      blocks_(snapshot.space().levels().blocks()),
      normalised_(snapshot.coupling().isNormalised(snapshot.space().allBlocks())) {
  for (std::size_t j = 0; j < blocks_; ++j) {
    norms_.push_back(snapshot.coupling().squaredNorm(static_cast<int>(j)));
    inverseNorms_.push_back(1 / norms_.back());
  }

  measureRows(b, inverseNorms_, 0, snapshot.rows(), loads_);
  long double squares = 0;
  for (const RowSquares& load : loads_) squares += load.plain;
  sumOverRanks(snapshot.comm(), &squares, 1);
  loadNorm_ = static_cast<double>(std::sqrt(squares));
}

ComponentNorms::RowSquares ComponentNorms::squaresOf(
    const double* row, const std::vector<double>& blockWeights) const {
  const Kernels& k = snapshot_.kernels();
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

void ComponentNorms::measureRows(const double* x, const std::vector<double>& blockWeights,
                                 int first, int count, std::vector<RowSquares>& squares) const {
  squares.resize(count);
  forShares(0, count, [&](int begin, int end, int /*thread*/) {
    for (int r = begin; r < end; ++r)
      squares[r] = squaresOf(x + (first + r) * blocks_, blockWeights);
  });
}

/// The load of each row that another component acts on, less what that component puts in. The rows
/// are in ascending order.
std::vector<std::pair<int, ComponentNorms::RowSquares>> ComponentNorms::crossedLoads(
    const double* x) const {
  std::vector<std::pair<int, RowSquares>> loads;
  if (!components_.anyCrossing) return loads;
  const Halo& halo = snapshot_.halo();
  std::vector<double> ghosts(halo.size() * blocks_);
  halo.start(x, blocks_ * sizeof(double), blocks_ * sizeof(double), ghosts.data());
  halo.finish();
  const int n = snapshot_.rows();
  std::vector<double> load;
  for (auto e = components_.crossings.begin(); e != components_.crossings.end();) {
    const int r = e->row;
    load.assign(b_ + r * blocks_, b_ + (r + 1) * blocks_);
    for (; e != components_.crossings.end() && e->row == r; ++e) {
      const double* other =
          e->column < n ? x + e->column * blocks_ : &ghosts[(e->column - n) * blocks_];
      for (std::size_t j = 0; j < blocks_; ++j) load[j] -= e->value * norms_[j] * other[j];
    }
    loads.emplace_back(r, squaresOf(load.data(), inverseNorms_));
  }
  return loads;
}

/// Each pass finds what the loaded components put into those that lack a load, so a chain of them
/// takes several.
void ComponentNorms::findRandomLoads(const double* x,
                                     std::vector<ComponentSquares>& components) const {
  const auto lacksLoad = [](const ComponentSquares& c) {
    return c.load == 0 && c.residual[0] + c.residual[1] > 0;
  };
  for (bool found = true;
       !onAllRanks(snapshot_.comm(),
                   !found || std::none_of(components.begin(), components.end(), lacksLoad));) {
    const int n = snapshot_.rows();
    std::vector<double> loaded(n * blocks_, 0.0);
    std::vector<double> product(loaded.size());
    for (int r = 0; r < n; ++r) {
      if (components[components_.of(r)].load > 0)
        std::copy_n(x + r * blocks_, blocks_, &loaded[r * blocks_]);
    }
    snapshot_.residual(b_, loaded.data(), product.data());
    std::vector<long double> loads(components.size(), 0);
    for (int r = 0; r < n; ++r) {
      const long double weight = snapshot_.structure().weights[r];
      const PartSquares parts = squaresOf(&product[r * blocks_], inverseNorms_).parts;
      if (components[components_.of(r)].load == 0)
        loads[components_.of(r)] += weight * weight * (parts[0] + parts[1]);
    }
    components_.sum(loads);
    for (std::size_t c = 0; c < loads.size(); ++c) components[c].load += loads[c];
    found = !onAllRanks(snapshot_.comm(), std::all_of(loads.begin(), loads.end(),
                                                      [](long double load) { return load == 0; }));
  }
}

ResidualSquares ComponentNorms::sum(bool zero, const double* x, const double* r) const {
  ResidualSquares all = {std::vector<ComponentSquares>(components_.count()), {}};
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
    const long double weight = snapshot_.structure().weights[q];
    const long double w2 = weight * weight;
    const bool isCrossed = nextCrossed != crossed.end() && nextCrossed->first == q;
    const RowSquares& load = isCrossed ? (nextCrossed++)->second : loads_[q];
    const RowSquares residual = !zero ? residuals[q % rowsAtOnce] : loads_[q];
    const RowSquares solution = !zero ? solutions[q % rowsAtOnce] : RowSquares{};
    ComponentSquares& component = all.components[components_.of(q)];
    for (const int part : {0, 1}) {
      component.residual[part] += w2 * residual.parts[part];
      component.solution[part] += solution.parts[part] / w2;
    }
    component.load += w2 * (load.parts[0] + load.parts[1]);
    all.plain += residual.plain;
    if (!snapshot_.structure().isFree(q)) continue;
    all.free.residual += residual.plain;
    all.free.load += load.plain;
    all.free.scaledResidual += w2 * (residual.parts[0] + residual.parts[1]);
    all.free.scaledLoad += w2 * (load.parts[0] + load.parts[1]);
  }
  components_.sum(all.components);
  if (!zero) findRandomLoads(x, all.components);
  sumOverRanks(snapshot_.comm(), &all.free.residual, 4);
  sumOverRanks(snapshot_.comm(), &all.plain, 1);
  return all;
}

MagnitudeSquares ComponentNorms::magnitudes(const double* x) const {
  const std::size_t n = snapshot_.rows();
  std::vector<double> sizes(2 * (n + snapshot_.halo().size()));
  for (std::size_t r = 0; r < n; ++r) {
    const PartSquares parts = squaresOf(x + r * blocks_, norms_).parts;
    for (const int part : {0, 1}) sizes[2 * r + part] = static_cast<double>(std::sqrt(parts[part]));
  }
  snapshot_.halo().fill(sizes, 2);
  std::vector<double> products(2 * n, 0.0);
  snapshot_.randomPart().addMagnitudes(couplingSizes(snapshot_.coupling()), sizes.data(),
                                       products.data());

  const double typicalNorm = std::accumulate(norms_.begin(), norms_.end(), 0.0) / norms_.size();
  MagnitudeSquares all = {std::vector<PartSquares>(components_.count(), {0, 0})};
  for (int r = 0; r < snapshot_.rows(); ++r) {
    const long double weight = snapshot_.structure().weights[r];
    for (const std::size_t part : {0, 1}) {
      const long double size =
          std::sqrt(loads_[r].parts[part]) + products[2 * std::size_t(r) + part];
      all.components[components_.of(r)][part] += weight * size * weight * size;
      const long double plain = (part == 0 ? norms_[0] : typicalNorm) * size * size;
      all.plain += plain;
      if (snapshot_.structure().isFree(r)) all.free += plain;
    }
  }
  components_.sum(all.components);
  sumOverRanks(snapshot_.comm(), &all.free, 1);
  sumOverRanks(snapshot_.comm(), &all.plain, 1);
  return all;
}

}  // namespace HiSchur
