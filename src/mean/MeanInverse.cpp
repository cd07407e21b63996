#include "mean/MeanInverse.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <array>
#include <cmath>

#include "core/Collective.hpp"
#include "core/Probe.hpp"
#include "core/SparseRows.hpp"
#include "core/Text.hpp"

namespace HiSchur {
namespace {

/// The power of two that brings entries of size 2^exponent to one, or one if they are moderate.
double moderatingScale(int exponent) {
  return std::abs(exponent) > 20 ? std::ldexp(1.0, -exponent) : 1.0;
}

template <class T>
void copyScaledBlocks(InputOf<T> r, BlocksOf<T> u, int rows, int count, double factor,
                      const double* blockScale) {
  for (int q = 0; q < rows; ++q) {
    for (int j = 0; j < count; ++j)
      u.row(q)[j] =
          static_cast<T>(factor * r.row(q)[j] * (blockScale != nullptr ? blockScale[j] : 1));
  }
}

}  // namespace

MeanInverse::MeanInverse(const Snapshot& snapshot, const Teuchos::RCP<CrsMatrix>& matrix,
                         Columns columns, const MeanSettings& settings, const std::string& what,
                         const MeanInverse* earlier)
    : rows_(snapshot.rows()), map_(snapshot.space().order().applicationMap()) {
  const Teuchos::TimeMonitor timer(*Teuchos::TimeMonitor::getNewCounter("HiSchur: Mean compute"));
  const RowOrder& order = snapshot.space().order();
  if (!settings.application.is_null()) {
    rowOf_ = order.rowOf();
    package_ = wrapApplication(settings.application, *map_);
    probe(3, what);
    return;
  }
  if (settings.type == MeanType::None) {
    // A sweep multiplies by K M_0 again and again, which drowns in rounding if K is far from one.
    const double rowNorm =
        matrix->getFrobeniusNorm() / std::sqrt(static_cast<double>(matrix->getGlobalNumRows()));
    if (rowNorm > 0) matrixScale_ = moderatingScale(std::ilogb(rowNorm));
    return;
  }
  const Teuchos::ParameterList& parameters = settings.parameters;

  // Smoothers and incomplete factors depend on the order; MueLu's nodes and user data rely on it.
  const bool keepOrder =
      settings.type == MeanType::Ifpack2 || parameters.isParameter("number of equations") ||
      parameters.isParameter("user data") || parameters.isParameter("problem: type");
  const bool wholeIsSymmetric =
      columns == Columns::Free ? snapshot.isSymmetricWhereFree() : snapshot.isSymmetric();
  const std::optional<Elimination> elimination =
      settings.eliminates ? Elimination::of(*matrix, snapshot.isSymmetricWhereFree())
                          : std::nullopt;
  const bool symmetric =
      wholeIsSymmetric ||
      (elimination &&
       TermMeasures({elimination->reduced}, RowStructure(elimination->reduced)).symmetric);
  const Teuchos::RCP<CrsMatrix> A = prepare(elimination ? elimination->reduced : matrix, order,
                                            keepOrder, settings.type == MeanType::MueLu);
  map_ = A->getRowMap();
  exact_ = settings.type == MeanType::Amesos2;
  if (exact_) package_ = makeDirect(*A, parameters, what);
  if (settings.type == MeanType::Ifpack2) package_ = makeIfpack2(A, parameters);
  if (settings.type == MeanType::MueLu)
    package_ = makeMueLu(A, parameters, symmetric, what,
                         earlier != nullptr ? earlier->package_.get() : nullptr);
  probe(2, what);
  if (exact_ && symmetric) packageIsSymmetric_ = true;
  if (elimination) constrain(*elimination, matrix->getRowMap(), wholeIsSymmetric, what);
}

void MeanInverse::constrain(const Elimination& elimination, const Teuchos::RCP<const Map>& map,
                            bool symmetric, const std::string& what) {
  const auto inner = [&](Mode mode) {
    return
        [this, mode](Blocks u, int count) { solveByPackage(u, u, count, nullptr, mode, nullptr); };
  };
  constrained_.emplace(elimination, map, false, inner(Mode::Plain), what);
  // With a border, a large and nearly constant part cancels in the result, and single precision
  // would lose what is left.
  fitsSingle_ = fitsSingle_ && elimination.borderIndices.empty();
  if (!(symmetric && packageIsSymmetric_) && packageTransposes())
    constrainedTransposed_.emplace(elimination, map, true, inner(Mode::Transposed), what);
}

/// The matrix as the packages get it: in the application's order if `keepOrder`, and of moderate
/// size, since they compare diagonal entries with absolute thresholds. If `positive`, a negative
/// definite one changes its sign, as the l1 smoothers need.
Teuchos::RCP<CrsMatrix> MeanInverse::prepare(Teuchos::RCP<CrsMatrix> A, const RowOrder& order,
                                             bool keepOrder, bool positive) {
  if (keepOrder && order.isPermuted()) {
    rowOf_ = order.rowOf();
    A = renumbered(*A, *permutedMap(*A->getRowMap(), rowOf_));
  }

  const auto local = A->getLocalMatrixHost();
  // Over the rows with neighbours: the sum of the exponents, their number, and negative diagonals.
  std::array<double, 3> exponents = {0, 0, 0};
  std::array<double, 2> extremes = {0, 0};  // the largest diagonal entry, and the largest inverse
  for (int r = 0; r < rows_; ++r) {
    double diagonal = 0;
    double neighbour = 0;
    bool negative = false;
    for (auto p = local.graph.row_map(r); p < local.graph.row_map(r + 1); ++p) {
      if (local.graph.entries(p) == r) negative = local.values(p) < 0;
      double& part = local.graph.entries(p) == r ? diagonal : neighbour;
      part = std::max(part, std::abs(local.values(p)));
    }
    if (neighbour > 0)
      exponents = {exponents[0] + std::ilogb(neighbour), exponents[1] + 1,
                   exponents[2] + (negative ? 1 : 0)};
    rootDiagonal_.push_back(std::sqrt(diagonal > 0 ? diagonal : neighbour));
    if (diagonal > 0)
      extremes = {std::max(extremes[0], diagonal), std::max(extremes[1], 1 / diagonal)};
  }
  const Comm& comm = *A->getComm();
  sumOverRanks(comm, exponents.data(), 3);
  const int typical = static_cast<int>(exponents[0] / std::max(exponents[1], 1.0));
  matrixScale_ = moderatingScale(typical);
  fitsSingle_ =
      onAllRanks(comm, extremes[0] * matrixScale_ < 1e15 && extremes[1] / matrixScale_ < 1e15);
  if (positive && 2 * exponents[2] > exponents[1]) matrixScale_ = -matrixScale_;
  if (matrixScale_ != 1) {
    for (std::size_t p = 0; p < local.values.extent(0); ++p) local.values(p) *= matrixScale_;
  }
  return A;
}

/// The first `count` of the pseudo-random vectors x, y and x + y, row by row.
std::vector<double> MeanInverse::probes(int count) const {
  std::vector<double> values;
  for (int r = 0; r < rows_; ++r) {
    const GlobalOrdinal index = map_->getGlobalElement(r);
    const std::array<double, 3> row = {probeValue(index, 0), probeValue(index, 1),
                                       probeValue(index, 0) + probeValue(index, 1)};
    values.insert(values.end(), row.begin(), row.begin() + count);
  }
  return values;
}

/// D^(1/2) M D^(1/2) times the probes, where D is the diagonal of K_0. That scaling makes all rows
/// count alike.
template <class Solve>
std::vector<double> MeanInverse::answers(int count, const Solve& solve) const {
  std::vector<double> y = probes(count);
  const std::size_t stride = count;
  const auto scale = [&] {
    for (std::size_t i = 0; i < rootDiagonal_.size() * stride; ++i)
      y[i] *= rootDiagonal_[i / stride];
  };
  scale();
  solve(BlocksToSolve{{y.data(), stride}, {y.data(), stride}, count, 1.0, nullptr, nullptr});
  scale();
  return y;
}

/// Learns from the library's answers to the probes whether M_0 is symmetric and linear.
void MeanInverse::probe(int count, const std::string& what) {
  const std::size_t stride = count;
  const std::vector<double> x = probes(count);
  std::vector<double>& y = probeAnswers_;
  library_.emplace(*package_, map_);
  callPackage(*map_->getComm(), name(), [&] {
    y = answers(count, [&](const BlocksToSolve& call) { library_->solve(call, false); });
  });

  std::array<double, 3> sums = {0, 0, 0};
  auto& [squares, skew, nonlinear] = sums;
  for (std::size_t r = 0; r < x.size(); r += stride) {
    squares += y[r] * y[r] + y[r + 1] * y[r + 1];
    skew += x[r] * y[r + 1] - x[r + 1] * y[r];
    if (count == 3) nonlinear += std::pow(y[r] + y[r + 1] - y[r + 2], 2);
  }
  sumOverRanks(*map_->getComm(), sums.data(), 3);
  if (!std::isfinite(squares) || squares == 0) {
    if (exact_)
      fail("The factors of ", what, " return zero, NaN or Inf. Check its entries, and its units.");
    fail("The mean preconditioner (", name(), ") returns ", squares == 0 ? "zero" : "NaN or Inf",
         ", so it does not suit ", what,
         ". Smoothers and incomplete factors need a nonzero diagonal, and diverge under strong "
         "convection. A factorisation has neither limit: set \"Mean Preconditioner Type\" to "
         "Amesos2.");
  }
  variable_ = nonlinear > 1e-18 * squares;
  packageIsSymmetric_ = std::abs(skew) <= (variable_ ? 1e-1 : 1e-9) * std::sqrt(squares);
}

std::optional<PanelPath> MeanInverse::onPanels(bool single) const {
  if (!package_ || (single && !fitsSingle_)) return std::nullopt;
  const Comm& comm = *map_->getComm();
  // Ranks exchange whole rows of panels, so all need vectors of one width.
  const Kernels& common = kernelsWithin(static_cast<int>(minOverRanks(comm, kernels().lanes)));
  const PanelKernels& format = single ? common.singlePanels : common.doublePanels;
  std::unique_ptr<PanelSolver> solver = package_->panelSolver(format);
  if (!solver) return std::nullopt;
  PanelPath panels(std::move(solver), format, map_);

  const std::vector<double> y = answers(2, [&](const BlocksToSolve& call) { panels.solve(call); });
  std::array<double, 2> sums = {0, 0};
  for (std::size_t i = 0; i < y.size(); ++i) {
    sums[0] += std::pow(y[i] - probeAnswers_[i], 2);
    sums[1] += std::pow(probeAnswers_[i], 2);
  }
  sumOverRanks(comm, sums.data(), 2);
  const double tolerance = single ? 1e-3 : 1e-8;
  if (sums[0] <= tolerance * tolerance * sums[1]) return panels;
  return std::nullopt;
}

void MeanInverse::solve(ConstBlocks r, Blocks u, int count, const double* blockScale, Mode mode,
                        PanelPath* panels) const {
  if (!package_) return copyScaledBlocks(r, u, rows_, count, matrixScale_, blockScale);
  if (!constrained_) return solveByPackage(r, u, count, blockScale, mode, panels);
  copyScaledBlocks(r, u, rows_, count, 1, blockScale);
  const ConstrainedSolve& constrained =
      mode == Mode::Transposed && constrainedTransposed_ ? *constrainedTransposed_ : *constrained_;
  constrained.solve<double>(
      u, count, [&](Blocks v, int) { solveByPackage(v, v, count, nullptr, mode, panels); });
}

std::optional<double> MeanInverse::solve(ConstSingles r, Singles u, int count,
                                         const double* blockScale, PanelPath& panels) const {
  const int* rowOf = rowOf_.empty() ? nullptr : rowOf_.data();
  if (!constrained_)
    return panels.solve(BlocksToSolveOf<float>{r, u, count, matrixScale_, blockScale, rowOf});
  copyScaledBlocks(r, u, rows_, count, 1, blockScale);
  constrained_->solve<float>(u, count, [&](Singles v, int) {
    panels.solve(BlocksToSolveOf<float>{v, v, count, matrixScale_, nullptr, rowOf});
  });
  return std::nullopt;
}

void MeanInverse::solveByPackage(ConstBlocks r, Blocks u, int count, const double* blockScale,
                                 Mode mode, PanelPath* panels) const {
  const BlocksToSolve call = {
      r, u, count, matrixScale_, blockScale, rowOf_.empty() ? nullptr : rowOf_.data()};
  const bool transposed = mode == Mode::Transposed && !packageIsSymmetric_;
  if (panels != nullptr && !transposed) {
    panels->solve(call);
  } else {
    library_->solve(call, transposed);
  }
}

std::vector<std::string> MeanInverse::warnings() const {
  return package_ ? package_->warnings() : std::vector<std::string>();
}

}  // namespace HiSchur
