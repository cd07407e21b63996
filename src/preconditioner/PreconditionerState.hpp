#pragma once

#include <functional>
#include <optional>

#include "HiSchur_Preconditioner.hpp"
#include "core/ColumnApply.hpp"
#include "core/Stopwatch.hpp"
#include "preconditioner/BuiltPlan.hpp"

namespace HiSchur {

/// The inside of a Preconditioner, which Solver and SchurComplement also reach.
struct PreconditionerState {
  static PreconditionerState& of(const Preconditioner& preconditioner) {
    return *preconditioner.state_;
  }

  /// Takes the settings that `read` returns, if it returns the same on all ranks. Collective.
  void setSettings(const std::function<PreconditionerSettings()>& read);

  /// Says what solver surrounds it. The application's M_0 stays. Collective.
  void setPurpose(Purpose around);

  /// Plans and builds for `snapshot`, with the M_0 that it has if they are that snapshot's.
  /// Collective.
  void build(const SharedSnapshot& snapshot, const Setbacks& setbacks = {});

  /// Takes a new snapshot and builds for it, with what "Reuse" keeps of the present M_0.
  /// Collective.
  void rebuild();

  /// For a ThreadScope.
  int threads() const { return settings.threads > 0 ? settings.threads : purpose.threads; }

  /// Throws an Error that names `call` if there is none.
  const BuiltPlan& computed(const char* call) const;

  Teuchos::RCP<const GalerkinOperator> A;
  /// Set by a class that stands for one method.
  std::optional<Method> fixedMethod;
  PreconditionerSettings settings;
  Purpose purpose;
  /// That of the blocks which it approximates the inverse on.
  Teuchos::RCP<const Map> map;

  bool initialized = false;
  std::shared_ptr<const BuiltPlan> built;
  std::shared_ptr<WorkCount> work = std::make_shared<WorkCount>();
  ColumnApply columns;
  Stopwatch initializing{"Preconditioner initialize"};
  Stopwatch computing{"Preconditioner compute"};
  /// Teuchos copies the name at each start; one this short needs no allocation.
  Stopwatch applying{"M r"};
};

}  // namespace HiSchur
