#include "driver/Report.hpp"

#include <algorithm>
#include <iomanip>

#include "HiSchur_config.h"
#include "core/Text.hpp"
#include "io/TextFile.hpp"
#include "plan/Plan.hpp"

namespace HiSchur {
namespace {

std::string countOf(long long count, const std::string& one, const std::string& many) {
  return concat(count, " ", count == 1 ? one : many);
}

std::string asResidual(double value) {
  return concat(std::scientific, std::setprecision(2), value);
}

/// "Level solve" from "level_solve".
std::string asLabel(std::string key) {
  std::replace(key.begin(), key.end(), '_', ' ');
  return key.replace(0, 1, upperCase(key.substr(0, 1)));
}

std::string inWords(const ErrorEstimate& estimate) {
  const auto& shares = estimate.byVariable;
  const auto leading = std::max_element(shares.begin(), shares.end()) - shares.begin();
  return concat(
      "the basis causes an error of about ", std::setprecision(2), 100 * estimate.relative,
      estimate.isIndicator()
          ? "% (only an indicator: the system is not symmetric positive definite)"
          : "% in the energy norm",
      shares.size() > 1 && estimate.absolute > 0 ? concat(", led by variable ", leading) : "",
      "; the mesh's error is not included");
}

/// A share as a percentage with two digits.
std::string asPercent(double share) {
  if (share >= 0.995) return "100%";
  return concat(std::setprecision(2), 100 * share, '%');
}

std::string inWords(const StatisticsError& error) {
  if (std::max(error.mean, error.deviation) >= 1)
    return "unknown: the statistics may be wholly wrong";
  if (error.deviation == 0 && error.mean < 1e-6)
    return "the means and the standard deviations are as accurate as the linear solve";
  return concat("in every component, the mean is right to about ", asPercent(error.mean),
                " and the standard deviation to about ", asPercent(error.deviation));
}

}  // namespace

void Report::row(const std::string& label, const std::string& text) {
  out_ << "  " << std::left << std::setw(22) << label << " " << text << '\n' << std::flush;
}

void Report::problem(const Problem& problem) {
  const Map& rows = *problem.load->getMap();
  const auto n = static_cast<long long>(rows.getGlobalNumElements());
  const Basis& basis = *problem.basis;
  out_ << "HiSchur " << HISCHUR_VERSION << " on "
       << countOf(rows.getComm()->getSize(), "rank", "ranks") << '\n';
  row("Problem", problem.description);
  row("Basis", concat(countOf(basis.dimension(), "variable", "variables"), ", order ",
                      basis.order(), ", ", countOf(basis.size(), "polynomial", "polynomials")));
  constexpr int mostShown = 8;
  for (int i = 0; problem.variables && i < std::min(problem.variables->count(), mostShown); ++i) {
    const VariableState& x = (*problem.variables)[i];
    row(concat("Variable ", i),
        concat(excerpt(problem.variables->inputs.inputs()[i].name), ", ", x.law, ", with the mean ",
               x.mean, " and the standard deviation ", x.deviation));
  }
  const auto matrices = static_cast<long long>(problem.matrices.size());
  row("Unknowns", concat(n * basis.size(), " (", n, " per polynomial)",
                         matrices > 0 ? ", " + countOf(matrices, "matrix", "matrices") : ""));
  warn(problem.warnings);
}

void Report::progress(int iteration, double relativeResidual, double seconds) {
  if (seconds < lastProgress_ + 2) return;
  lastProgress_ = seconds;
  row(concat("Iteration ", iteration), concat("residual ", asResidual(relativeResidual), " after ",
                                              std::fixed, std::setprecision(0), seconds, " s"));
}

void Report::step(const AdaptiveStep& step) {
  const StatisticsError statistics = step.estimate.statistics.value_or(StatisticsError());
  row(concat("Step ", ++steps_),
      concat(countOf(step.blocks, "polynomial", "polynomials"), ", ",
             countOf(step.iterations, "iteration", "iterations"),
             step.estimate.isIndicator() ? ", indicator " : ", estimate ",
             asResidual(step.estimate.relative), ", of the statistics ",
             asResidual(std::max(statistics.mean, statistics.deviation)), ", ", std::fixed,
             std::setprecision(2), step.seconds, " s"));
}

void Report::step(const NewtonStep& step) {
  row(concat("Newton step ", ++steps_),
      concat("residual ", asResidual(step.relativeResidual), ", length ", std::setprecision(3),
             step.length, ", ", countOf(step.iterations, "iteration", "iterations"), ", ",
             std::fixed, std::setprecision(2), step.seconds, " s"));
}

void Report::outcome(const Outcome& outcome) {
  const SolveResult& result = outcome.result;
  for (const auto& [name, choice] : result.choices) {
    row(asLabel(name), choice);
    const std::string& reason = result.reasons.at(name);
    if (reason != asRequested) row("", "(" + reason + ")");
  }
  const std::string effort =
      outcome.steps
          ? concat(countOf(steps_, "step", "steps"), ", with ",
                   countOf(outcome.basis->size(), "polynomial", "polynomials"))
          : concat(outcome.newton ? countOf(steps_, "Newton step", "Newton steps") + " and " : "",
                   countOf(result.iterations, "iteration", "iterations"), ", relative residual ",
                   asResidual(result.relativeResidual));
  row("Result", (result.converged ? "converged in " : "NOT CONVERGED after ") + effort);
  if (const std::optional<ModelCalls>& calls = outcome.modelCalls) {
    row("Calls of the model", concat(countOf(calls->residuals, "residual", "residuals"), " and ",
                                     countOf(calls->jacobians, "Jacobian", "Jacobians")));
  }
  if (const std::optional<ErrorEstimate>& estimate = outcome.estimate) {
    if (estimate->statistics) row("Accuracy", inWords(*estimate->statistics));
    row(estimate->isIndicator() ? "Error indicator" : "Error estimate", inWords(*estimate));
    if (estimate->varianceLeftOut) {
      row("Random field", concat("its modes leave out ", asPercent(*estimate->varianceLeftOut),
                                 " of its variance, which no error above counts"));
    }
  }
  if (result.conditionEstimate) {
    row("Condition estimate", concat(std::setprecision(4), *result.conditionEstimate));
  }
  row("Largest mean", concat(std::setprecision(7), outcome.maxMean));
  row("Largest std deviation", concat(std::setprecision(7), outcome.maxStandardDeviation));
  row("Seconds", concat(std::fixed, std::setprecision(3), "input ", outcome.inputSeconds,
                        ", set-up ", result.setupSeconds, ", solve ", result.solveSeconds));
  if (!result.converged) errors_ << "hischur: not converged: " + result.failure + "\n";
}

void Report::statistics(const Outcome& outcome) {
  constexpr std::size_t mostShown = 8;
  for (const Statistic& statistic : outcome.statistics) {
    std::vector<std::string> parts;
    for (const auto& [key, numbers] : statistic.figures) {
      std::string part = key;
      for (std::size_t k = 0; k < std::min(numbers.size(), mostShown); ++k) {
        part += concat(' ', std::setprecision(4), numbers[k]);
      }
      parts.insert(parts.begin(), numbers.size() > mostShown ? part + " ..." : part);
    }
    row(asLabel(statistic.name), join(parts, "; "));
  }
  for (std::size_t q = 0; q < std::min(outcome.quantities.size(), mostShown); ++q) {
    const bool hasError = outcome.estimate && q < outcome.estimate->quantities.size();
    const StatisticsError error = hasError ? outcome.estimate->quantities[q] : StatisticsError();
    const auto shown = [&](double value, double within) {
      return concat(std::setprecision(7), value, hasError ? " +- " + inBrief(within) : "");
    };
    row(concat("Quantity ", q),
        concat("mean ", shown(outcome.quantities[q].mean, error.mean), ", standard deviation ",
               shown(outcome.quantities[q].deviation, error.deviation)));
  }
  if (outcome.quantities.size() > mostShown)
    row("", concat("and ", outcome.quantities.size() - mostShown, " more in summary.json"));
}

void Report::exported(const std::string& folder) { row("Exported to", folder); }

void Report::files(const std::string& folder) {
  row("Output", folder.empty() ? "none; give --output DIR to save the solution" : folder);
}

void Report::warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) errors_ << "hischur: warning: " + warning + "\n";
}

}  // namespace HiSchur
