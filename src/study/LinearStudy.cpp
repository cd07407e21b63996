#include "adaptivity/AdaptiveSolve.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "study/StudyModel.hpp"

namespace HiSchur {
namespace {

class LinearStudySolver final : public StudySolver {
 public:
  LinearStudySolver(GalerkinModel model, const StudyState& study, const StudyOptions& options)
      : model_(std::move(model)), solver_(model_.A, study.parameters) {
    solver_.getPreconditioner()->setCoordinates(options.coordinates);
    solver_.getPreconditioner()->setNullSpace(options.nullSpace);
    solver_.getPreconditioner()->setComponentLabels(options.componentLabels);
    solver_.setMonitor([&options](int /*iteration*/, double /*residual*/) {
      if (options.checkpoint) options.checkpoint();
    });
  }

  Teuchos::RCP<const Map> rows() const override { return model_.load->getMap(); }
  double modelError() const override {
    return GalerkinSystem::of(*model_.A).modelError().statistics;
  }
  long long calls() const override { return model_.evaluations; }

  AdaptiveResult solve(const Tolerances& tolerances, AdaptiveOptions options) override {
    SolverCore& first = SolverCore::of(solver_);
    first.setTolerances(tolerances);
    options.loadTerms = model_.loadTerms;
    if (latest_.basis.is_null())
      return latest_ = runAdaptively(first, *model_.load, options, first.system().modelError());
    const ThreadScope threads(first.preconditioner().threads());
    const auto next = first.successor(first.system().withBasis(latest_.basis),
                                      first.settings().tolerance, first.preconditioner().legacy());
    options.guess = latest_.coefficients;
    return latest_ = runAdaptively(*next, *model_.load, options, {});
  }

 private:
  GalerkinModel model_;
  Solver solver_;
  AdaptiveResult latest_;
};

}  // namespace

std::unique_ptr<StudySolver> linearSolver(
    const StudyState& study, const std::function<LinearSystem(const Inputs&)>& assemble,
    const StudyOptions& options, Narrator& narrator) {
  GalerkinModel model = modelOfStudy(study, assemble, narrator);
  narrator.say(concat("The model has taken ", model.evaluations, " assemblies."));
  return std::make_unique<LinearStudySolver>(std::move(model), study, options);
}

}  // namespace HiSchur
