#include <iostream>

#include "HiSchur_config.h"
#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "settings/ModelSettings.hpp"
#include "settings/PreconditionerSettings.hpp"
#include "study/StudyState.hpp"

namespace HiSchur {
namespace {

/// A copy of `state` after `change`, which may throw on some ranks only. `what` describes the
/// change, and must be the same on all ranks.
std::shared_ptr<const StudyState> changed(const StudyState& state,
                                          const std::function<std::string(StudyState&)>& change) {
  const auto next = std::make_shared<StudyState>(state);
  std::string what;
  collectively(*state.comm, [&] { what = change(*next); });
  const std::string first = broadcastText(*state.comm, 0, what);
  collectively(*state.comm, [&] {
    if (what != first)
      fail("Rank 0 adds ", first, ", but rank ", state.comm->getRank(), " adds ", what,
           ". Every rank must add the same.");
  });
  return next;
}

std::string addQuantityTo(StudyState& state, StudyState::Quantity quantity) {
  if (quantity.name.empty()) fail("A quantity has an empty name. Give it one.");
  for (const StudyState::Quantity& known : state.quantities) {
    if (known.name == quantity.name)
      fail("There is already a quantity named \"", known.name, "\". Give each its own name.");
  }
  if (quantity.weights.is_null() && !quantity.value)
    fail("The quantity \"", quantity.name, "\" has no callback. Give one.");
  const StudyState::Quantity& added = state.quantities.emplace_back(std::move(quantity));
  return concat(added.value ? "a callback" : "weights", " for the quantity \"", added.name, '"');
}

using SolverMaker = std::function<std::unique_ptr<StudySolver>(const StudyState&, Narrator&)>;

StudyResult solveWith(StudyState study, const StudyOptions& options, const SolverMaker& make) {
  const HoldTraps traps;
  const double start = MPI_Wtime();
  collectively(*study.comm, [&] {
    if (study.inputs.dimension() == 0)
      fail("The study has no inputs. Call addField() or addVariable() first.");
    study.inputs.finish();
  });
  requireSame(*study.comm, options.constrain ? 1 : 0, "numbers of constraint functions");
  Narrator narrator(options, *study.comm);
  const std::unique_ptr<StudySolver> solver = make(study, narrator);
  const double setupSeconds = MPI_Wtime() - start;
  StudyResult result = runStudy(study, *solver, options, narrator);
  result.solve.setupSeconds += setupSeconds;
  result.solve.solveSeconds = MPI_Wtime() - start - result.solve.setupSeconds;
  return result;
}

}  // namespace

void printProgress(const std::string& line) { std::cerr << "HiSchur: " + line + "\n"; }

Study::Study(const Teuchos::RCP<const Comm>& comm, const Teuchos::ParameterList& parameters) {
  if (comm.is_null()) fail("The communicator is null. Pass that of the model's matrices.");
  StudyState state = {comm, parameters, {}, {}, {}, {}};
  Teuchos::ParameterList& list = state.parameters;
  readProjectionSettings(list, *comm);
  readNewtonSettings(list, *comm);
  collectively(*comm, [&] {
    if (valueAt(list, {"Adaptivity"}, "Tolerance", 0.0) == 0 &&
        valueAt(list, {"Adaptivity"}, "Statistics Tolerance", 0.0) == 0)
      list.sublist("Adaptivity").set("Statistics Tolerance", 1e-3);
  });
  readTermRequirements(list, *comm);
  collectively(*comm, [&] {
    if (!list.sublist("Preconditioner").isParameter("Preconditioner Method"))
      list.sublist("Preconditioner").set("Preconditioner Method", "Auto");
    // A misspelt name must not wait until the assemblies are done.
    readPreconditionerSettings(list.sublist("Preconditioner"));
    validated(list.sublist("Solver"), Solver::getValidParameters()->sublist("Solver"), "Solver");
    state.adaptivity = readAdaptivitySettings(
        validated(list.sublist("Adaptivity"), validAdaptivityParameters(), "Adaptivity"));
    state.sampling = {valueAt(list, {"Output"}, "Samples", Sampling().samples),
                      std::uint64_t(valueAt(list, {"Output"}, "Seed", 0))};
    if (state.sampling.samples < 100 || state.sampling.samples > 10000000)
      fail("\"Output/Samples\" is ", state.sampling.samples,
           ". Give a study from 100 to 10000000.");
  });
  requireSame(*comm, list.sublist("Output"), "Output");
  state_ = std::make_shared<StudyState>(std::move(state));
}

void Study::addField(const std::string& name, const RandomField& field) {
  state_ = changed(*state_, [&](StudyState& state) {
    if (field.modes()->getMap()->getComm()->getSize() != state.comm->getSize())
      fail("The field \"", name, "\" has another communicator than the study. Use one for both.");
    state.inputs.addField(name, field);
    return concat("the field \"", name, "\" with ", field.dimension(), " modes");
  });
}

void Study::addVariable(const std::string& name, const RandomVariable& variable) {
  state_ = changed(*state_, [&](StudyState& state) {
    state.inputs.addVariable(name, variable);
    return concat("the variable \"", name, "\" (", VariableState::of(variable).law,
                  ", with the mean ", variable.mean(), " and the standard deviation ",
                  variable.standardDeviation(), ")");
  });
}

void Study::correlate(const std::string& variable, const std::string& other, double coefficient) {
  state_ = changed(*state_, [&](StudyState& state) {
    state.inputs.correlate(variable, other, coefficient);
    return concat("the correlation ", coefficient, " of \"", variable, "\" and \"", other, '"');
  });
}

void Study::addQuantity(const std::string& name, const Vector& weights) {
  state_ = changed(*state_, [&](StudyState& state) {
    if (weights.getMap().is_null())
      fail("The weights of \"", name, "\" have no map. Create them on that of the unknowns.");
    return addQuantityTo(state, {name, Teuchos::rcp(new Vector(weights, Teuchos::Copy)), {}});
  });
}

void Study::addQuantity(const std::string& name,
                        std::function<double(const Vector&, const Inputs&)> value) {
  state_ = changed(*state_, [&](StudyState& state) {
    return addQuantityTo(state, {name, {}, std::move(value)});
  });
}

StudyResult Study::solve(const std::function<LinearSystem(const Inputs&)>& assemble,
                         const StudyOptions& options) const {
  return solveWith(*state_, options, [&](const StudyState& study, Narrator& narrator) {
    return linearSolver(study, assemble, options, narrator);
  });
}

StudyResult Study::solve([[maybe_unused]] const NonlinearSystem& system,
                         [[maybe_unused]] const Vector& guess,
                         [[maybe_unused]] const StudyOptions& options) const {
#ifdef HAVE_HISCHUR_NOX
  return solveWith(*state_, options, [&](const StudyState& study, Narrator& narrator) {
    return newtonSolver(study, system, guess, options, narrator);
  });
#else
  fail("This build solves no nonlinear problems. Configure it with -DHiSchur_ENABLE_NOX=ON.");
#endif
}

}  // namespace HiSchur
