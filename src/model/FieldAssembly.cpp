/// \file
/// K(k) is affine, so K_i = (K(k_0 + t k_i) - K(k_0)) / t. Whatever does not depend on k, such as a
/// Dirichlet row or a reaction term, cancels; and a small t keeps k as positive as a code expects.

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "field/FieldState.hpp"
#include "field/LognormalTerms.hpp"
#include "model/Callbacks.hpp"
#include "model/Expansion.hpp"
#include "model/ModelSource.hpp"

namespace HiSchur {
namespace {

/// What each mode adds to the variance of ln k, on average over the domain.
std::vector<double> meanSquaresOf(const FieldState& field) {
  std::vector<double> squares = field.amplitudes;
  for (double& square : squares) square *= square / field.modes.volume;
  return squares;
}

IndexList termsOfField(const FieldState& field, const Basis& basis,
                       const TermRequirements& required, const CrsMatrix& K) {
  const auto requireRoom = roomForTerms(
      K, required.tolerances.any() ? "raise the tolerance in \"Adaptivity\", or use more machines."
                                   : "lower the order, or use more machines.");
  if (field.settings.distribution != Distribution::Lognormal) {
    requireRoom(basis.dimension() + 1);
    return totalOrderList(basis.dimension(), 1);
  }
  return lognormalTerms(IndexList(basis), meanSquaresOf(field), required, requireRoom);
}

/// The t for which t k changes `mean` by at most a half, or 0 if k is nothing beside that.
double stepFor(const Vector& mean, const Vector& k) {
  const double* base = readColumn(mean, 0);
  const double* values = readColumn(k, 0);
  double ratio = 0;
  for (std::size_t p = 0; p < k.getLocalLength(); ++p) {
    if (base[p] != 0) ratio = std::max(ratio, std::abs(values[p] / base[p]));
  }
  ratio = maxOverRanks(*k.getMap()->getComm(), ratio);
  return ratio > 1e-200 ? 0.5 / ratio : 0;
}

/// `tolerance` is the misfit that the user accepts.
GalerkinModel assembleFor(const Teuchos::RCP<const Basis>& basis, const RandomField& field,
                          const std::function<LinearSystem(const Vector& k)>& assemble,
                          double tolerance, const TermRequirements& required) {
  const FieldState& state = FieldState::of(field);
  const Comm& comm = *field.modes()->getMap()->getComm();
  const Families families = checkedFamilies(basis, comm);
  collectively(comm, [&] { state.requireFamilies(families); });

  Assembler assembler(comm);
  const auto systemFor = [&](const Vector& k, const std::string& which) {
    return assembler([&] { return "for " + which; }, [&] { return assemble(k); });
  };
  const auto mean = state.coefficient({}, 1);
  const LinearSystem first = systemFor(*mean, "the mean coefficient");
  Expansion expansion({families, termsOfField(state, *basis, required, *first.K)},
                      first.K->getRowMap());
  const Polynomials& terms = expansion.terms();
  expansion.add(first, {});

  // The field of the check goes the other way, in the first few terms.
  constexpr int checkedTerms = 3;
  Vector fresh(*mean, Teuchos::Copy);
  std::vector<double> freshValues(terms.size(), 0.0);
  freshValues[0] = 1;
  std::vector<double> weights(terms.size(), 0.0);
  for (int i = 1; i < terms.size(); ++i) {
    const auto k = state.coefficient(terms.indices()[i], terms.norms()[i]);
    const double t = stepFor(*mean, *k);
    if (t == 0) continue;
    if (i <= checkedTerms) fresh.update(freshValues[i] = -t / (i + 0.1) / i, *k, 1);
    k->update(1, *mean, t);
    weights[i] = 1 / t;
    expansion.add(systemFor(*k, concat("term ", i, " of the coefficient")), weights);
    weights[i] = 0;
  }
  expansion.finish(1, 0);

  const std::vector<double> errors =
      expansion.compare(systemFor(fresh, "a fresh coefficient"), freshValues);
  const double allowed = std::max(tolerance, 1e-10);
  for (int tries = 0; tries < 4 && expansion.misfit().ofSize > allowed; ++tries) {
    fresh.update(1e-13, *mean, 1);
    expansion.compareNearby(systemFor(fresh, "a fresh coefficient"), freshValues, errors);
  }
  const double misfit = expansion.misfit().ofSize;
  if (misfit > allowed) {
    fail("The assembled system is not affine in the coefficient: for a fresh one it is off by ",
         std::setprecision(2), misfit, ". Call projectModel(), and assemble for the field's ",
         "realization(xi); or accept the error by raising \"Projection/Tolerance\".");
  }
  const bool lognormal = state.settings.distribution == Distribution::Lognormal;
  ModelError error =
      lognormal ? lognormalError(terms.indices(), meanSquaresOf(state)) : ModelError();
  if (misfit > 1e-10) {
    const double own = expansion.misfit().ofFluctuation;
    if (own > error.statistics)
      error.remedy =
          "The system is not quite affine in the coefficient. Call projectModel() instead.";
    error.energy += misfit;
    error.statistics += own;
  }
  error.varianceLeftOut = std::max(0.0, 1 - field.varianceShare());
  GalerkinModel model = expansion.model(basis, field.warnings(), error);
  model.misfit = misfit;
  model.evaluations = assembler.calls();
  if (!lognormal) return model;
  const auto again = [field, assemble, tolerance](const auto& start, const TermRequirements& more) {
    return assembleFor(start, field, assemble, tolerance, more);
  };
  model.source = std::make_shared<ModelSource>(ModelSource{required.tolerances, again});
  return model;
}

}  // namespace

GalerkinModel assembleModel(const Teuchos::RCP<const Basis>& basis, const RandomField& field,
                            const std::function<LinearSystem(const Vector& k)>& assemble,
                            const Teuchos::ParameterList& parameters) {
  const Comm& comm = *field.modes()->getMap()->getComm();
  const double tolerance = readProjectionSettings(parameters, comm).tolerance;
  return assembleFor(basis, field, assemble, tolerance, readTermRequirements(parameters, comm));
}

}  // namespace HiSchur
