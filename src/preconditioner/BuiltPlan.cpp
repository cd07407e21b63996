#include "preconditioner/BuiltPlan.hpp"

#include <algorithm>

#include "core/Text.hpp"

namespace HiSchur {

BuiltPlan::BuiltPlan(const PreconditionerSettings& settings, const Purpose& purpose,
                     const Setbacks& setbacks, SharedSnapshot snapshot, MeanSolvers means,
                     const std::shared_ptr<WorkCount>& work)
    : snapshot_(std::move(snapshot)),
      means_(std::move(means)),
      setbacks_(setbacks),
      plan_(makePlan(settings, purpose, setbacks, *snapshot_, means_)) {
  const Materials materials = {plan_, snapshot_, means_, work};
  parts_ = makeParts(materials);
  method_ = makeMethod(materials, parts_);
}

std::map<std::string, std::string> BuiltPlan::choices() const {
  std::map<std::string, std::string> joined;
  for (const Decision& decision : plan_.decisions) {
    std::string& text = joined[decision.key];
    text += (text.empty() ? "" : ", ") + decision.choice;
  }
  return joined;
}

std::map<std::string, std::string> BuiltPlan::reasons() const {
  const std::map<std::string, std::string> all = choices();
  std::map<std::string, std::string> joined;
  for (const Decision& decision : plan_.decisions) {
    const bool alone = all.at(decision.key) == decision.choice;
    std::string& text = joined[decision.key];
    text += concat(text.empty() ? "" : "; ", alone ? "" : decision.choice + ": ", decision.reason);
  }
  return joined;
}

std::vector<std::string> BuiltPlan::warnings() const {
  std::vector<std::string> all;
  const auto addOnce = [&](const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) {
      if (std::find(all.begin(), all.end(), warning) == all.end()) all.push_back(warning);
    }
  };
  addOnce(plan_.warnings);
  for (const auto& solver : parts_) addOnce(solver->warnings());
  return all;
}

void BuiltPlan::requireMode(Mode mode) const {
  if (mode == Mode::Plain || plan_.traits.transposable) return;
  fail(
      "The mean preconditioner is nonsymmetric and cannot be transposed. Use Amesos2, or Ifpack2's "
      "RILUK or ILUT.");
}

}  // namespace HiSchur
