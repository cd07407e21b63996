#pragma once

/// \file
/// The values of the parameters that choose among alternatives, and their names.

#include <algorithm>
#include <string>
#include <vector>

namespace HiSchur {

enum class Method {
  HierarchicalSchur,
  MeanBased,
  BlockGaussSeidel,
  HierarchicalGaussSeidel,
  BlockJacobi,
  KroneckerProduct,
  ScaledMean,
  CoupledMultigrid,
  None,
  Auto
};
enum class LevelSolve { Auto, Direct, Krylov, Mean, ScaledMean, CoupledMultigrid };
enum class MeanType { Auto, Amesos2, Ifpack2, MueLu, None };
enum class Precision { Auto, Double, Single };
enum class Reuse { None, Aggregates, Mean };

// The names stand in the order of the values. The first is the default.
inline std::vector<std::string> namesOf(Method /*any*/) {
  return {"Hierarchical Schur",
          "Mean-based",
          "Block Gauss-Seidel",
          "Hierarchical Gauss-Seidel",
          "Block Jacobi",
          "Kronecker Product",
          "Scaled Mean",
          "Coupled Multigrid",
          "None",
          "Auto"};
}
inline std::vector<std::string> namesOf(LevelSolve /*any*/) {
  return {"Auto", "Direct", "Krylov", "Mean", "Scaled Mean", "Coupled Multigrid"};
}
inline std::vector<std::string> namesOf(MeanType /*any*/) {
  return {"Auto", "Amesos2", "Ifpack2", "MueLu", "None"};
}
inline std::vector<std::string> namesOf(Precision /*any*/) { return {"Auto", "Double", "Single"}; }
inline std::vector<std::string> namesOf(Reuse /*any*/) { return {"None", "Aggregates", "Mean"}; }

template <class Choice>
std::string nameOf(Choice value) {
  return namesOf(value)[static_cast<std::size_t>(value)];
}

/// `name` is one of namesOf(), as validated() leaves it.
template <class Choice>
Choice choiceNamed(const std::string& name) {
  const std::vector<std::string> names = namesOf(Choice());
  return static_cast<Choice>(std::find(names.begin(), names.end(), name) - names.begin());
}

}  // namespace HiSchur
