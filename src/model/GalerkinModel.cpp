#include "adaptivity/AdaptiveSolve.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "model/ModelSource.hpp"

namespace HiSchur {
namespace {

/// Whether the model takes more than half of a tolerance that it has not been made for.
bool needsMoreTerms(const ModelError& error, const Tolerances& made, const Tolerances& asked) {
  const auto isShort = [](double own, double before, double now) {
    return now > 0 && own > now / 2 && (before == 0 || now < before);
  };
  return isShort(error.energy, made.energy, asked.energy) ||
         isShort(error.statistics, made.ofComponents(false), asked.ofComponents(false));
}

}  // namespace

AdaptiveResult GalerkinModel::solveAdaptively(Solver& solver, AdaptiveOptions options) const {
  if (load.is_null()) fail("The model is empty. Take it from assembleModel() or projectModel().");
  SolverCore& core = SolverCore::of(solver);
  const Tolerances& asked = core.adaptivity().tolerances;
  ModelError error = A.is_null() ? ModelError() : GalerkinSystem::of(*A).modelError();
  std::optional<GalerkinModel> finer;
  if (source && needsMoreTerms(error, source->tolerances, asked)) {
    try {
      finer = source->assemble(core.matrix()->getBasis(), asked);
    } catch (const Error& refusal) {
      error.remedy = concat("A model with more terms could not be made. ", refusal.what());
    }
  }
  options.loadTerms = finer ? finer->loadTerms : loadTerms;
  if (!finer) return runAdaptively(core, *load, options, error);
  const ThreadScope threads(core.preconditioner().threads());
  const auto next = core.successor(finer->A, core.settings().tolerance, std::nullopt);
  return runAdaptively(*next, *finer->load, options, next->system().modelError());
}

}  // namespace HiSchur
