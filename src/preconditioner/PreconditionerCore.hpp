#pragma once

#include <functional>
#include <optional>

#include "HiSchur_Preconditioner.hpp"
#include "core/ColumnApply.hpp"
#include "core/Stopwatch.hpp"
#include "operator/GalerkinSystem.hpp"
#include "preconditioner/BuiltPlan.hpp"

namespace HiSchur {

/// What the library's own layers may do with a Preconditioner. All calls but the getters are
/// collective.
class PreconditionerCore {
 public:
  static PreconditionerCore& of(const Preconditioner& preconditioner) {
    return *preconditioner.core_;
  }

  PreconditionerCore(const Preconditioner& owner, const Teuchos::RCP<const GalerkinOperator>& A)
      : owner_(owner), A_(A), system_(GalerkinSystem::of(*A)), map_(A->getDomainMap()) {}

  /// Takes the settings that `read` returns, if it returns the same on all ranks.
  void setSettings(const std::function<PreconditionerSettings()>& read);

  /// Says what solver surrounds it. The application's M_0 and geometry stay.
  void setContext(SolverContext around);

  /// Plans and builds for `snapshot`, with the M_0 that it has if they are that snapshot's.
  void build(const SharedSnapshot& snapshot, const FailureHistory& failures = {});

  /// What a preconditioner can pass on to another one. It does not keep the K_i alive.
  struct Legacy {
    MeanSolvers meanSolvers;
    FailureHistory failures;
  };
  Legacy legacy() const { return {built_->meanSolvers().detached(), built_->failures()}; }

  /// Takes the settings and the counters of `like`, and builds. `earlier` brings the M_0 of the
  /// same K_i on another basis.
  void succeed(const PreconditionerCore& like, const std::optional<Legacy>& earlier);

  /// Lets the next compute() keep the aggregates of `earlier`, whose K_0 had other values.
  void inherit(Legacy earlier) { inherited_ = std::move(earlier.meanSolvers); }

  /// u = M r in single precision, as BlockSolver::applySingle() does it.
  std::optional<double> applySingle(const float* r, float* u);

  const Preconditioner& owner() const { return owner_; }
  GalerkinSystem& system() const { return system_; }
  const PreconditionerSettings& settings() const { return settings_; }
  const SolverContext& context() const { return context_; }
  /// Null before compute().
  const std::shared_ptr<const BuiltPlan>& built() const { return built_; }
  /// For a ThreadScope.
  int threads() const { return settings_.threads > 0 ? settings_.threads : context_.threads; }

 private:
  friend class Preconditioner;

  /// Takes a new snapshot and builds for it, with what "Reuse" keeps of the present M_0.
  void rebuild();

  /// Builds on the expansion of `snapshot` if the plan needs entries that this does not hold.
  void buildWith(const SharedSnapshot& snapshot, const FailureHistory& failures,
                 const MeanSolvers& meanSolvers);
  /// Discards what was built, and what was derived from the geometry.
  Geometry& geometryToChange();
  /// The built plan. Throws an Error that names `call` if compute() has not been called.
  const BuiltPlan& computed(const char* call) const;

  const Preconditioner& owner_;
  Teuchos::RCP<const GalerkinOperator> A_;
  GalerkinSystem& system_;
  std::optional<MeanSolvers> inherited_;
  /// Set by a class that stands for one method.
  std::optional<Method> fixedMethod_;
  PreconditionerSettings settings_;
  SolverContext context_;
  /// The geometry as the application gave it. The context holds what has been derived from it,
  /// unless that is outdated.
  Geometry geometry_;
  bool geometryIsOutdated_ = true;
  /// The map of the blocks that the preconditioner acts on.
  Teuchos::RCP<const Map> map_;

  bool initialized_ = false;
  std::shared_ptr<const BuiltPlan> built_;
  std::shared_ptr<WorkCount> work_ = std::make_shared<WorkCount>();
  ColumnApply columns_;
  Stopwatch initializing_{"Preconditioner initialize"};
  Stopwatch computing_{"Preconditioner compute"};
  /// Teuchos copies a timer's name at each start, and a name this short needs no allocation.
  Stopwatch applying_{"M r"};
};

}  // namespace HiSchur
