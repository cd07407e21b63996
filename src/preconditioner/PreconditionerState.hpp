#pragma once

#include <optional>

#include "HiSchur_SchurComplement.hpp"
#include "core/Stopwatch.hpp"
#include "preconditioner/SchurReduction.hpp"

namespace HiSchur {

/// The inside of a Preconditioner, which Solver and SchurComplement also reach.
struct PreconditionerState {
  static PreconditionerState& of(const Preconditioner& preconditioner) {
    return *preconditioner.state_;
  }

  /// The Schur complement of a preconditioner that serves a solver with `needsExactLevels`.
  static Teuchos::RCP<SchurComplement> schurComplement(
      const Teuchos::RCP<Preconditioner>& preconditioner) {
    return Teuchos::rcp(new SchurComplement(preconditioner));
  }

  /// Adapts to the solver around it. With `needsExactLevels`, it leaves out the top level.
  void serve(const OuterSolver& solver);

  /// Frees what compute() built.
  void discard();

  void requireComputed(const char* call, Mode mode = Mode::Plain) const;
  Traits traits() const;

  Teuchos::RCP<const GalerkinOperator> A;
  /// Set by a class that stands for one method.
  std::string fixedMethod;
  Teuchos::ParameterList parameters;
  Teuchos::RCP<const Operator> applicationMean;
  OuterSolver outer;
  int levels = 0;
  Teuchos::RCP<const Map> map;

  bool initialized = false;
  WorkCount work;
  std::unique_ptr<Setup> setup;
  std::optional<SchurReduction> reduction;
  std::unique_ptr<BlockSolver> method;
  ColumnApply columns;
  Stopwatch initializing{"Preconditioner initialize"};
  Stopwatch computing{"Preconditioner compute"};
  /// Teuchos copies the name at each start; one this short needs no allocation.
  Stopwatch applying{"M r"};
};

}  // namespace HiSchur
