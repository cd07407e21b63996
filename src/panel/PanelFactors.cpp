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

  bool readsBlocks() const override { return before_.rows() == 0; }

  void solve(ConstPanel b, Panel x, PanelSink* /*sink*/) override {
    if (before_.rows() == 0) return substitute(b, x);
    Panel permuted = work_.panel(lower_.format(), lower_.rows(), x);
    permute(before_, b, permuted);
    substitute(permuted, permuted);
    permute(after_, permuted, x);
  }

 private:
  void substitute(ConstPanel b, Panel x) const {
    lower_.run(lower_.relaxation(PanelMatrix::Part::Lower, b, x));
    PanelSweep back = upper_.relaxation(PanelMatrix::Part::Upper, x, x);
    back.backward = true;
    upper_.run(back);
  }

  static void permute(const PanelMatrix& permutation, ConstPanel from, Panel to) {
    PanelSweep sweep = permutation.relaxation(PanelMatrix::Part::All, {}, to);
    sweep.x = from;
    sweep.scale = {};
    sweep.factor = -1;
    permutation.run(sweep);
  }

  PanelMatrix before_;
  PanelMatrix lower_;
  PanelMatrix upper_;
  PanelMatrix after_;
  RealBuffer work_;
};

}  // namespace

std::unique_ptr<PanelSolver> panelFactors(const TriangularFactors& factors,
                                          const PanelKernels& format) {
  return std::make_unique<FactorSolver>(factors, format);
}

}  // namespace HiSchur
