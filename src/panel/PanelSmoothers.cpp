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
  PanelSweep relaxation(Part part, const void* b, void* x) const {
    PanelSweep sweep = A_->relaxation(part, b, x);
    if (l1_) sweep.scale = l1_->data<void>();
    return sweep;
  }

  void* workPanel(Buffer& buffer, int vectors) const {
    return panelIn(buffer, A_->format(), A_->rows() + ghosts(), vectors);
  }

  /// w = keep w + factor D^-1 (b - A x), where a null x is zero.
  void scaledResidual(const void* b, void* x, double factor, double keep, void* w,
                      int vectors) const {
    PanelSweep sweep = relaxation(Part::All, b, x);
    if (x != nullptr) A_->fetchGhosts(x, vectors);
    if (x == nullptr) sweep.end = sweep.begin;
    sweep.y = w;
    sweep.z = keep != 0 ? w : nullptr;
    sweep.keep = keep;
    sweep.factor = factor;
    A_->run(sweep, vectors);
  }

  /// x = w + (accumulate ? x : 0)
  void add(const void* w, void* x, bool accumulate, int vectors) const {
    PanelSweep sweep = A_->relaxation(Part::All, w, x);
    sweep.end = sweep.begin;
    sweep.scale = nullptr;
    sweep.z = accumulate ? x : nullptr;
    A_->run(sweep, vectors);
  }

  std::shared_ptr<const PanelMatrix> A_;
  std::optional<Buffer> l1_;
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
  void solve(const void* b, void* x, int vectors) override {
    A_->clearGhosts(x, vectors);
    if (forward_) pass(Part::Lower, b, 0, false, x, vectors);
    if (backward_ && forward_) {
      pass(l1_ ? Part::UpperAndDiagonal : Part::Upper, nullptr, l1_ ? 2 : 2 - damping_, true, x,
           vectors);
    }
    if (backward_ && !forward_) pass(Part::Upper, b, 0, true, x, vectors);
    for (int s = 1; s < sweeps_; ++s) fullSweep(b, x, vectors);
  }

  void improve(const void* b, void* x, int vectors) override {
    for (int s = 0; s < sweeps_; ++s) fullSweep(b, x, vectors);
  }

 private:
  void fullSweep(const void* b, void* x, int vectors) const {
    A_->fetchGhosts(x, vectors);
    if (forward_) pass(Part::All, b, 1, false, x, vectors);
    if (backward_) pass(Part::All, b, 1, true, x, vectors);
  }

  /// In place: x = keep x + damping D^-1 (b - part of A x)
  void pass(Part part, const void* b, double keep, bool backward, void* x, int vectors) const {
    PanelSweep sweep = relaxation(part, b, x);
    sweep.z = keep != 0 ? x : nullptr;
    sweep.keep = keep;
    sweep.factor = damping_;
    sweep.backward = backward;
    A_->run(sweep, vectors);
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

  void solve(const void* b, void* x, int vectors) override { run(b, x, false, vectors); }
  void improve(const void* b, void* x, int vectors) override { run(b, x, true, vectors); }

 private:
  void run(const void* b, void* x, bool guess, int vectors) {
    void* w = workPanel(update_, vectors);
    for (const Step& step : steps_) {
      scaledResidual(b, guess ? x : nullptr, step.factor, step.keep, w, vectors);
      add(w, x, guess, vectors);
      guess = true;
    }
  }

  std::vector<Step> steps_;
  Buffer update_;
};

class RichardsonSmoother : public MatrixSmoother {
 public:
  RichardsonSmoother(std::shared_ptr<const PanelMatrix> A, std::unique_ptr<PanelSolver> solver)
      : MatrixSmoother(std::move(A)), solver_(std::move(solver)) {}

  void solve(const void* b, void* x, int vectors) override { solver_->solve(b, x, vectors); }

  void improve(const void* b, void* x, int vectors) override {
    void* r = workPanel(residual_, vectors);
    void* w = workPanel(update_, vectors);
    A_->run(A_->residual(b, x, r, vectors), vectors);
    solver_->solve(r, w, vectors);
    add(w, x, true, vectors);
  }

 private:
  std::unique_ptr<PanelSolver> solver_;
  Buffer residual_;
  Buffer update_;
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
