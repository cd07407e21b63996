#include "preconditioner/BuiltPlan.hpp"

#include "core/Text.hpp"

namespace HiSchur {

BuiltPlan::BuiltPlan(const PreconditionerSettings& settings, const SolverContext& context,
                     const FailureHistory& failures, SharedSnapshot snapshot,
                     MeanSolvers meanSolvers, const std::shared_ptr<WorkCount>& work)
    : snapshot_(std::move(snapshot)),
      meanSolvers_(std::move(meanSolvers)),
      failures_(failures),
      plan_(makePlan(settings, context, failures, *snapshot_, meanSolvers_, cycleContraction)) {
  const BuildInputs inputs = {plan_, snapshot_, meanSolvers_, work};
  parts_ = makeParts(inputs);
  method_ = makeMethod(inputs, parts_);
  if (plan_.start) startSolver_ = inputs.meanSolver(plan_.parts.front().meanSolver);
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
  addOnce(all, plan_.warnings);
  for (const auto& solver : parts_) addOnce(all, solver->warnings());
  return all;
}

void BuiltPlan::requireMode(Mode mode) const {
  if (mode == Mode::Plain || plan_.traits.transposable) return;
  fail(
      "The mean preconditioner is nonsymmetric and cannot be transposed. Use Amesos2, or Ifpack2's "
      "RILUK or ILUT.");
}

}  // namespace HiSchur
