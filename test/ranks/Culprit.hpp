#pragma once

/// \file
/// The last rank alone does something wrong. A rank that missed the error would hang the test.

#include <Tpetra_Core.hpp>

#include "core/Collective.hpp"
#include "support/Configurations.hpp"

/// Passes if `code` throws one and the same Error, which holds `words`, on all ranks.
#define TEST_ALL_REFUSE(code, words) TEST_ASSERT(mentions(commonError([&] { code; }), words, out))

namespace HiSchur::Testing {

inline int rankCount() { return Tpetra::getDefaultComm()->getSize(); }
inline bool isCulprit() { return Tpetra::getDefaultComm()->getRank() == rankCount() - 1; }

inline std::string commonError(const std::function<void()>& work) {
  const std::string message = errorFrom(work);
  const auto comm = Tpetra::getDefaultComm();
  const auto hash = static_cast<double>(std::hash<std::string>()(message));
  return onAllRanks(*comm, maxOverRanks(*comm, hash) == hash) ? message : "The messages differ.";
}

/// The last rank has rows.
inline CaseSpec faultCase() {
  return {isotropic(Family::Legendre, 2, 2),
          Coefficient::Linear,
          true,
          Pattern::Shared,
          Layout::Scattered,
          8};
}

inline SolveResult solveOnce(const Case& system, Solver& solver) {
  return solver.solve(*system.scatter(randomDense(system.size(), 1, 1)),
                      *system.op()->createVector());
}

}  // namespace HiSchur::Testing
