/// \file
/// K_i = E[K(xi) psi_i] / E[psi_i^2], and the same for f.

#include <algorithm>
#include <iomanip>

#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "model/Callbacks.hpp"
#include "model/Expansion.hpp"
#include "model/ModelSource.hpp"
#include "model/Progress.hpp"
#include "model/RuleChoice.hpp"
#include "operator/GalerkinSystem.hpp"
#include "statistics/Measure.hpp"

namespace HiSchur {
namespace {

class Projector {
 public:
  Projector(const Families& families, const Comm& comm,
            const std::function<LinearSystem(const std::vector<double>&)>& assemble,
            const ProjectionSettings& settings)
      : families_(families),
        comm_(comm),
        assembler_(comm),
        assemble_(assemble),
        settings_(settings) {}

  int calls() const { return assembler_.calls(); }

  /// `remedy` is that for too many points or terms.
  std::unique_ptr<Expansion> expand(int degree, const std::string& remedy, bool isQuiet) {
    const int dimension = families_.length();
    const Quadrature rule = chooseRule(families_, degree, std::vector<int>(dimension, degree),
                                       settings_, remedy, comm_);
    const LinearSystem first = systemAt(rule.point(0));
    roomForTerms(*first.K, remedy)(totalOrderSize(dimension, degree));
    auto expansion = std::make_unique<Expansion>(
        Polynomials(families_, totalOrderList(dimension, degree)), first.K->getRowMap());
    expansion->add(first, {});
    Progress progress(comm_, isQuiet, concat("The projection of degree ", degree), rule.size(),
                      expansion->terms().size() * bytesOfTerm(*first.K));
    for (int q = 1; q < rule.size(); ++q) {
      expansion->add(systemAt(rule.point(q)), rule.pseudoSpectral(q, expansion->terms()));
      progress.endCall();
    }
    expansion->finish(1 / expansion->terms().at(rule.point(0))[0], settings_.tolerance);
    return expansion;
  }

  /// A misfit above `goal` takes further calls, to tell it from the model's rounding errors.
  Expansion::Misfit misfit(Expansion& expansion, double goal) {
    for (std::vector<double>& xi : randomPoints(families_, 5)) {
      const std::vector<double> errors = expansion.compare(systemAt(xi), expansion.terms().at(xi));
      if (expansion.misfit().ofFluctuation <= goal) continue;
      for (double& value : xi) value *= 1 + 1e-10;
      expansion.compareNearby(systemAt(xi), expansion.terms().at(xi), errors);
    }
    return expansion.misfit();
  }

 private:
  LinearSystem systemAt(const std::vector<double>& xi) {
    return assembler_(atPoint(xi), [&] { return assemble_(xi); });
  }

  const Families& families_;
  const Comm& comm_;
  Assembler assembler_;
  const std::function<LinearSystem(const std::vector<double>&)>& assemble_;
  ProjectionSettings settings_;
};

GalerkinModel projectFor(const Teuchos::RCP<const Basis>& basis,
                         const Teuchos::RCP<const Comm>& comm,
                         const std::function<LinearSystem(const std::vector<double>& xi)>& assemble,
                         const ProjectionSettings& given, const TermRequirements& required) {
  const HoldTraps traps;
  const Families families = checkedFamilies(basis, *comm);
  const bool adapts = required.tolerances.any();
  // An adaptive solve leaves half of each tolerance to the basis.
  const double goal = adapts ? required.tolerances.strictest() / 2 : 10 * given.tolerance;
  ProjectionSettings settings = given;
  if (adapts) settings.tolerance = std::min(settings.tolerance, goal / 10);

  // Terms beyond twice the order do not reach a fixed basis.
  constexpr int highestAdaptive = 16;
  const int order = IndexList(*basis).degree();
  const int highest =
      settings.degree >= 0 ? settings.degree : std::max(2 * order, adapts ? highestAdaptive : 1);
  Projector projector(families, *comm, assemble, settings);
  std::unique_ptr<Expansion> expansion;
  std::string remedy = "or lower \"Projection/Degree\".";
  Expansion::Misfit misfit;

  int degree = settings.degree >= 0 ? settings.degree : 1;
  for (;; degree = std::min(highest, degree + std::max(1, degree / 2))) {
    expansion.reset();
    expansion = projector.expand(degree, remedy, required.isQuiet);
    misfit = projector.misfit(*expansion, goal);
    if (degree == highest || misfit.ofFluctuation <= goal) break;
    remedy = concat("or set \"Projection/Degree\" to ", degree, ", which fits to ",
                    std::setprecision(2), misfit.ofSize, ".");
  }

  std::vector<std::string> warnings;
  if (misfit.ofFluctuation > (adapts ? 2 * goal : 0.01)) {
    warnings.push_back(
        concat("The expansion of degree ", degree, " is off by ", std::setprecision(2),
               misfit.ofFluctuation,
               " of the fluctuation at fresh points. Raise the order of the basis or "
               "\"Projection/Degree\", and check that the model is smooth in xi."));
  }
  const std::string better =
      settings.degree >= 0 ? "Raise \"Projection/Degree\", or leave it out."
      : adapts             ? concat("Set \"Projection/Degree\" above ", degree,
                                    ", and check that the model is smooth in xi.")
               : "Pass the list with the tolerance to projectModel() too, or call the model's own "
                 "solveAdaptively(), which adds the terms that it needs.";
  GalerkinModel model = expansion->model(
      basis, warnings, {misfit.ofSize, misfit.ofFluctuation, better, {}, expansion->discrepancy()});
  model.misfit = misfit.ofSize;
  model.evaluations = projector.calls();
  if (settings.degree >= 0) return model;
  const auto again = [comm, assemble, given, required](const auto& start, const Tolerances& asked) {
    TermRequirements more = required;
    more.tolerances = asked;
    return projectFor(start, comm, assemble, given, more);
  };
  model.source = std::make_shared<ModelSource>(ModelSource{required.tolerances, again});
  return model;
}

}  // namespace

GalerkinModel projectModel(
    const Teuchos::RCP<const Basis>& basis, const Teuchos::RCP<const Comm>& comm,
    const std::function<LinearSystem(const std::vector<double>& xi)>& assemble,
    const Teuchos::ParameterList& parameters) {
  if (comm.is_null()) fail("The communicator is null. Pass that of the model's matrices.");
  const ProjectionSettings settings = readProjectionSettings(parameters, *comm);
  return projectFor(basis, comm, assemble, settings, readTermRequirements(parameters, *comm));
}

}  // namespace HiSchur
