#include "mean/MeanSolver.hpp"

#include "operator/Assembly.hpp"

namespace HiSchur {
namespace {

std::optional<PanelPath> bestPanels(const MeanInverse& inverse, bool trySingle) {
  if (trySingle) {
    if (auto panels = inverse.onPanels(true)) return panels;
  }
  return inverse.onPanels(false);
}

}  // namespace

MeanSolver::MeanSolver(std::shared_ptr<const MeanInverse> inverse, bool trySingle)
    : inverse_(std::move(inverse)), panels_(bestPanels(*inverse_, trySingle)) {}

MeanSolvers::Entry& MeanSolvers::entry(const MeanSettings& settings) {
  for (Entry& known : entries_) {
    if (known.settings == settings) return known;
  }
  const auto K0 = settings.application.is_null() ? assembleMean(*snapshot_) : Teuchos::null;
  entries_.push_back(
      {settings, std::make_shared<MeanInverse>(*snapshot_, K0, settings, "K_0"), {}});
  return entries_.back();
}

std::shared_ptr<MeanSolver> MeanSolvers::solver(const MeanSettings& settings, bool trySingle) {
  Entry& own = entry(settings);
  const bool fits = own.solver && (trySingle ? own.triedSingle : !own.solver->isSingle());
  if (!fits) {
    own.solver = std::make_shared<MeanSolver>(own.inverse, trySingle);
    own.triedSingle = trySingle;
  }
  return own.solver;
}

}  // namespace HiSchur
