#pragma once

#include <map>
#include <string>
#include <vector>

#include "mean/MeanSolver.hpp"
#include "preconditioner/BlockSolver.hpp"

namespace HiSchur {

/// Work in units of one n x n block.
struct WorkCount {
  long long products = 0;
  long long solves = 0;
};

/// How to apply the inverse of a diagonal part.
struct LevelSettings {
  std::string solve;
  double innerTolerance;
  MeanSettings mean;

  bool operator==(const LevelSettings& other) const {
    return solve == other.solve && innerTolerance == other.innerTolerance && mean == other.mean;
  }
};

/// What the solver around a preconditioner knows, and the parameters leave open.
struct OuterSolver {
  double tolerance = 1e-8;
  bool toleratesSingle = false;
  bool needsExactLevels = false;
};

/// All that a method is built from, and what its parts share. It lives as long as the method.
class Setup {
 public:
  Setup(GalerkinSystem& system, const Teuchos::ParameterList& parameters,
        Teuchos::RCP<const Operator> applicationMean, const OuterSolver& outer, WorkCount& work);

  /// Stores warnings about `parameters` in them, for the Setup that is built from them to repeat.
  static void attachWarnings(Teuchos::ParameterList& parameters,
                             const std::vector<std::string>& warnings);

  GalerkinSystem& system() const { return system_; }
  const Teuchos::ParameterList& parameters() const { return parameters_; }
  WorkCount& work() const { return work_; }

  /// Whether parts that are only approximate anyway may be kept in single precision.
  bool allowsSingle() const { return allowsSingle_; }

  /// The main settings or, where it overrides them, those of a sublist such as "Correction".
  LevelSettings settings(const std::string& sublist = "") const;

  /// M_0. Equal settings share one.
  std::shared_ptr<MeanSolver> meanSolver(const MeanSettings& settings);

  /// The same for another spatial matrix, whose rows are those of a stochastic vector.
  std::shared_ptr<MeanSolver> solverFor(const CrsMatrix& matrix, const MeanSettings& settings,
                                        const std::string& what);

  /// The solver for the diagonal part `blocks`. Equal requests share one.
  std::shared_ptr<BlockSolver> levelSolver(Range blocks, const LevelSettings& settings);

  /// Whether truncation keeps K_term.
  bool keeps(int term) const;

  /// An off-diagonal part for a sweep, without the terms that truncation drops.
  BlockProduct coupling(Range rows, Range columns) const;

  /// y = z - P x, counted. z may be y, or null for zero.
  void subtract(const BlockProduct& P, Mode mode, ConstBlocks x, ConstBlocks z, Blocks y) const;

  /// Records a choice; several values for one key are listed.
  void note(const std::string& key, const std::string& value);
  void warn(const std::string& warning);
  std::map<std::string, std::string> choices() const;
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// Whether further nodal factors keep within "Scaled Mean Memory Limit" on all ranks.
  bool hasNodalMemory(double bytes) const;
  /// Books the memory, if so.
  bool bookNodalMemory(double bytes);

 private:
  struct SharedLevel {
    Range blocks;
    LevelSettings settings;
    std::shared_ptr<BlockSolver> solver;
  };

  std::shared_ptr<MeanSolver> noted(std::shared_ptr<MeanSolver> solver);

  GalerkinSystem& system_;
  Teuchos::ParameterList parameters_;
  Teuchos::RCP<const Operator> applicationMean_;
  OuterSolver outer_;
  WorkCount& work_;
  int truncationDegree_;
  double truncationThreshold_;
  bool allowsSingle_;
  double nodalBytes_ = 0;
  std::vector<std::pair<MeanSettings, std::shared_ptr<MeanSolver>>> means_;
  std::vector<SharedLevel> levels_;
  std::map<std::string, std::vector<std::string>> choices_;
  std::vector<std::string> warnings_;
};

}  // namespace HiSchur
