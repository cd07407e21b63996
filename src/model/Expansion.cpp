#include "model/Expansion.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "adaptivity/IndexedLoad.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"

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

const EntryGroups& Expansion::groups() {
  const Teuchos::RCP<const CrsMatrix> K0 = matrices_.matrices()[0];
  if (!groups_ || groups_->matrix.get() != K0.get()) groups_.emplace(K0);
  fits_.resize(groups_->count());
  return *groups_;
}

/// `least` is a size that a term must exceed in each group, to start with.
std::vector<int> Expansion::termsAbove(std::vector<long double> least, double tolerance,
                                       bool ofLoad) {
  constexpr double rounding = 1e-13;
  const EntryGroups& all = groups();
  const auto sizesOf = [&](int i, const auto& visit) {
    const double root = std::sqrt(terms_.norms()[i] / terms_.norms()[0]);
    const double* values = ofLoad ? readColumn(loads_, i) : matrices_.values()[i];
    const auto entry = [&](std::size_t group, std::size_t place, double factor) {
      visit(group, root * factor * std::abs(values[place]));
    };
    if (!ofLoad) return all.forEntries(entry);
    for (int r = 0; r < all.structure.rows(); ++r)
      entry(all.of(r, EntryGroups::Load), r, all.structure.weights[r]);
  };

  for (int i = 0; i < terms_.size(); ++i) {
    const double share = i == 0 ? rounding : std::max(rounding, tolerance);
    sizesOf(i, [&](std::size_t group, double size) {
      least[group] = std::max<long double>(least[group], share * size);
    });
  }
  all.components.sum(least, MPI_MAX);

  std::vector<double> matters(terms_.size(), 0.0);
  for (int i = 1; i < terms_.size(); ++i)
    sizesOf(i, [&](std::size_t group, double size) { matters[i] += size > least[group] ? 1 : 0; });
  sumOverRanks(all.structure.comm(), matters.data(), terms_.size());
  std::vector<int> kept = {0};
  for (int i = 1; i < terms_.size(); ++i) {
    if (matters[i] > 0) kept.push_back(i);
  }
  return kept;
}

void Expansion::finish(double factor, double tolerance) {
  matrices_.finish(factor);
  loadSums_.finish(0, factor);
  // A row d u = d g with a fixed value g is exact with any terms, if both sides keep the same ones.
  const TermMatrices& K = matrices_.matrices();
  const RowStructure all(K, std::make_shared<TermPatterns>(K, *loads_.getMap()));
  std::vector<long double> least(groups().count(), 0);
  bool scalesValues = false;
  for (const Constraint& c : all.constraints) {
    const double f = readColumn(loads_, 0)[c.row];
    std::size_t p = all.K0.start[c.row];
    while (all.K0.columns[p] != c.row) ++p;
    bool fixed = c.random && c.exact;
    for (int i = 1; fixed && i < terms_.size(); ++i) {
      const double rest = readColumn(loads_, i)[c.row] - f / c.diagonal * matrices_.values()[i][p];
      fixed = std::abs(rest) * std::sqrt(terms_.norms()[i]) <= 1e-12 * std::abs(f);
    }
    for (const auto kind : {EntryGroups::Within, EntryGroups::Load})
      least[groups_->of(c.row, kind)] = fixed ? INFINITY : 0;
    scalesValues = scalesValues || (c.random && f != 0);
  }
  ofMatrix_ = termsAbove(least, tolerance, false);
  ofLoad_ = termsAbove(least, tolerance, true);
  if (!onAllRanks(all.comm(), !scalesValues)) {
    std::vector<int> both;
    std::set_union(ofMatrix_.begin(), ofMatrix_.end(), ofLoad_.begin(), ofLoad_.end(),
                   std::back_inserter(both));
    ofMatrix_ = ofLoad_ = both;
  }
  sumDroppedTerms();
  matrices_.keep(ofMatrix_);
}

void Expansion::sumDroppedTerms() {
  lackOfMatrix_.assign(matrices_.entries(), 0.0);
  lackOfLoad_.assign(loads_.getLocalLength(), 0.0);
  for (int i = 1; i < terms_.size(); ++i) {
    const double value = std::copysign(std::sqrt(terms_.norms()[i]), probeValue(i, 0));
    const auto addUnlessIn = [&](const std::vector<int>& kept, const double* term,
                                 std::vector<double>& sum) {
      if (!std::binary_search(kept.begin(), kept.end(), i))
        kernels().addAndSquare(value, term, sum.data(), sum.size());
    };
    addUnlessIn(ofMatrix_, matrices_.values()[i], lackOfMatrix_);
    addUnlessIn(ofLoad_, readColumn(loads_, i), lackOfLoad_);
  }
}

// The rows of constraints are left out, since a code may scale them as it likes.
Discrepancy Expansion::discrepancy() {
  const RowStructure& structure = groups().structure;
  for (const Constraint& c : structure.constraints) {
    std::fill_n(&lackOfMatrix_[structure.K0.start[c.row]],
                structure.K0.start[c.row + 1] - structure.K0.start[c.row], 0.0);
    lackOfLoad_[c.row] = 0;
  }
  return {matrixOn(groups().matrix->getCrsGraph(), lackOfMatrix_),
          vectorOn(loads_.getMap(), lackOfLoad_)};
}

/// Calls visit(group, ours, theirs, our mean) for all entries, without their units. A constraint
/// counts by the value that it imposes, since a code may scale its row by any function of the rest.
template <class Visit>
void Expansion::forDifferences(const LinearSystem& system, const std::vector<double>& values,
                               const Visit& visit) {
  const std::vector<double> K = matrices_.valuesOf(*system.K);
  const EntryGroups& all = groups();
  const RowStructure& structure = all.structure;
  std::vector<double> ourK(K.size(), 0.0);
  for (std::size_t k = 0; k < ofMatrix_.size(); ++k)
    kernels().addAndSquare(values[ofMatrix_[k]], matrices_.values()[k], ourK.data(), K.size());
  std::vector<double> ourF(structure.rows(), 0.0);
  for (const int i : ofLoad_)
    kernels().addAndSquare(values[i], readColumn(loads_, i), ourF.data(), ourF.size());

  const double* f = readColumn(*system.f, 0);
  const double* meanF = readColumn(loads_, 0);
  lackOfMatrix_ = K;
  kernels().addAndSquare(-1, ourK.data(), lackOfMatrix_.data(), K.size());
  for (int r = 0; r < structure.rows(); ++r) lackOfLoad_[r] = f[r] - ourF[r];
  std::vector<bool> imposes(K.size(), false);
  for (int r = 0; r < structure.rows(); ++r) {
    std::array<double, 3> factors = {structure.weights[r], structure.weights[r],
                                     values[0] * structure.weights[r]};
    for (std::size_t p = structure.K0.start[r];
         !structure.isFree(r) && p < structure.K0.start[r + 1]; ++p) {
      imposes[p] = structure.K0.columns[p] == r && K[p] != 0;
      if (imposes[p]) factors = {1 / ourK[p], 1 / K[p], 1 / structure.diagonal[r]};
    }
    visit(all.of(r, EntryGroups::Load), factors[0] * ourF[r], factors[1] * f[r],
          factors[2] * meanF[r]);
  }
  all.forEntries([&](std::size_t group, std::size_t p, double factor) {
    if (!imposes[p])
      visit(group, factor * ourK[p], factor * K[p], factor * values[0] * structure.K0.values[p]);
  });
}

std::vector<double> Expansion::compare(const LinearSystem& system,
                                       const std::vector<double>& values) {
  std::vector<double> errors;
  std::vector<GroupFit> here(groups().count());
  forDifferences(system, values, [&](std::size_t group, double ours, double theirs, double mean) {
    GroupFit& fit = here[group];
    errors.push_back(ours - theirs);
    fit.error =
        std::max<long double>(fit.error, std::isfinite(ours) ? std::abs(ours - theirs) : 1e300);
    fit.size = std::max<long double>(fit.size, std::abs(theirs));
    fit.fluctuation = std::max<long double>(fit.fluctuation, std::abs(theirs - mean));
  });
  groups().components.sum(here, MPI_MAX);
  for (std::size_t g = 0; g < here.size(); ++g) {
    const GroupFit& now = here[g];
    // The solution is large where the matrix is small, so an error of the matrix is also judged
    // against its size at this point. That does not suit a load, which may pass through zero.
    const bool divides = g % EntryGroups::Kinds == EntryGroups::Within && now.error > 0;
    GroupFit& fit = fits_[g];
    fit = {std::max(fit.error, now.error), std::max(fit.size, now.size),
           std::max(fit.fluctuation, now.fluctuation), fit.rounding,
           std::max(fit.share, divides ? now.error / std::max(now.size, now.error) : 0)};
  }
  return errors;
}

void Expansion::compareNearby(const LinearSystem& system, const std::vector<double>& values,
                              const std::vector<double>& errors) {
  std::vector<std::pair<std::size_t, double>> found;
  forDifferences(system, values,
                 [&](std::size_t group, double ours, double theirs, double /*mean*/) {
                   found.emplace_back(group, ours - theirs);
                 });
  for (std::size_t e = 0; found.size() == errors.size() && e < errors.size(); ++e) {
    long double& rounding = fits_[found[e].first].rounding;
    rounding = std::max<long double>(rounding, std::abs(found[e].second - errors[e]));
  }
  groups().components.sum(fits_, MPI_MAX);
}

Expansion::Misfit Expansion::misfit() {
  Misfit worst;
  for (const GroupFit& fit : fits_) {
    if (fit.error <= 10 * fit.rounding) continue;
    const auto share =
        static_cast<double>(std::max(fit.share, fit.error / std::max(fit.size, fit.error)));
    worst.ofSize = std::max(worst.ofSize, share);
    if (share <= 1e-12) continue;
    worst.ofFluctuation =
        std::max({worst.ofFluctuation, share,
                  static_cast<double>(fit.error / std::max(fit.fluctuation, fit.error))});
  }
  const Comm& comm = *loads_.getMap()->getComm();
  return {maxOverRanks(comm, worst.ofSize), maxOverRanks(comm, worst.ofFluctuation)};
}

GalerkinModel Expansion::model(const Teuchos::RCP<const Basis>& basis,
                               const std::vector<std::string>& warnings, ModelError error) const {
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
  GalerkinSystem& system = GalerkinSystem::of(*model.A);
  model.b = IndexedLoad(system, *load, model.loadTerms).vectorFor(system);
  system.warn(warnings);
  if (!error.varianceLeftOut) error.varianceLeftOut = system.modelError().varianceLeftOut;
  system.setModelError(std::move(error));
  model.warnings = system.warnings();
  return model;
}

}  // namespace HiSchur
