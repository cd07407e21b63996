#include "preconditioner/SchurReduction.hpp"

namespace HiSchur {

SchurReduction::SchurReduction(Setup& setup, double tolerance)
    : setup_(setup),
      top_(setup.system().levels()[setup.system().levels().count() - 1]),
      reducedStride_(top_.begin),
      fullStride_(top_.end),
      A_(setup.system().product({0, top_.begin}, {0, top_.begin})),
      B_(setup.system().product({0, top_.begin}, top_)),
      C_(setup.system().product(top_, {0, top_.begin})),
      inverse_(setup.levelSolver(top_, setup.settings("Correction"))) {
  if (traits().error <= tolerance) return;
  if (traits().error < 1) {
    fail("Schur reduction needs the top level solved to the outer tolerance ", tolerance,
         ", but \"Inner Tolerance\" is ", traits().error,
         ", so it would solve another system. Tighten it, or turn the reduction off.");
  }
  fail(
      "Schur reduction needs an exact or tightly converged solve of the top level, but this one is "
      "approximate, so it "
      "would solve another system. Set \"Level Solve\" to Direct or Krylov, or turn the reduction "
      "off.");
}

void SchurReduction::multiply(const double* x, double* y, Mode mode) {
  GalerkinSystem& system = setup_.system();
  const Blocks t = work_(system.rows(), top_.size());
  const Blocks result = {y, reducedStride_};
  system.multiply(C_, mode, 1, {x, reducedStride_}, 0, {}, t);
  inverse_->apply(t, t, mode);
  system.multiply(A_, mode, 1, {x, reducedStride_}, 0, {}, result);
  system.multiply(B_, mode, -1, t, 1, result, result);
}

void SchurReduction::reduce(const double* rightHandSide, double* reduced) {
  const ConstBlocks b = {rightHandSide, fullStride_};
  const Blocks t = work_(setup_.system().rows(), top_.size());
  inverse_->apply(b.from(top_.begin), t, Mode::Plain);
  setup_.system().multiply(B_, Mode::Plain, -1, t, 1, b, {reduced, reducedStride_});
}

void SchurReduction::recover(const double* rightHandSide, const double* x, double* solution) {
  const ConstBlocks b = {rightHandSide, fullStride_};
  const Blocks all = {solution, fullStride_};
  const Blocks y = all.from(top_.begin);
  setup_.system().multiply(C_, Mode::Plain, -1, {x, reducedStride_}, 1, b.from(top_.begin), y);
  inverse_->apply(y, y, Mode::Plain);
  copyBlocks({x, reducedStride_}, all, setup_.system().rows(), top_.begin);
}

}  // namespace HiSchur
