/// \file
/// K(k) is affine, so K_i = (K(k_0 + t k_i) - K(k_0)) / t. Whatever does not depend on k, such as a
/// Dirichlet row or a reaction term, cancels; and a small t keeps k as positive as a code expects.

#include <algorithm>
#include <cmath>

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "field/FieldState.hpp"
#include "field/LognormalTerms.hpp"
#include "model/Callbacks.hpp"
#include "model/Expansion.hpp"
#include "model/FormChoice.hpp"
#include "model/ModelSource.hpp"
#include "model/Probing.hpp"
#include "model/Progress.hpp"
#include "operator/GalerkinSystem.hpp"

namespace HiSchur {
namespace {

RoomCheck roomFor(const CrsMatrix& K, const TermRequirements& required) {
  return roomForTerms(
      K, concat(required.tolerances.any() ? "raise the tolerance in \"Adaptivity\""
                                          : "lower the order",
                ", or keep a lognormal field pointwise with \"Random Field/Operator Form\"."));
}

IndexList termsOfField(const FieldState& field, const Basis& basis,
                       const TermRequirements& required, const RoomCheck& requireRoom) {
  if (field.settings.distribution != Distribution::Lognormal) {
    requireRoom(basis.dimension() + 1);
    return totalOrderList(basis.dimension(), 1);
  }
  return lognormalTerms(IndexList(basis), field.meanSquares(), required, requireRoom);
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

Families familiesFor(const Teuchos::RCP<const Basis>& basis, const FieldState& field,
                     const TermRequirements& required) {
  const Comm& comm = *field.shapes->getMap()->getComm();
  Families families = checkedFamilies(basis, comm);
  collectively(comm, [&] { field.requireFamilies(families); });
  if (required.form == OperatorForm::Pointwise &&
      field.settings.distribution != Distribution::Lognormal) {
    fail(
        "Only a lognormal field has a pointwise form. Set \"Random Field/Operator Form\" to Auto.");
  }
  return families;
}

/// The pointwise model, if `required` asks for that. It is empty if the expansion serves, or must
/// serve since the code is not pointwise. `first` is the matrix for the mean.
std::optional<GalerkinModel> probedModel(const Teuchos::RCP<const Basis>& basis,
                                         const FieldState& field, const SystemFor& systemFor,
                                         const CrsMatrix& first, double tolerance,
                                         const TermRequirements& required) {
  constexpr double usualCalls = 100;
  const RoomCheck requireRoom = roomFor(first, required);
  const auto countTerms = [&](const RoomCheck& check) {
    termsOfField(field, *basis, required, check);
  };
  if (field.settings.distribution != Distribution::Lognormal ||
      !staysPointwise(required, requireRoom, countTerms, usualCalls))
    return std::nullopt;
  Progress progress(*first.getComm(), required.isQuiet, "Finding the matrices of the points",
                    usualCalls, usualCalls / 2 * bytesOfTerm(first));
  const auto counted = [&](const Vector& k, const std::string& which) {
    LinearSystem system = systemFor(k, which);
    progress.endCall();
    return system;
  };
  try {
    return pointwiseModel(basis, field,
                          probe({field.coefficient({}, 1), field.shifts(), field.amplitudes.size()},
                                productBasis(*basis).getCoordinateBases(), counted, tolerance));
  } catch (const NotPointwise& refusal) {
    if (required.form == OperatorForm::Pointwise) throw;
    try {
      countTerms(requireRoom);
    } catch (const Error& tooMany) {
      fail(refusal.what(), " ", tooMany.what());
    }
  }
  return std::nullopt;
}

/// `tolerance` is the misfit that the user accepts.
GalerkinModel assembleFor(const Teuchos::RCP<const Basis>& basis, const RandomField& field,
                          const std::function<LinearSystem(const Vector& k)>& assemble,
                          double tolerance, const TermRequirements& required) {
  const HoldTraps traps;
  const FieldState& state = FieldState::of(field);
  const Comm& comm = *field.modes()->getMap()->getComm();
  const Families families = familiesFor(basis, state, required);

  Assembler assembler(comm);
  const SystemFor systemFor = [&](const Vector& k, const std::string& which) {
    return assembler([&] { return "for " + which; }, [&] { return assemble(k); });
  };
  const auto mean = state.coefficient({}, 1);
  LinearSystem first = systemFor(*mean, "the mean coefficient");
  if (auto model = probedModel(basis, state, systemFor, *first.K, tolerance, required)) {
    model->evaluations = assembler.calls();
    return std::move(*model);
  }
  // The code may have written a probe's values into the same objects.
  if (assembler.calls() > 1) first = systemFor(*mean, "the mean coefficient");
  Expansion expansion(
      {families, termsOfField(state, *basis, required, roomFor(*first.K, required))},
      first.K->getRowMap());
  const Polynomials& terms = expansion.terms();
  Progress progress(comm, required.isQuiet, "The expansion", terms.size(),
                    terms.size() * bytesOfTerm(*first.K));
  expansion.add(first, {});

  // The check that the code is affine takes a coefficient that moves the first few terms in the
  // opposite direction.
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
    progress.endCall();
  }
  expansion.finish(1, 0);
  const Discrepancy dropped = expansion.discrepancy();

  const double misfit = requireAffine(expansion, freshValues, fresh, systemFor, tolerance);
  const bool lognormal = state.settings.distribution == Distribution::Lognormal;
  ModelError error =
      lognormal ? lognormalError(terms.indices(), state.meanSquares()) : ModelError();
  if (misfit > 1e-10) {
    const double own = expansion.misfit().ofFluctuation;
    if (own > error.statistics)
      error.remedy =
          "The system is not quite affine in the coefficient. Call projectModel() instead.";
    error.energy += misfit;
    error.statistics += own;
  }
  error.varianceLeftOut = state.varianceLeftOut();
  error.discrepancy = dropped;
  GalerkinModel model = expansion.model(basis, field.warnings(), error);
  model.misfit = misfit;
  model.evaluations = assembler.calls();
  if (!lognormal) return model;
  const auto again = [field, assemble, tolerance, required](const auto& start,
                                                            const Tolerances& asked) {
    TermRequirements more = required;
    more.tolerances = asked;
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

GalerkinModel assemblePointwise(
    const Teuchos::RCP<const Basis>& basis, const RandomField& field, const LinearSystem& fixed,
    const std::function<void(LocalOrdinal point, PointSystem&)>& atPoint,
    const Teuchos::ParameterList& parameters) {
  const HoldTraps traps;
  const FieldState& state = FieldState::of(field);
  const Comm& comm = *field.modes()->getMap()->getComm();
  TermRequirements required = readTermRequirements(parameters, comm);
  familiesFor(basis, state, required);
  const LinearSystem checked =
      Assembler(comm)([] { return "for the fixed part"; }, [&] { return fixed; });
  if (state.settings.distribution == Distribution::Lognormal &&
      required.form != OperatorForm::Expansion)
    return pointwiseModel(basis, state,
                          gatherPoints(state, *state.coefficient({}, 1), checked, atPoint));
  required.form = OperatorForm::Expansion;
  const auto assemble = [field, checked, atPoint](const Vector& k) {
    return gatherPoints(FieldState::of(field), k, checked, atPoint).mean;
  };
  return assembleFor(basis, field, assemble, readProjectionSettings(parameters, comm).tolerance,
                     required);
}

}  // namespace HiSchur
