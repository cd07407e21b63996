#include "preconditioner/Factory.hpp"

namespace HiSchur {
namespace {

class TimesNorms : public BlockSolver {
 public:
  TimesNorms(int rows, std::vector<double> norms, std::shared_ptr<BlockSolver> solver,
             bool commutes)
      : rows_(rows), norms_(std::move(norms)), solver_(std::move(solver)), commutes_(commutes) {}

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

  std::vector<std::string> warnings() const override { return solver_->warnings(); }

 private:
  void scale(ConstBlocks from, Blocks to) const {
    for (int q = 0; q < rows_; ++q) {
      for (std::size_t j = 0; j < norms_.size(); ++j) to.row(q)[j] = norms_[j] * from.row(q)[j];
    }
  }

  int rows_;
  std::vector<double> norms_;
  std::shared_ptr<BlockSolver> solver_;
  bool commutes_;
  WorkBlocks scaled_;
};

}  // namespace

std::shared_ptr<BlockSolver> timesNorms(const Snapshot& snapshot, Range blocks,
                                        std::shared_ptr<BlockSolver> solver, bool commutes) {
  std::vector<double> norms(blocks.size());
  for (int j = 0; j < blocks.size(); ++j)
    norms[j] = snapshot.coupling().squaredNorm(blocks.begin + j);
  return std::make_shared<TimesNorms>(snapshot.rows(), std::move(norms), std::move(solver),
                                      commutes);
}

}  // namespace HiSchur
