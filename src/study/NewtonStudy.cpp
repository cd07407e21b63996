#include "HiSchur_TripleProduct.hpp"
#include "core/Text.hpp"
#include "core/Threads.hpp"
#include "newton/NewtonAdaptive.hpp"
#include "study/StudyState.hpp"

namespace HiSchur {
namespace {

class NewtonStudySolver final : public StudySolver {
 public:
  NewtonStudySolver(const StudyState& study, const NonlinearSystem& system, const Vector& guess,
                    const StudyOptions& options, Narrator& narrator)
      : study_(study),
        narrator_(narrator),
        model_(modelOf(system)),
        newton_{options.coordinates, options.nullSpace,
                [&options](const NewtonStep& /*step*/) {
                  if (options.checkpoint) options.checkpoint();
                },
                options.componentLabels},
        constant_(Teuchos::rcp(new IndexSetBasis(study.inputs.families(),
                                                 coefficientTerms(study.inputs.dimension(), 0)))),
        problem_(constant_, model_, guess, study.parameters, newton_),
        adaptive_(problem_, *constant_, guess, study.adaptivity) {}

  Teuchos::RCP<const Map> rows() const override { return problem_.rows; }
  long long calls() const override { return problem_.calls.residuals + problem_.calls.jacobians; }
  AdaptiveResult solve(const Tolerances& tolerances, AdaptiveOptions options) override {
    const HoldTraps traps;
    return adaptive_.solve(tolerances, options);
  }

 private:
  NonlinearModel modelOf(const NonlinearSystem& system) {
    NonlinearModel model;
    if (!system.residual || !system.jacobian) return model;
    model.residual = [this, &system](const Vector& u, const std::vector<double>& xi, Vector& F) {
      system.residual(u, inputsAt(xi), F);
    };
    model.jacobian = [this, &system](const Vector& u, const std::vector<double>& xi) {
      return system.jacobian(u, inputsAt(xi));
    };
    return model;
  }

  Inputs inputsAt(const std::vector<double>& xi) {
    if (narrator_.isDue()) narrator_.say(concat(calls(), " residuals and Jacobians are done."));
    return study_.inputs.at(xi);
  }

  const StudyState& study_;
  Narrator& narrator_;
  NonlinearModel model_;
  NewtonOptions newton_;
  Teuchos::RCP<const Basis> constant_;
  NonlinearProblem problem_;
  AdaptiveNewton adaptive_;
};

}  // namespace

std::unique_ptr<StudySolver> newtonSolver(const StudyState& study, const NonlinearSystem& system,
                                          const Vector& guess, const StudyOptions& options,
                                          Narrator& narrator) {
  return std::make_unique<NewtonStudySolver>(study, system, guess, options, narrator);
}

}  // namespace HiSchur
