/// \file
/// G_0^-1 (x) M_0 (Powell and Elman).

#include "preconditioner/LevelSolves.hpp"
#include "preconditioner/Methods.hpp"

namespace HiSchur {

std::unique_ptr<BlockSolver> makeMeanBased(Setup& setup, int levels) {
  return makeMeanSolve(setup, leadingBlocks(setup, levels), setup.settings());
}

}  // namespace HiSchur
