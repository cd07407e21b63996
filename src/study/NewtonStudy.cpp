/// \file
/// A nonlinear study raises the total order of its basis, until the statistics have settled.

#include <algorithm>
#include <array>

#include "HiSchur_Newton.hpp"
#include "HiSchur_TripleProduct.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "model/Callbacks.hpp"
#include "structure/RowGroups.hpp"
#include "study/StudyState.hpp"

namespace HiSchur {
namespace {

/// The errors of the statistics in some groups of rows, from how they change with the order.
class Settling {
 public:
  Settling(RowGroups groups, double absolute)
      : groups_(std::move(groups)), absolute_(absolute), history_(groups_.count()) {}

  /// Takes the next order. Collective.
  void add(const Basis& basis, const MultiVector& coefficients) {
    std::array<std::vector<RowGroups::Size>, 2> sizes;
    std::array<std::vector<RowGroups::Size>, 2> changes;
    for (const int k : {0, 1}) {
      const auto statistic =
          k == 0 ? computeMean(basis, coefficients) : computeStandardDeviation(basis, coefficients);
      std::vector<double> now(readColumn(*statistic, 0),
                              readColumn(*statistic, 0) + groups_.rows());
      sizes[k] = groups_.sizes(now);
      latest_[k].resize(now.size(), 0.0);
      for (std::size_t r = 0; r < now.size(); ++r) latest_[k][r] -= now[r];
      changes[k] = groups_.sizes(std::exchange(latest_[k], now));
    }
    errors.clear();
    worst = {};
    for (int g = 0; g < groups_.count(); ++g) {
      const double change = std::max(changes[0][g].largest, changes[1][g].largest);
      const double before = std::exchange(history_[g], change);
      // What is left is the rest of a geometric series. An even or odd solution stands still at
      // every other order.
      const double fall = std::min(before > 0 ? change / before : 0, 0.9);
      const double error = std::max(change * std::max(1.0, fall / (1 - fall)), before / 20);
      errors.push_back({error, error});
      const double mean = sizes[0][g].largest;
      const double deviation = sizes[1][g].largest;
      // Newton's own tolerance hides any smaller change.
      if (error <= std::max(absolute_, 1e-9 * mean)) continue;
      worst = {std::max(worst.mean, error / std::max({mean, deviation, error})),
               std::max(worst.deviation, error / std::max(deviation, error))};
    }
    worst = {groups_.largest(worst.mean), groups_.largest(worst.deviation)};
  }

  /// Those of each group in its own units, and the largest relative ones.
  std::vector<StatisticsError> errors;
  StatisticsError worst;

 private:
  RowGroups groups_;
  double absolute_;
  std::array<std::vector<double>, 2> latest_;
  std::vector<double> history_;
};

class NewtonStudySolver final : public StudySolver {
 public:
  NewtonStudySolver(const StudyState& study, const NonlinearSystem& system, const Vector& guess,
                    const StudyOptions& options, Narrator& narrator);

  Teuchos::RCP<const Map> rows() const override { return result_.coefficients->getMap(); }
  long long calls() const override { return calls_; }
  AdaptiveResult solve(const Tolerances& tolerances, AdaptiveOptions options) override;

 private:
  Inputs counted(const std::vector<double>& xi);
  NewtonResult solveOn(const Teuchos::RCP<const Basis>& basis, MultiVector& u);
  RowGroups components();
  std::string raiseOrder(const AdaptiveOptions& options);

  const StudyState& study_;
  Narrator& narrator_;
  NonlinearModel model_;
  NewtonOptions newton_;
  Teuchos::ParameterList parameters_;
  bool truncatesJacobian_;
  long long calls_ = 0;
  int order_ = 0;
  std::optional<Settling> ofComponents_;
  std::optional<Settling> ofQuantities_;
  AdaptiveResult result_;
};

NewtonStudySolver::NewtonStudySolver(const StudyState& study, const NonlinearSystem& system,
                                     const Vector& guess, const StudyOptions& options,
                                     Narrator& narrator)
    : study_(study),
      narrator_(narrator),
      newton_{options.coordinates, options.nullSpace, {}, options.componentLabels},
      parameters_(study.parameters),
      truncatesJacobian_(!parameters_.sublist("Newton").isParameter("Jacobian Degree")) {
  collectively(*study.comm, [&] {
    if (!system.residual || !system.jacobian)
      fail("The system lacks a callback. Give residual and Jacobian.");
    if (guess.getMap().is_null()) fail("The guess has no map. Create it on that of the unknowns.");
  });
  parameters_.remove("Adaptivity");
  model_.residual = [this, &system](const Vector& u, const std::vector<double>& xi, Vector& F) {
    system.residual(u, counted(xi), F);
  };
  model_.jacobian = [this, &system](const Vector& u, const std::vector<double>& xi) {
    return system.jacobian(u, counted(xi));
  };
  newton_.monitor = [&options](const NewtonStep& /*step*/) {
    if (options.checkpoint) options.checkpoint();
  };
  result_.basis = Teuchos::rcp(
      new IndexSetBasis(study.inputs.families(), coefficientTerms(study.inputs.dimension(), 0)));
  result_.coefficients = Teuchos::rcp(new MultiVector(guess, Teuchos::Copy));
}

Inputs NewtonStudySolver::counted(const std::vector<double>& xi) {
  if (narrator_.isDue()) narrator_.say(concat(calls_, " residuals and Jacobians are done."));
  ++calls_;
  return study_.inputs.at(xi);
}

/// A Jacobian of a low degree is far cheaper, and the whole one takes over if that fails.
NewtonResult NewtonStudySolver::solveOn(const Teuchos::RCP<const Basis>& basis, MultiVector& u) {
  constexpr int cheapDegree = 2;
  if (truncatesJacobian_ && 2 * basis->order() > cheapDegree) {
    Teuchos::ParameterList cheap = parameters_;
    cheap.sublist("Newton").set("Jacobian Degree", cheapDegree);
    MultiVector trial(u, Teuchos::Copy);
    NewtonResult found = solveNonlinear(basis, model_, trial, cheap, newton_);
    if (found.converged) {
      u.assign(trial);
      return found;
    }
    truncatesJacobian_ = false;
  }
  return solveNonlinear(basis, model_, u, parameters_, newton_);
}

RowGroups NewtonStudySolver::components() {
  const std::vector<double> xi = study_.inputs.xiOf({});
  const auto u = computeRealization(*result_.basis, *result_.coefficients, xi);
  const LinearSystem system = Assembler(*study_.comm)(atPoint(xi), [&] {
    return LinearSystem{model_.jacobian(*u, xi), {}};
  });
  return {RowStructure(system.K), false, {}};
}

/// Returns why it could not, or nothing.
std::string NewtonStudySolver::raiseOrder(const AdaptiveOptions& options) {
  constexpr int highestOrder = 30;
  const double start = MPI_Wtime();
  const int dimension = study_.inputs.dimension();
  const int allowed = study_.adaptivity.mostBlocks > 0 ? study_.adaptivity.mostBlocks : 20000;
  if (order_ == highestOrder)
    return "Check that the solution is smooth in the inputs, or raise the tolerance.";
  if (totalOrderSize(dimension, order_ + 1) > allowed)
    return concat("The next order has more than ", allowed,
                  " polynomials. Raise the tolerance, or \"Adaptivity/Maximum Blocks\".");
  const auto basis = Teuchos::rcp(
      new IndexSetBasis(study_.inputs.families(), coefficientTerms(dimension, order_ + 1)));
  const auto u = Teuchos::rcp(new MultiVector(rows(), basis->size()));
  u->subViewNonConst(Teuchos::Range1D(0, result_.basis->size() - 1))->assign(*result_.coefficients);
  NewtonResult found;
  try {
    found = solveOn(basis, *u);
  } catch (const Error& error) {
    if (order_ == 0) throw;
    return error.what();
  }
  found.setupSeconds += result_.solve.setupSeconds;
  if (found.converged || order_ == 0) {
    result_.solve = static_cast<const SolveResult&>(found);
    result_.basis = basis;
    result_.coefficients = u;
  }
  if (!found.converged)
    return concat("Newton's method failed at order ", order_ + 1, ". ", found.failure);

  ++order_;
  if (!ofComponents_) ofComponents_.emplace(components(), study_.adaptivity.absoluteTolerance);
  ofComponents_->add(*basis, *u);
  ErrorEstimate& estimate = result_.estimate.emplace(ErrorEstimate{});
  estimate.statistics = ofComponents_->worst;
  if (!options.quantities.is_null()) {
    if (!ofQuantities_)
      ofQuantities_.emplace(RowGroups(static_cast<int>(options.quantities->getNumVectors())),
                            study_.adaptivity.absoluteTolerance);
    ofQuantities_->add(*basis, *computeQuantities(*options.quantities, *u));
    estimate.quantities = ofQuantities_->errors;
  }
  options.monitor(
      result_.steps.emplace_back(AdaptiveStep{basis->size(), std::vector<int>(dimension, order_),
                                              found.iterations, estimate, MPI_Wtime() - start}));
  return "";
}

AdaptiveResult NewtonStudySolver::solve(const Tolerances& tolerances, AdaptiveOptions options) {
  result_.steps.clear();
  result_.solve.setupSeconds = 0;
  const auto excess = [&] {
    const auto of = [](const std::optional<Settling>& own, double tolerance) {
      return own && tolerance > 0 ? std::max(own->worst.mean, own->worst.deviation) / tolerance : 0;
    };
    return std::max(of(ofComponents_, tolerances.ofComponents(!options.quantities.is_null())),
                    of(ofQuantities_, tolerances.ofQuantities()));
  };
  std::string obstacle;
  while (obstacle.empty() && (order_ < 2 || excess() > 1)) obstacle = raiseOrder(options);
  result_.converged = obstacle.empty();
  result_.failure = obstacle.empty() || order_ == 0
                        ? obstacle
                        : concat("At order ", order_,
                                 " the statistics have not settled to the tolerance. ", obstacle);
  return result_;
}

}  // namespace

std::unique_ptr<StudySolver> newtonSolver(const StudyState& study, const NonlinearSystem& system,
                                          const Vector& guess, const StudyOptions& options,
                                          Narrator& narrator) {
  return std::make_unique<NewtonStudySolver>(study, system, guess, options, narrator);
}

}  // namespace HiSchur
