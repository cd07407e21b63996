#include "panel/PanelSmoothers.hpp"

namespace HiSchur {
namespace {

using Part = PanelMatrix::Part;

class MatrixSmoother : public PanelSmoother {
 public:
  explicit MatrixSmoother(std::shared_ptr<const PanelMatrix> A, double l1Eta = 0)
      : A_(std::move(A)), l1_(A_->l1InverseDiagonal(l1Eta)) {}
  int ghosts() const override { return A_->ghosts(); }

 protected:
  PanelSweep relaxation(Part part, ConstPanel b, Panel x) const {
    PanelSweep sweep = A_->relaxation(part, b, x);
    if (l1_) sweep.scale = l1_->reals();
    return sweep;
  }

  Panel workPanel(RealBuffer& buffer, Panel x) const {
    return buffer.panel(A_->format(), A_->rows() + ghosts(), x);
  }

  /// w = keep w + factor D^-1 (b - A x), where x counts as zero without a `guess`.
  void scaledResidual(ConstPanel b, Panel x, bool guess, double factor, double keep,
                      Panel w) const {
    PanelSweep sweep = relaxation(Part::All, b, x);
    if (guess) A_->fetchGhosts(x);
    if (!guess) sweep.end = sweep.begin;
    sweep.y = w;
    if (keep != 0) sweep.z = w;
    sweep.keep = keep;
    sweep.factor = factor;
    A_->run(sweep);
  }

  /// x = w + (accumulate ? x : 0)
  void add(ConstPanel w, Panel x, bool accumulate) const {
    PanelSweep sweep = A_->relaxation(Part::All, w, x);
    sweep.end = sweep.begin;
    sweep.scale = {};
    if (accumulate) sweep.z = x;
    A_->run(sweep);
  }

  std::shared_ptr<const PanelMatrix> A_;
  std::optional<RealBuffer> l1_;
};

class GaussSeidelSmoother : public MatrixSmoother {
 public:
  GaussSeidelSmoother(std::shared_ptr<const PanelMatrix> A, RelaxationKind kind, int sweeps,
                      double damping, double l1Eta)
      : MatrixSmoother(std::move(A), l1Eta),
        forward_(kind != RelaxationKind::Backward),
        backward_(kind != RelaxationKind::Forward),
        sweeps_(sweeps),
        damping_(damping) {}

  // From zero, the first sweep reads one triangle on the way out and the other on the way back.
  void solve(ConstPanel b, Panel x, PanelSink* sink) override {
    A_->clearGhosts(x);
    if (forward_) pass(Part::Lower, b, 0, false, x);
    if (backward_ && forward_) {
      pass(l1_ ? Part::UpperAndDiagonal : Part::Upper, {}, l1_ ? 2 : 2 - damping_, true, x);
    }
    if (backward_ && !forward_) pass(Part::Upper, b, 0, true, x);
    fullSweeps(sweeps_ - 1, b, x, sink);
  }

  void improve(ConstPanel b, Panel x, PanelSink* sink) override { fullSweeps(sweeps_, b, x, sink); }

 private:
  void fullSweeps(int count, ConstPanel b, Panel x, PanelSink* sink) const {
    for (int left = count; left > 0; --left) {
      A_->fetchGhosts(x);
      if (forward_) pass(Part::All, b, 1, false, x, left == 1 && !backward_ ? sink : nullptr);
      if (backward_) pass(Part::All, b, 1, true, x, left == 1 ? sink : nullptr);
    }
  }

  /// In place: x = keep x + damping D^-1 (b - part of A x)
  void pass(Part part, ConstPanel b, double keep, bool backward, Panel x,
            PanelSink* sink = nullptr) const {
    PanelSweep sweep = relaxation(part, b, x);
    if (keep != 0) sweep.z = x;
    sweep.keep = keep;
    sweep.factor = damping_;
    sweep.backward = backward;
    A_->run(sweep, sink);
  }

  bool forward_;
  bool backward_;
  int sweeps_;
  double damping_;
};

/// Step k is w = keep_k w + factor_k D^-1 (b - A x), x += w. That covers Jacobi and Chebyshev.
class PolynomialSmoother : public MatrixSmoother {
 public:
  struct Step {
    double factor;
    double keep;
  };

  PolynomialSmoother(std::shared_ptr<const PanelMatrix> A, std::vector<Step> steps,
                     double l1Eta = 0)
      : MatrixSmoother(std::move(A), l1Eta), steps_(std::move(steps)) {}

  void solve(ConstPanel b, Panel x, PanelSink* /*sink*/) override { run(b, x, false); }
  void improve(ConstPanel b, Panel x, PanelSink* /*sink*/) override { run(b, x, true); }

 private:
  void run(ConstPanel b, Panel x, bool guess) {
    Panel w = workPanel(update_, x);
    for (const Step& step : steps_) {
      scaledResidual(b, x, guess, step.factor, step.keep, w);
      add(w, x, guess);
      guess = true;
    }
  }

  std::vector<Step> steps_;
  RealBuffer update_;
};

class RichardsonSmoother : public MatrixSmoother {
 public:
  RichardsonSmoother(std::shared_ptr<const PanelMatrix> A, std::unique_ptr<PanelSolver> solver)
      : MatrixSmoother(std::move(A)), solver_(std::move(solver)) {}

  bool readsBlocks() const override { return solver_->readsBlocks(); }
  void solve(ConstPanel b, Panel x, PanelSink* sink) override { solver_->solve(b, x, sink); }

  void improve(ConstPanel b, Panel x, PanelSink* /*sink*/) override {
    Panel r = workPanel(residual_, x);
    Panel w = workPanel(update_, x);
    A_->run(A_->residual(b, x, r));
    solver_->solve(r, w, nullptr);
    add(w, x, true);
  }

 private:
  std::unique_ptr<PanelSolver> solver_;
  RealBuffer residual_;
  RealBuffer update_;
};

}  // namespace

std::unique_ptr<PanelSmoother> panelRelaxation(std::shared_ptr<const PanelMatrix> A,
                                               RelaxationKind kind, int sweeps, double damping,
                                               double l1Eta) {
  if (sweeps < 1) return nullptr;
  if (kind != RelaxationKind::Jacobi) {
    return std::make_unique<GaussSeidelSmoother>(std::move(A), kind, sweeps, damping, l1Eta);
  }
  return std::make_unique<PolynomialSmoother>(
      std::move(A), std::vector<PolynomialSmoother::Step>(sweeps, {damping, 0.0}), l1Eta);
}

std::unique_ptr<PanelSmoother> panelChebyshev(std::shared_ptr<const PanelMatrix> A, int degree,
                                              double low, double high) {
  if (degree < 1) return nullptr;
  // The three-term recurrence of the Chebyshev iteration.
  const double centre = (high + low) / 2;
  const double radius = (high - low) / 2;
  std::vector<PolynomialSmoother::Step> steps = {{1 / centre, 0.0}};
  for (double rho = radius / centre; static_cast<int>(steps.size()) < degree;) {
    const double next = 1 / (2 * centre / radius - rho);
    steps.push_back({2 * next / radius, next * rho});
    rho = next;
  }
  return std::make_unique<PolynomialSmoother>(std::move(A), std::move(steps));
}

std::unique_ptr<PanelSmoother> panelRichardson(std::shared_ptr<const PanelMatrix> A,
                                               std::unique_ptr<PanelSolver> solver) {
  if (!solver) return nullptr;
  return std::make_unique<RichardsonSmoother>(std::move(A), std::move(solver));
}

}  // namespace HiSchur
