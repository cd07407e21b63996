#include "study/CallbackQuantity.hpp"

#include <algorithm>

#include "chaos/Quadrature.hpp"
#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "kernel/Kernels.hpp"
#include "model/Callbacks.hpp"
#include "study/SampleFit.hpp"

namespace HiSchur {
namespace {

/// Gives all ranks the very same values, or throws an Error if they differ by more than rounding.
void agreeOn(std::vector<double>& values, const std::string& name, const Comm& comm) {
  const std::vector<double> own = values;
  maxOverRanks(comm, values.data(), static_cast<int>(values.size()));
  collectively(comm, [&] {
    for (std::size_t s = 0; s < own.size(); ++s) {
      if (values[s] - own[s] <= 1e-10 * std::abs(values[s])) continue;
      fail("The quantity \"", name, "\" is ", own[s], " on rank ", comm.getRank(), ", but ",
           values[s], " on another. Take its sum or its maximum over all ranks in the callback.");
    }
  });
}

}  // namespace

void addSamples(const StudyState& study, const StudyState::Quantity& quantity,
                const Response& solution, int count, std::vector<double>& values,
                Narrator& narrator) {
  constexpr int batch = 24;
  const Polynomials polynomials(study.inputs.families(), IndexList(*solution.basis));
  std::vector<const double*> coefficients;
  coefficients.reserve(polynomials.size());
  for (int j = 0; j < polynomials.size(); ++j)
    coefficients.push_back(readColumn(*solution.coefficients, j));
  std::vector<Vector> states;
  states.reserve(batch);
  for (int s = 0; s < batch; ++s) states.emplace_back(solution.coefficients->getMap());
  const std::string name = concat("quantity \"", quantity.name, '"');
  for (int first = static_cast<int>(values.size()); first < count; first += batch) {
    if (narrator.isDue())
      narrator.say(concat(first, " of ", count, " samples of the ", name, " are done."));
    std::vector<std::vector<double>> points;
    std::vector<double> psi;
    std::vector<double*> sums;
    for (int s = first; s < std::min(count, first + batch); ++s) {
      const std::vector<double> own =
          polynomials.at(points.emplace_back(study.inputs.draw(study.sampling.seed, s)));
      psi.insert(psi.end(), own.begin(), own.end());
      sums.push_back(writeColumn(states[s - first], 0));
    }
    kernels().denseProduct({psi.data(), coefficients.size(), 1, coefficients.data(), sums.data(),
                            static_cast<int>(sums.size()), polynomials.size(), 0,
                            states[0].getLocalLength(), false});
    std::vector<double> found(points.size());
    for (std::size_t s = 0; s < points.size(); ++s) {
      const Inputs inputs = study.inputs.at(points[s]);
      const Where where = [&] { return study.inputs.shown(inputs); };
      collectively(*study.comm, [&] {
        callBack(name.c_str(), where, [&] { found[s] = quantity.value(states[s], inputs); });
        if (!std::isfinite(found[s]))
          fail("The ", name, " is ", found[s], " ", where(),
               ". Check that it is defined for every solution.");
      });
    }
    agreeOn(found, quantity.name, *study.comm);
    values.insert(values.end(), found.begin(), found.end());
  }
}

double relativeError(const StatisticsError& error, double mean, double deviation, double absolute) {
  // A smaller error is that of the linear solve, or of rounding.
  const double least = std::max(absolute, 1e-10 * std::abs(mean));
  const auto over = [&](double own, double size) {
    return own <= least ? 0 : own / std::max(size, own);
  };
  return std::max(over(error.mean, std::max(std::abs(mean), deviation)),
                  over(error.deviation, deviation));
}

Response sampledResponse(const StudyState& study, const StudyState::Quantity& quantity,
                         const Response& solution, std::vector<double> values, Narrator& narrator) {
  constexpr int mostTimes = 8;
  const IndexList likely(*solution.basis);
  const double tolerance = study.adaptivity.tolerances.ofQuantities();
  const int usual = study.sampling.samples;
  addSamples(study, quantity, solution, usual, values, narrator);
  SampleFit fit(study.inputs, study.sampling.seed, values, likely);
  const double error =
      maxOverRanks(*study.comm, relativeError(fit.error, fit.coefficients[0], fit.deviation,
                                              study.adaptivity.absoluteTolerance));
  for (const double goal : {tolerance, std::max(tolerance, samplingLimit)}) {
    // The error falls with the root of the count, and a little faster since the fit improves.
    const double times = std::pow(error / (0.7 * goal), 2);
    if (times <= 1) break;
    if (times > 2 * mostTimes && goal < samplingLimit) continue;
    addSamples(study, quantity, solution,
               static_cast<int>(usual * std::min<double>(times, mostTimes)), values, narrator);
    fit = SampleFit(study.inputs, study.sampling.seed, values, likely);
    break;
  }
  return {solution.inputs,
          Teuchos::rcp(new IndexSetBasis(study.inputs.families(), fit.terms.dense())),
          singleRow(fit.coefficients),
          study.sampling,
          fit.error,
          Response::Sampled{fit.deviation, fit.unexplainedShare},
          std::move(values)};
}

}  // namespace HiSchur
