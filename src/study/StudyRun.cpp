/// \file
/// The adaptive solve estimates the errors of the solution and of linear quantities. It knows
/// nothing of an *indirect* quantity: one that a callback gives, or that reads constrained
/// unknowns. For those, the solution is refined until they change by less than the tolerance.

#include <algorithm>

#include "core/Agreement.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "field/FieldState.hpp"
#include "operator/ModelError.hpp"
#include "study/CallbackQuantity.hpp"
#include "study/ConstraintHook.hpp"

namespace HiSchur {
namespace {

/// A quantity for one solution. If a callback gives it, these are the statistics of its first
/// samples.
struct Glimpse {
  double mean = 0;
  double deviation = 0;
  std::vector<double> samples;
};

/// Names the normal inputs that look like quantities of one sign, but take the other sign in their
/// tails. They are a common cause of a failure, and no solver can know of them.
std::string warningOfSigns(const InputSpace& space) {
  // No basis reaches much further into a tail than so many standard deviations.
  constexpr double reach = 6;
  std::string text;
  for (const InputSpace::Input& input : space.inputs()) {
    double variation = 0;
    if (input.field) {
      const FieldSettings& settings = FieldState::of(*input.field).settings;
      if (settings.distribution == Distribution::Gaussian) variation = settings.variation;
    } else if (const auto& x = input.variable;
               x && x->isGaussian() && x->lower < 0 && x->mean != 0) {
      variation = x->deviation / std::abs(x->mean);
    }
    if (reach * variation > 1) text += concat(text.empty() ? "\"" : ", \"", input.name, '"');
  }
  if (text.empty()) return text;
  return concat(" A normal input changes its sign in its tail, as here ", text,
                ". If the model cannot take that, choose a lognormal or a bounded distribution.");
}

class StudyRun {
 public:
  StudyRun(const StudyState& study, StudySolver& solver, const StudyOptions& options,
           Narrator& narrator);
  StudyResult run();

 private:
  void solveTo(double statisticsTolerance);
  Response linearResponse(std::size_t q) const;
  Glimpse glimpse(std::size_t q);
  double worstChange() const;
  void refine();
  void addQuantity(std::size_t q);
  void failWith(const std::string& failure);

  const StudyState& study_;
  StudySolver& solver_;
  Narrator& narrator_;
  ConstraintHook constraints_;
  double tolerance_;
  double modelError_;
  AdaptiveOptions options_;
  /// For each quantity, its column among those of the options, or -1 if it is indirect.
  std::vector<int> columns_;
  bool anyIndirect_ = false;

  AdaptiveResult latest_;
  Response solution_;
  int steps_ = 0;

  double setupSeconds_ = 0;
  /// Those of the indirect quantities, and what the latest solve has changed them by.
  std::vector<Glimpse> glimpses_;
  std::vector<StatisticsError> changes_;
  StudyResult result_;
};

StudyRun::StudyRun(const StudyState& study, StudySolver& solver, const StudyOptions& options,
                   Narrator& narrator)
    : study_(study),
      solver_(solver),
      narrator_(narrator),
      constraints_(options.constrain, solver.rows()),
      tolerance_(study.adaptivity.tolerances.ofQuantities()),
      modelError_(solver.modelError()),
      solution_{std::make_shared<InputSpace>(study.inputs), {}, {}, study.sampling},
      glimpses_(study.quantities.size()),
      changes_(study.quantities.size()) {
  int direct = 0;
  for (const StudyState::Quantity& quantity : study.quantities) {
    if (!quantity.value) {
      const std::string name = concat("The vector of weights of \"", quantity.name, '"');
      const auto unknowns = solver.rows()->getGlobalNumElements();
      if (quantity.weights->getGlobalLength() != unknowns) {
        fail(name, " has ", quantity.weights->getGlobalLength(),
             " entries. Give one for each of the ", unknowns, " unknowns.");
      }
      requireMapOnEachRank(*quantity.weights, *solver.rows(), name.c_str(),
                           "the row map of the matrix");
      if (!std::isfinite(quantity.weights->norm1()))
        fail(name, " holds NaN or Inf. Check how it is assembled.");
    }
    columns_.push_back(quantity.value || constraints_.affects(*quantity.weights) ? -1 : direct++);
    anyIndirect_ = anyIndirect_ || columns_.back() < 0;
  }
  if (direct > 0) {
    const auto weights = Teuchos::rcp(new MultiVector(solver.rows(), direct));
    for (std::size_t q = 0; q < columns_.size(); ++q) {
      if (columns_[q] >= 0)
        weights->getVectorNonConst(columns_[q])->assign(*study.quantities[q].weights);
    }
    options_.quantities = weights;
  }
  options_.monitor = [this, &options](const AdaptiveStep& step) {
    if (options.checkpoint) options.checkpoint();
    const StatisticsError error = step.estimate.statistics.value_or(StatisticsError());
    const double worst = std::max(error.mean, error.deviation);
    // The estimate stays at 1 until two steps can be compared.
    const std::string accuracy =
        worst < 1 ? concat("the statistics of the solution have a relative error of about ",
                           inBrief(worst))
                  : "the error of the statistics is not yet known";
    narrator_.say(concat("Step ", ++steps_, " has ", step.blocks,
                         step.blocks == 1 ? " polynomial" : " polynomials", ", and ", accuracy,
                         "."));
  };
}

void StudyRun::solveTo(double statisticsTolerance) {
  latest_ = solver_.solve({study_.adaptivity.tolerances.energy, statisticsTolerance, anyIndirect_},
                          options_);
  solution_.basis = latest_.basis;
  solution_.coefficients = constraints_.applied(latest_.coefficients);

  if (latest_.estimate) modelError_ = std::max(modelError_, latest_.estimate->modelError);
  setupSeconds_ += latest_.solve.setupSeconds;
  result_.steps.insert(result_.steps.end(), latest_.steps.begin(), latest_.steps.end());
  addOnce(result_.warnings, latest_.solve.warnings);
}

Response StudyRun::linearResponse(std::size_t q) const {
  return {solution_.inputs, solution_.basis,
          computeQuantities(*study_.quantities[q].weights, *solution_.coefficients),
          study_.sampling};
}

// The same points serve all solutions, so their change has little of the error of sampling.
Glimpse StudyRun::glimpse(std::size_t q) {
  Glimpse own;
  if (!study_.quantities[q].value) {
    RandomNumber number;
    linearResponse(q).putInto(number);
    return {number.mean(), number.standardDeviation(), {}};
  }
  const int count = std::clamp(study_.sampling.samples / 5, 100, 10000);
  addSamples(study_, study_.quantities[q], solution_, count, own.samples, narrator_);
  for (const double value : own.samples) own.mean += value / count;
  for (const double value : own.samples)
    own.deviation = std::hypot(own.deviation, (value - own.mean) / std::sqrt(count));
  return own;
}

double StudyRun::worstChange() const {
  double worst = 0;
  for (std::size_t q = 0; q < columns_.size(); ++q)
    worst = std::max(worst, relativeError(changes_[q], glimpses_[q].mean, glimpses_[q].deviation,
                                          study_.adaptivity.absoluteTolerance));
  return maxOverRanks(*study_.comm, worst);
}

void StudyRun::refine() {
  constexpr int mostRounds = 5;
  for (int round = 0; latest_.estimate; ++round) {
    for (std::size_t q = 0; q < columns_.size(); ++q) {
      if (columns_[q] >= 0) continue;
      const Glimpse before = std::exchange(glimpses_[q], glimpse(q));
      changes_[q] = {std::abs(glimpses_[q].mean - before.mean),
                     std::abs(glimpses_[q].deviation - before.deviation)};
    }
    const StatisticsError error = latest_.estimate->statistics.value();
    const double ofBasis = std::max(error.mean, error.deviation) - latest_.estimate->modelError;
    // If the basis causes so small an error, no larger basis would change the quantities.
    if (ofBasis <= 1e-9) changes_.assign(changes_.size(), {});
    const bool isSettled =
        ofBasis <= 1e-9 || (round > 0 && worstChange() + modelError_ <= tolerance_);
    if (isSettled || !latest_.converged || round == mostRounds) return;
    const int blocks = latest_.basis->size();
    solveTo(std::min(tolerance_ - modelError_, ofBasis / 4));
    if (!latest_.converged && latest_.basis->size() == blocks) return;
  }
}

void StudyRun::failWith(const std::string& failure) {
  if (result_.failure.empty()) result_.failure = failure;
}

void StudyRun::addQuantity(std::size_t q) {
  const StudyState::Quantity& quantity = study_.quantities[q];
  // After a failed solve the callback is not called, since the solution means nothing.
  Response own =
      !quantity.value ? linearResponse(q)
      : latest_.estimate
          ? sampledResponse(study_, quantity, solution_, std::move(glimpses_[q].samples), narrator_)
          : Response{solution_.inputs, solution_.basis,
                     singleRow(std::vector<double>(solution_.basis->size(), NAN)), study_.sampling};
  const double mean = *readColumn(*own.coefficients, 0);
  const double deviation = own.sampled
                               ? own.sampled->deviation
                               : computeStandardDeviation(*own.basis, *own.coefficients)->normInf();
  const auto relative = [&](const StatisticsError& error) {
    return maxOverRanks(*study_.comm,
                        relativeError(error, mean, deviation, study_.adaptivity.absoluteTolerance));
  };
  if (!latest_.estimate) {
    own.error = {INFINITY, INFINITY};
  } else {
    const std::string name = concat("The statistics of \"", quantity.name, "\"");
    if (const double change = relative(changes_[q]); change > tolerance_) {
      failWith(concat(
          name, " still change by ", inBrief(change),
          " as the basis grows, above the tolerance of ", tolerance_,
          ". Raise that, or set \"Adaptivity/Absolute Tolerance\" if the quantity hardly varies."));
    }
    if (const double sampling = relative(own.error); sampling > tolerance_) {
      const std::string text =
          concat(name, " have a relative error of about ", inBrief(sampling), " from their ",
                 own.samples.size(), " samples, above the tolerance of ", tolerance_,
                 ". Raise \"Output/Samples\", or the tolerance.");
      sampling > samplingLimit ? failWith(text) : result_.warnings.push_back(text);
    }
    const StatisticsError ofBasis =
        columns_[q] < 0 ? changes_[q] : latest_.estimate->quantities[columns_[q]];
    const double uncounted =
        columns_[q] < 0 ? modelError_ : modelError_ - latest_.estimate->modelError;
    own.error.mean += ofBasis.mean + uncounted * std::max(std::abs(mean), deviation);
    own.error.deviation += ofBasis.deviation + uncounted * deviation;
  }
  result_.quantityNames.push_back(quantity.name);
  std::move(own).putInto(result_.quantities.emplace_back());
}

StudyResult StudyRun::run() {
  for (const InputSpace::Input& input : study_.inputs.inputs()) {
    if (!input.field) continue;
    for (const std::string& warning : input.field->warnings())
      result_.warnings.push_back(concat("Field \"", input.name, "\": ", warning));
    result_.varianceLeftOut[input.name] = FieldState::of(*input.field).varianceLeftOut();
  }
  if (anyIndirect_) {
    // The first solution only serves for comparison, unless the model is to blame for a failure.
    solveTo(modelError_ > tolerance_ / 2 ? tolerance_
                                         : std::max(tolerance_, std::min(4 * tolerance_, 0.1)));
    if (latest_.converged && modelError_ >= tolerance_) {
      latest_.converged = false;
      failWith(faintInputRemedy);
    }
    refine();
  } else {
    solveTo(study_.adaptivity.tolerances.statistics);
  }
  result_.error = {1, 1};
  if (latest_.estimate) {
    const StatisticsError error = latest_.estimate->statistics.value();
    const double uncounted = modelError_ - latest_.estimate->modelError;
    result_.error = {std::min(1.0, error.mean + uncounted),
                     std::min(1.0, error.deviation + uncounted)};
  }
  if (!latest_.failure.empty() && modelError_ < tolerance_)
    latest_.failure += warningOfSigns(study_.inputs);
  // A refinement may fall short of its tighter tolerance, and still meet that of the study.
  if (!anyIndirect_ || !options_.quantities.is_null() || study_.adaptivity.tolerances.energy > 0 ||
      std::max({result_.error.mean, result_.error.deviation, worstChange()}) > tolerance_)
    failWith(latest_.failure);
  for (std::size_t q = 0; q < columns_.size(); ++q) addQuantity(q);
  result_.converged = result_.failure.empty();
  result_.solve = latest_.solve;
  result_.solve.setupSeconds = setupSeconds_;
  result_.calls = solver_.calls();
  std::move(solution_).putInto<RandomVector>(result_);
  return std::move(result_);
}

}  // namespace

StudyResult runStudy(const StudyState& study, StudySolver& solver, const StudyOptions& options,
                     Narrator& narrator) {
  return StudyRun(study, solver, options, narrator).run();
}

}  // namespace HiSchur
