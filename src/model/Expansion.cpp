#include "model/Expansion.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "adaptivity/IndexedLoad.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "operator/RowScales.hpp"

namespace HiSchur {

Expansion::Expansion(Polynomials terms, const Teuchos::RCP<const Map>& rows)
    : terms_(std::move(terms)), loads_(rows, terms_.size()) {
  matrices_.start(terms_.size());
  std::vector<double*> columns(terms_.size());
  for (int i = 0; i < terms_.size(); ++i) columns[i] = writeColumn(loads_, i);
  loadSums_.start(columns, loads_.getLocalLength());
}

void Expansion::add(const LinearSystem& system, const std::vector<double>& weights) {
  matrices_.add(*system.K, weights);
  std::copy_n(readColumn(*system.f, 0), loads_.getLocalLength(), loadSums_.slot());
  loadSums_.add(weights);
}

const Expansion::Scales& Expansion::scales() {
  const GalerkinOperator::Matrices mean = {matrices_.matrices()[0]};
  if (scales_.mean.get() == mean[0].get()) return scales_;
  const TermPatterns patterns(mean, *loads_.getMap());
  const std::vector<int>& columnOf = patterns.patterns()[0].columnOf;
  const auto graph = mean[0]->getCrsGraph()->getLocalGraphHost();
  const double* values = matrices_.values()[0];
  Scales& scales = scales_ = {mean[0], {}, RowScales(mean, patterns).weights, {0}, {}};
  bool anyFree = false;
  for (int r = 0; r < patterns.rows(); ++r) {
    std::ptrdiff_t diagonal = -1;
    double others = 0;
    for (auto p = graph.row_map(r); p < graph.row_map(r + 1); ++p) {
      const int c = columnOf[graph.entries(p)];
      const double weight = scales.rows[r] * scales.rows[c];
      scales.entries.push_back(weight / std::max(1.0, weight * std::abs(values[p])));
      if (c == r && values[p] != 0) diagonal = p;
      if (c != r) others = std::max(others, weight * std::abs(values[p]));
    }
    scales.start.push_back(scales.entries.size());
    const auto beside = std::count_if(
        values + graph.row_map(r), values + graph.row_map(r + 1),
        [&](double v) { return diagonal < 0 || std::abs(v) > 1e-6 * std::abs(values[diagonal]); });
    scales.constraints.push_back(beside == 1 && others < 1e-3 ? diagonal : -1);
    anyFree = anyFree || scales.constraints.back() < 0;
  }
  if (onAllRanks(*loads_.getMap()->getComm(), !anyFree))
    scales.constraints.assign(patterns.rows(), -1);
  return scales;
}

/// `sizes` are this rank's, relative to the mean.
std::vector<int> Expansion::termsAbove(std::vector<double> sizes, double tolerance) {
  constexpr double rounding = 1e-13;
  maxOverRanks(*loads_.getMap()->getComm(), sizes.data(), terms_.size());
  const double largest = *std::max_element(sizes.begin(), sizes.end());
  fluctuation_ = std::max(fluctuation_, largest);
  std::vector<int> kept = {0};
  for (int i = 1; i < terms_.size(); ++i) {
    if (sizes[i] > std::max(tolerance * largest, rounding)) kept.push_back(i);
  }
  return kept;
}

void Expansion::finish(double factor, double tolerance) {
  matrices_.finish(factor);
  loadSums_.finish(0, factor);
  const Scales& scale = scales();
  const auto rootOfNorm = [&](int i) { return std::sqrt(terms_.norms()[i] / terms_.norms()[0]); };
  std::vector<double> sizes(terms_.size(), 0.0);
  for (int i = 1; i < terms_.size(); ++i) {
    const double* values = matrices_.values()[i];
    double size = 0;
    for (std::size_t e = 0; e < scale.entries.size(); ++e)
      size = std::max(size, std::abs(values[e]) * scale.entries[e]);
    sizes[i] = size * rootOfNorm(i);
  }
  matrices_.keep(ofMatrix_ = termsAbove(sizes, tolerance));

  // Each row of the load counts by itself, since a penalty puts them far apart.
  std::vector<double> largest(loads_.getLocalLength(), 1e-300);
  const auto forLoads = [&](int first, const auto& visit) {
    for (int i = first; i < terms_.size(); ++i) {
      const double* f = readColumn(loads_, i);
      const double root = rootOfNorm(i);
      for (std::size_t r = 0; r < largest.size(); ++r) visit(i, r, root * std::abs(f[r]));
    }
  };
  forLoads(0,
           [&](int /*i*/, std::size_t r, double size) { largest[r] = std::max(largest[r], size); });
  sizes.assign(sizes.size(), 0.0);
  forLoads(1, [&](int i, std::size_t r, double size) {
    sizes[i] = std::max(sizes[i], size / largest[r]);
  });
  ofLoad_ = termsAbove(sizes, tolerance);
}

double Expansion::misfit(const LinearSystem& system, const std::vector<double>& values) {
  const std::vector<double> K = matrices_.valuesOf(*system.K);
  const double* f = readColumn(*system.f, 0);
  const Scales& scale = scales();
  std::vector<double> ourK(K.size(), 0.0);
  for (std::size_t k = 0; k < ofMatrix_.size(); ++k) {
    const double* term = matrices_.values()[k];
    for (std::size_t e = 0; e < K.size(); ++e) ourK[e] += values[ofMatrix_[k]] * term[e];
  }
  std::vector<double> ourF(loads_.getLocalLength(), 0.0);
  for (const int i : ofLoad_) {
    const double* term = readColumn(loads_, i);
    for (std::size_t r = 0; r < ourF.size(); ++r) ourF[r] += values[i] * term[r];
  }

  // The largest error and size: in the matrix, the load, and the values that constraints impose.
  // These count in place of their rows, which a code may scale by any function of the rest.
  std::array<std::array<double, 2>, 3> parts = {};
  const auto compare = [&](int part, double ours, double theirs) {
    const double error = std::abs(ours - theirs);
    parts[part][0] = std::isfinite(error) ? std::max(parts[part][0], error) : 1e300;
    parts[part][1] = std::max(parts[part][1], std::abs(theirs));
  };
  for (std::size_t r = 0; r < ourF.size(); ++r) {
    const std::ptrdiff_t d = scale.constraints[r];
    if (d >= 0 && K[d] != 0) compare(2, ourF[r] / ourK[d], f[r] / K[d]);
    if (d < 0) compare(1, scale.rows[r] * ourF[r], scale.rows[r] * f[r]);
    for (std::size_t e = scale.start[r]; e < scale.start[r + 1]; ++e) {
      if (std::ptrdiff_t(e) != d) compare(0, scale.entries[e] * ourK[e], scale.entries[e] * K[e]);
    }
  }
  for (std::array<double, 2>& part : parts) maxOverRanks(*system.K->getComm(), part.data(), 2);
  double worst = 0;
  for (const auto& [error, size] : parts)
    worst = std::max(worst, error > 0 ? error / std::max(size, error) : 0);
  return worst;
}

GalerkinModel Expansion::model(const Teuchos::RCP<const Basis>& basis) const {
  const MultiIndices all = terms_.indices().dense();
  GalerkinModel model;
  model.matrices = matrices_.matrices();
  for (const int i : ofMatrix_) model.terms.push_back(all[i]);
  const auto load = Teuchos::rcp(new MultiVector(loads_.getMap(), ofLoad_.size()));
  for (const int i : ofLoad_) {
    load->getVectorNonConst(model.loadTerms.size())
        ->update(terms_.norms()[i], *loads_.getVector(i), 0);
    model.loadTerms.push_back(all[i]);
  }
  model.load = load;
  model.A = operatorOf(basis, model.matrices, model.terms);
  model.b = IndexedLoad(*model.A, *load, model.loadTerms).vectorFor(*model.A);
  return model;
}

AdaptiveResult GalerkinModel::solveAdaptively(Solver& solver, AdaptiveOptions options) const {
  if (load.is_null()) fail("The model is empty. Take it from assembleModel() or projectModel().");
  options.loadTerms = loadTerms;
  return HiSchur::solveAdaptively(solver, *load, options);
}

}  // namespace HiSchur
