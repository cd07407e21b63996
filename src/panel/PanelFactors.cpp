#include "panel/PanelFactors.hpp"

namespace HiSchur {
namespace {

class FactorSolver : public PanelSolver {
 public:
  FactorSolver(const TriangularFactors& f, const PanelKernels& format)
      : before_(f.before, f.before.rows(), format),
        lower_(f.lower, f.lower.rows(), format),
        upper_(f.upper, f.upper.rows(), format),
        after_(f.after, f.after.rows(), format) {}

  void solve(const void* b, void* x, int vectors) override {
    if (before_.rows() == 0) return substitute(b, x, vectors);
    void* permuted = panelIn(work_, lower_.format(), lower_.rows(), vectors);
    permute(before_, b, permuted, vectors);
    substitute(permuted, permuted, vectors);
    permute(after_, permuted, x, vectors);
  }

 private:
  void substitute(const void* b, void* x, int vectors) const {
    lower_.run(lower_.relaxation(PanelMatrix::Part::Lower, b, x), vectors);
    PanelSweep back = upper_.relaxation(PanelMatrix::Part::Upper, x, x);
    back.backward = true;
    upper_.run(back, vectors);
  }

  static void permute(const PanelMatrix& permutation, const void* from, void* to, int vectors) {
    PanelSweep sweep = permutation.relaxation(PanelMatrix::Part::All, nullptr, to);
    sweep.x = from;
    sweep.scale = nullptr;
    sweep.factor = -1;
    permutation.run(sweep, vectors);
  }

  PanelMatrix before_;
  PanelMatrix lower_;
  PanelMatrix upper_;
  PanelMatrix after_;
  Buffer work_;
};

}  // namespace

std::unique_ptr<PanelSolver> panelFactors(const TriangularFactors& factors,
                                          const PanelKernels& format) {
  return std::make_unique<FactorSolver>(factors, format);
}

}  // namespace HiSchur
