#pragma once

/// \file
/// The benchmark's problems.

#include <string>

#include "problem/Problem.hpp"

namespace HiSchur::Benchmark {

/// Orthonormal basis, u = 0 on the whole boundary.
struct Workload {
  int spatialDimension;
  /// Cells per side.
  int grid;
  int variables;
  int order;
  bool lognormal;
  bool unstructured;
};

/// U2, L2, U3, H2 or S2, at full size or small enough for a test.
Workload namedWorkload(const std::string& name, bool tiny);

Problem generate(const Workload& workload, const Teuchos::RCP<const Comm>& comm);

}  // namespace HiSchur::Benchmark
