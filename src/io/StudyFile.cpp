#include "io/StudyFile.hpp"

#include <Stokhos_HermiteBasis.hpp>

#include "chaos/IndexList.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"
#include "io/Summary.hpp"
#include "study/Response.hpp"

namespace HiSchur {
namespace {

using Members = std::vector<std::pair<std::string, std::string>>;

std::string jsonObject(const Members& members) {
  std::vector<std::string> texts;
  for (const auto& [key, json] : members) texts.push_back(jsonString(key) + ": " + json);
  return "{" + join(texts, ", ") + "}";
}

std::string familyJson(const OneFamily& family) {
  if (const auto exponents = jacobiExponents(family))
    return jsonObject({{"type", "\"Jacobi\""},
                       {"alpha", jsonNumber((*exponents)[0])},
                       {"beta", jsonNumber((*exponents)[1])}});
  if (const auto own = densityOf(family)) {
    const GaussRule rule = own->rule();
    return jsonObject({{"type", own->isDiscrete() ? "\"Discrete\"" : "\"Continuous\""},
                       {"points", jsonArray(rule.points, jsonNumber)},
                       {"masses", jsonArray(rule.weights, jsonNumber)}});
  }
  const bool isHermite =
      dynamic_cast<const Stokhos::HermiteBasis<int, double>*>(&family) != nullptr;
  return jsonObject({{"type", isHermite ? "\"Hermite\"" : "\"Legendre\""}});
}

std::string valueJson(const VariableState& x) {
  Members members = {
      {"distribution", jsonString(x.law)},
      {"exponential", x.transform == VariableState::Transform::Exponential ? "true" : "false"}};
  for (const auto& [key, number] :
       std::initializer_list<std::pair<const char*, double>>{{"offset", x.offset},
                                                             {"scale", x.scale},
                                                             {"origin", x.origin},
                                                             {"power", x.power},
                                                             {"lower", x.lower},
                                                             {"upper", x.upper},
                                                             {"mean", x.mean},
                                                             {"std_dev", x.deviation}})
    members.emplace_back(key, jsonNumber(number));
  return jsonObject(members);
}

std::string fitJson(const Quantity& quantity) {
  if (!quantity.sampled) return "null";
  const Response& q = Response::of(*quantity.sampled);
  const auto degrees = [](const std::vector<int>& term) { return jsonArray(term, concat<int>); };
  return "\n  " +
         jsonObject({{"terms", jsonArray(IndexList(*q.basis).dense(), degrees)},
                     {"unexplained_share", jsonNumber(quantity.sampled->unexplainedShare())},
                     {"samples", jsonArray(q.samples, jsonNumber)}});
}

}  // namespace

std::string studyJson(const Outcome& outcome) {
  const InputSpace& space = *outcome.inputs;
  const auto describe = [&](const InputSpace::Input& input) {
    return "\n  " + jsonObject({{"name", jsonString(input.name)},
                                {"dimension", concat(input.count)},
                                {"value", input.variable ? valueJson(*input.variable) : "null"},
                                {"family", familyJson(*space.families()[input.first])}});
  };
  std::vector<std::string> correlations;
  for (const auto& [pair, coefficient] : space.correlations())
    correlations.push_back(
        concat("[", pair.first, ", ", pair.second, ", ", jsonNumber(coefficient), "]"));
  Members leftOut;
  for (const auto& [name, share] : outcome.varianceLeftOut)
    leftOut.emplace_back(name, jsonNumber(share));
  return jsonObject({{"format_version", "1"},
                     {"samples", concat(outcome.sampling.samples)},
                     {"seed", concat(outcome.sampling.seed)},
                     {"calls", concat(outcome.calls)},
                     {"variance_left_out", jsonObject(leftOut)},
                     {"correlations", "[" + join(correlations, ", ") + "]"},
                     {"inputs", jsonArray(space.inputs(), describe)},
                     {"fits", jsonArray(outcome.quantities, fitJson)}}) +
         "\n";
}

}  // namespace HiSchur
