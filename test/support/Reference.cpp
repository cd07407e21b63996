#include "support/Reference.hpp"

namespace HiSchur::Testing {

BlockInverse exactInverse(const Case& system) {
  return [a = system.A()](const Indices& entries) { return inverse(block(a, entries, entries)); };
}

BlockInverse meanInverse(const Case& system, const Dense& m0) {
  return [m = meanBased(system, m0)](const Indices& entries) { return block(m, entries, entries); };
}

Dense meanBased(const Case& system, const Dense& m0) {
  Dense m(system.size(), system.size());
  addKronecker(inverse(system.G()[0]), m0, m);
  return m;
}

Dense hierarchicalSchur(const Dense& a, const std::vector<Indices>& levels,
                        const SchurSolves& solves) {
  Dense m(a.numRows(), a.numCols());
  Indices below = levels[0];
  setBlock(m, below, below, solves.bottom(below));
  for (std::size_t l = 1; l < levels.size(); ++l) {
    const Indices& level = levels[l];
    const Dense coarse = block(m, below, below);
    const Dense right = (-1.0) * block(a, below, level) * solves.preCorrection(level);
    const Dense left = (-1.0) * solves.postCorrection(level) * block(a, level, below);
    setBlock(m, below, level, coarse * right);
    setBlock(m, level, below, left * coarse);
    setBlock(m, level, level, solves.correction(level) + left * block(m, below, level));
    below.insert(below.end(), level.begin(), level.end());
  }
  return m;
}

Dense hierarchicalSchur(const Case& system, const BlockInverse& solve) {
  return hierarchicalSchur(system.A(), system.levels(), {solve, solve, solve, solve});
}

}  // namespace HiSchur::Testing
