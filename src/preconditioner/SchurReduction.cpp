#include "preconditioner/SchurReduction.hpp"

namespace HiSchur {

SchurReduction::SchurReduction(std::shared_ptr<const BuiltPlan> built, Teuchos::RCP<const Map> map)
    : built_(std::move(built)),
      snapshot_(*built_->snapshot()),
      inverse_(*built_->part(built_->plan().top.value())),
      map_(std::move(map)),
      top_{built_->plan().blocks.end, snapshot_.space().levels().blocks()},
      reducedStride_(top_.begin),
      fullStride_(top_.end),
      A_(snapshot_.space().product({0, top_.begin}, {0, top_.begin})),
      B_(snapshot_.space().product({0, top_.begin}, top_)),
      C_(snapshot_.space().product(top_, {0, top_.begin})) {}

void SchurReduction::apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp transposition,
                           double alpha, double beta) const {
  const Mode mode = modeOf(transposition);
  built_->requireMode(mode);
  columns_.plain(*map_, X, Y, alpha, beta, [&](const double* x, double* y) {
    const Blocks t = work_(snapshot_.rows(), top_.size());
    const Blocks result = {y, reducedStride_};
    snapshot_.multiply(C_, mode, 1, {x, reducedStride_}, 0, {}, t);
    inverse_.apply(t, t, mode);
    snapshot_.multiply(A_, mode, 1, {x, reducedStride_}, 0, {}, result);
    snapshot_.multiply(B_, mode, -1, t, 1, result, result);
  });
}

void SchurReduction::reduce(const MultiVector& rightHandSide, MultiVector& reduced) const {
  for (std::size_t c = 0; c < reduced.getNumVectors(); ++c) {
    const ConstBlocks b = {readColumn(rightHandSide, c), fullStride_};
    const Blocks t = work_(snapshot_.rows(), top_.size());
    inverse_.apply(b.from(top_.begin), t, Mode::Plain);
    snapshot_.multiply(B_, Mode::Plain, -1, t, 1, b, {writeColumn(reduced, c), reducedStride_});
  }
}

void SchurReduction::recover(const MultiVector& rightHandSide, const MultiVector& x,
                             MultiVector& solution) const {
  for (std::size_t c = 0; c < solution.getNumVectors(); ++c) {
    const ConstBlocks b = {readColumn(rightHandSide, c), fullStride_};
    const ConstBlocks lower = {readColumn(x, c), reducedStride_};
    const Blocks all = {writeColumn(solution, c), fullStride_};
    const Blocks y = all.from(top_.begin);
    snapshot_.multiply(C_, Mode::Plain, -1, lower, 1, b.from(top_.begin), y);
    inverse_.apply(y, y, Mode::Plain);
    copyBlocks(lower, all, snapshot_.rows(), top_.begin);
  }
}

}  // namespace HiSchur
