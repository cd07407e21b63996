#include "preconditioner/NormScaling.hpp"

#include <algorithm>
#include <cmath>

namespace HiSchur {
namespace {

class TimesNorms : public BlockSolver {
 public:
  TimesNorms(int rows, std::vector<double> norms, std::unique_ptr<BlockSolver> solver,
             bool commutes)
      : rows_(rows), norms_(std::move(norms)), solver_(std::move(solver)), commutes_(commutes) {
    traits_ = solver_->traits();
    traits_.include({commutes, false, true, 1.0});
  }

  void apply(ConstBlocks r, Blocks u, Mode mode) override {
    if (commutes_ || mode == Mode::Transposed) {
      solver_->apply(r, u, mode);
      scale(u, u);
      return;
    }
    const Blocks scaled = scaled_(rows_, static_cast<int>(norms_.size()));
    scale(r, scaled);
    solver_->apply(scaled, u, mode);
  }

 private:
  void scale(ConstBlocks from, Blocks to) const {
    for (int q = 0; q < rows_; ++q) {
      for (std::size_t j = 0; j < norms_.size(); ++j) to.row(q)[j] = norms_[j] * from.row(q)[j];
    }
  }

  int rows_;
  std::vector<double> norms_;
  std::unique_ptr<BlockSolver> solver_;
  bool commutes_;
  WorkBlocks scaled_;
};

}  // namespace

std::unique_ptr<BlockSolver> timesNorms(const Setup& setup, Range blocks,
                                        std::unique_ptr<BlockSolver> solver, bool commutes) {
  std::vector<double> norms(blocks.size());
  for (int j = 0; j < blocks.size(); ++j)
    norms[j] = setup.system().coupling().meanWeight(blocks.begin + j);
  const auto isOne = [](double norm) { return std::abs(norm - 1) < 1e-13; };
  if (std::all_of(norms.begin(), norms.end(), isOne)) return solver;
  return std::make_unique<TimesNorms>(setup.system().rows(), std::move(norms), std::move(solver),
                                      commutes);
}

}  // namespace HiSchur
