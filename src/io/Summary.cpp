#include "io/Summary.hpp"

#include <cmath>
#include <iomanip>
#include <vector>

#include "HiSchur_config.h"
#include "core/Text.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

/// The length of the well-formed UTF-8 sequence that starts `text` with a byte above 127, or 0.
std::size_t multibyteLength(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  const std::size_t length =
      2 + static_cast<std::size_t>(lead >= 0xE0) + static_cast<std::size_t>(lead >= 0xF0);
  if (text.size() < length) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    code = (code << 6) | (static_cast<unsigned char>(text[i]) & 63U);
  }
  if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return 0;
  // Only a well-formed sequence encodes back to itself.
  std::string encoded;
  appendUtf8(encoded, code);
  return text.substr(0, length) == encoded ? length : 0;
}

std::string statisticsJson(const Outcome& outcome) {
  std::vector<std::string> members = {concat("\"samples\": ", outcome.sampling.samples),
                                      concat("\"seed\": ", outcome.sampling.seed),
                                      "\"seconds\": " + jsonNumber(outcome.statisticsSeconds)};
  for (const Statistic& statistic : outcome.statistics) {
    std::vector<std::string> figures;
    for (const auto& [key, numbers] : statistic.figures) {
      figures.push_back(concat(jsonString(key), ": ", jsonArray(numbers, jsonNumber)));
    }
    members.push_back(concat(jsonString(statistic.name), ": {", join(figures, ", "), "}"));
  }
  return "{\n    " + join(members, ",\n    ") + "\n  }";
}

std::string optionalJson(const std::optional<double>& value) {
  return value ? jsonNumber(*value) : "null";
}

std::string errorJson(const StatisticsError& error) {
  return concat("{\"mean\": ", jsonNumber(error.mean),
                ", \"std_dev\": ", jsonNumber(error.deviation), "}");
}

std::string quantitiesJson(const Outcome& outcome) {
  std::vector<std::string> all;
  for (const Quantity& quantity : outcome.quantities) {
    const bool hasError = outcome.estimate && all.size() < outcome.estimate->quantities.size();
    const StatisticsError error =
        hasError ? outcome.estimate->quantities[all.size()] : StatisticsError{NAN, NAN};
    std::vector<std::string> members = {
        "\"mean\": " + jsonNumber(quantity.mean), "\"std_dev\": " + jsonNumber(quantity.deviation),
        "\"variance\": " + jsonNumber(quantity.deviation * quantity.deviation),
        "\"mean_error\": " + jsonNumber(error.mean),
        "\"std_dev_error\": " + jsonNumber(error.deviation)};
    if (!quantity.name.empty())
      members.insert(members.begin(), "\"name\": " + jsonString(quantity.name));
    for (const auto& [key, numbers] : quantity.figures)
      members.push_back(concat(jsonString(key), ": ", jsonArray(numbers, jsonNumber)));
    all.push_back("\n    {" + join(members, ", ") + "}");
  }
  return "[" + join(all, ",") + "]";
}

std::string inputJson(const InputSpace::Input& input) {
  const std::optional<VariableState>& x = input.variable;
  return concat("\n    {\"name\": ", jsonString(input.name), ", \"dimension\": ", input.count,
                ", \"distribution\": ", x ? jsonString(x->law) : "null",
                ", \"mean\": ", jsonNumber(x ? x->mean : NAN),
                ", \"std_dev\": ", jsonNumber(x ? x->deviation : NAN), "}");
}

std::string estimateJson(const ErrorEstimate& estimate) {
  return concat(
      "{\"absolute\": ", jsonNumber(estimate.absolute),
      ", \"relative\": ", jsonNumber(estimate.relative),
      ", \"indicator\": ", estimate.isIndicator() ? "true" : "false",
      ", \"by_variable\": ", jsonArray(estimate.byVariable, jsonNumber),
      ", \"statistics\": ", estimate.statistics ? errorJson(*estimate.statistics) : "null",
      ", \"quantities\": ", jsonArray(estimate.quantities, errorJson),
      ", \"model_error\": ", jsonNumber(estimate.modelError),
      ", \"variance_left_out\": ", optionalJson(estimate.varianceLeftOut), "}");
}

std::string stepJson(const AdaptiveStep& step) {
  return concat("\n    {\"blocks\": ", step.blocks, ", \"iterations\": ", step.iterations,
                ", \"seconds\": ", jsonNumber(step.seconds),
                ", \"energy_norm\": ", optionalJson(step.estimate.energyNorm),
                ", \"degrees\": ", jsonArray(step.degrees, concat<int>),
                ", \"error_estimate\": ", estimateJson(step.estimate), "}");
}

std::string newtonJson(const NewtonStep& step) {
  return concat("\n    {\"relative_residual\": ", jsonNumber(step.relativeResidual),
                ", \"step_length\": ", jsonNumber(step.length),
                ", \"iterations\": ", step.iterations, ", \"seconds\": ", jsonNumber(step.seconds),
                "}");
}

}  // namespace

std::string jsonNumber(double value) { return std::isfinite(value) ? exactText(value) : "null"; }

std::string jsonString(const std::string& text) {
  std::string json = "\"";
  for (std::size_t i = 0; i < text.size(); ++i) {
    const int byte = static_cast<unsigned char>(text[i]);
    if (byte < 0x20) {
      json += concat("\\u", std::hex, std::setfill('0'), std::setw(4), byte);
    } else if (byte < 0x80) {
      if (byte == '"' || byte == '\\') json += '\\';
      json += text[i];
    } else if (const std::size_t length = multibyteLength(std::string_view(text).substr(i))) {
      json += text.substr(i, length);
      i += length - 1;
    } else {
      json += "\\ufffd";
    }
  }
  return json + '"';
}

std::string summaryJson(const Outcome& outcome) {
  const SolveResult& result = outcome.result;
  const MultiVector& u = *outcome.coefficients;
  std::vector<std::string> members;
  const auto add = [&](const std::string& key, const auto& json) {
    members.push_back(concat("  ", jsonString(key), ": ", json));
  };
  add("format_version", 1);
  add("hischur_version", jsonString(HISCHUR_VERSION));
  add("converged", result.converged ? "true" : "false");
  add("failure", result.failure.empty() ? "null" : jsonString(result.failure));
  add("warnings", jsonArray(result.warnings, jsonString));
  add("iterations", result.iterations);
  add("relative_residual", jsonNumber(result.relativeResidual));
  add("condition_estimate", optionalJson(result.conditionEstimate));
  add("unknowns", u.getGlobalLength() * u.getNumVectors());
  add("blocks", u.getNumVectors());
  add("ranks", u.getMap()->getComm()->getSize());
  add("max_mean", jsonNumber(outcome.maxMean));
  add("max_std_dev", jsonNumber(outcome.maxStandardDeviation));
  add("energy_norm", optionalJson(outcome.energyNorm));
  add("error_estimate", outcome.estimate ? estimateJson(*outcome.estimate) : "null");
  add("adaptivity", outcome.steps ? jsonArray(*outcome.steps, stepJson) : "null");
  add("newton", outcome.newton ? jsonArray(*outcome.newton, newtonJson) : "null");
  const std::optional<ModelCalls>& calls = outcome.modelCalls;
  add("model_calls",
      calls ? concat("{\"residual\": ", calls->residuals, ", \"jacobian\": ", calls->jacobians, "}")
            : "null");
  add("statistics", outcome.statistics.empty() ? "null" : statisticsJson(outcome));
  add("quantities", outcome.quantities.empty() ? "null" : quantitiesJson(outcome));
  add("variables", outcome.inputs ? jsonArray(outcome.inputs->inputs(), inputJson) : "null");
  add("mesh", outcome.mesh ? concat("{\"dimension\": ", outcome.mesh->dimension,
                                    ", \"elements_per_side\": ", outcome.mesh->elementsPerSide, "}")
                           : "null");
  add("seconds", concat("{\"input\": ", jsonNumber(outcome.inputSeconds),
                        ", \"setup\": ", jsonNumber(result.setupSeconds),
                        ", \"solve\": ", jsonNumber(result.solveSeconds), "}"));
  for (const auto& [name, choice] : result.choices) add(name, jsonString(choice));
  std::vector<std::string> reasons;
  for (const auto& [name, reason] : result.reasons)
    reasons.push_back(concat(jsonString(name), ": ", jsonString(reason)));
  add("reasons", "{\n    " + join(reasons, ",\n    ") + "\n  }");
  add("block_products", outcome.modelCalls ? "null" : concat(outcome.blockProducts));
  add("block_solves", outcome.modelCalls ? "null" : concat(outcome.blockSolves));
  add("residual_history", jsonArray(result.residualHistory, jsonNumber));
  return "{\n" + join(members, ",\n") + "\n}\n";
}

}  // namespace HiSchur
