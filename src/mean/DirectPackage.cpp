/// \file
/// Direct solves. The matrix is gathered to rank 0 and factored there on a communicator of its own.
/// Amesos2 would gather it too, but on several ranks its KLU2 returns wrong answers in some builds
/// (Debian 12's among them) and its Tacho crashes.

#include <climits>
#include <cmath>

#include "core/Compatibility.hpp"
#include "core/HostData.hpp"
#include "core/Parameters.hpp"
#include "core/Probe.hpp"
#include "core/Text.hpp"
#include "mean/Amesos2Solver.hpp"
#include "mean/Balancing.hpp"
#include "mean/MeanPackage.hpp"
#include "mean/SparseLU.hpp"
#include "panel/PanelGathered.hpp"

namespace HiSchur {
namespace {

SparseRows gatheredToRoot(const CrsMatrix& matrix, const RootGather& rows,
                          const std::string& what) {
  if (std::max(matrix.getGlobalNumRows(), matrix.getGlobalNumEntries()) > INT_MAX) {
    fail(what, " has ", matrix.getGlobalNumEntries(),
         " entries, too many for a direct solve. Take an iterative method for it.");
  }
  const Map& columnMap = *matrix.getColMap();
  std::vector<int> global(localSize(columnMap));
  for (int c = 0; c < localSize(columnMap); ++c)
    global[c] = static_cast<int>(columnMap.getGlobalElement(c));
  SparseRows mine = rowsOf(matrix, global);
  if (rows.isAlone()) return mine;

  std::vector<std::size_t> lengths(mine.rows());
  for (int r = 0; r < mine.rows(); ++r) lengths[r] = mine.start[r + 1] - mine.start[r];
  const RootGather entries(*matrix.getComm(), static_cast<int>(mine.columns.size()));
  SparseRows all;
  for (const std::size_t length : rows.gather(lengths))
    all.start.push_back(all.start.back() + length);
  all.columns = entries.gather(mine.columns);
  all.values = entries.gather(mine.values);
  return all;
}

[[noreturn]] void failAsSingular(const std::string& what) {
  fail(what,
       " is singular to working precision. Check the boundary conditions, and that no row is "
       "empty. If the load is consistent, give each free mode a Dirichlet row, such as one "
       "pressure.");
}

/// Checks a factorisation by one residual, with each row scaled to a largest entry of one.
/// Returns a lower bound on the condition number.
double checkFactorisation(const SparseRows& A, const SerialSolve& solve, const std::string& solver,
                          const std::string& what) {
  std::vector<double> rowSize(A.rows(), 0.0);
  std::vector<double> x(A.rows());
  for (int r = 0; r < A.rows(); ++r) {
    for (std::size_t p = A.start[r]; p < A.start[r + 1]; ++p)
      rowSize[r] = std::max(rowSize[r], std::abs(A.values[p]));
    x[r] = rowSize[r] * probeValue(r, 0);
  }
  solve(x.data(), 1, false);
  double residual = 0;
  double largest = 1;
  for (int r = 0; r < A.rows(); ++r) {
    double product = 0;
    for (std::size_t p = A.start[r]; p < A.start[r + 1]; ++p)
      product += A.values[p] * x[A.columns[p]];
    const double difference = std::abs(product / rowSize[r] - probeValue(r, 0));
    if (!std::isfinite(difference)) failAsSingular(what);
    residual = std::max(residual, difference);
    largest = std::max(largest, std::abs(x[r]));
  }
  if (residual > 1e-8 * largest) {
    fail(solver, " solves ", what, " wrongly, with a residual of ", residual,
         holdsWord(solver, "KLU2")
             ? ". Check the units of the matrix, and that it is regular."
             : ". It may need a symmetric positive definite matrix; try the \"Type\" KLU2.");
  }
  if (residual > 1e-2 || largest > 1e15) failAsSingular(what);
  return largest;
}

class DirectPackage : public MeanPackage {
 public:
  DirectPackage(const CrsMatrix& matrix, Teuchos::ParameterList parameters, const std::string& what)
      : type_(takeType(parameters, "KLU2")),
        rows_(*matrix.getComm(), localSize(*matrix.getRowMap())) {
    if (upperCase(type_) == "KLU2" || upperCase(type_) == "KLU") type_ = "KLU2";
    requireAmesos2Type(type_);
    if (holdsWord(type_, "TACHO") && !tachoCanFactor(matrix.getGlobalNumRows())) {
      warn(
          "In this release of Trilinos, Tacho crashes on 1,024 rows or more, so KLU2 takes its "
          "place.");
      type_ = "KLU2";
      parameters = Teuchos::ParameterList();
    }
    const Teuchos::ParameterList own = solverParameters(parameters);
    hasFactors_ = type_ == "KLU2" && own.numParams() == 0;
    SparseRows all = gatheredToRoot(matrix, rows_, what);
    balancing_.emplace(all);
    double condition = 0;
    callPackage(*matrix.getComm(), name(), [&] {
      if (!rows_.isRoot()) return;
      if (hasFactors_) {
        lu_ = std::make_unique<SparseLU>(all);
        if (lu_->isSingular()) failAsSingular(what);
        solve_ = [this](double* x, int count, bool transposed) {
          lu_->solve(x, count, transposed);
        };
      } else {
        solve_ = amesos2Solve(all, type_, own);
      }
      condition = checkFactorisation(all, solve_, name(), what);
    });
    condition = maxOverRanks(*matrix.getComm(), condition);
    if (condition < 1e11) return;
    warn(concat(what, " is nearly singular, with a condition number above 1e",
                std::floor(std::log10(condition)),
                ". If a boundary condition is missing, the solution holds an arbitrary multiple of "
                "the mode that it leaves free."));
  }

  void apply(const MultiVector& X, MultiVector& Y) const override { solve(X, Y, false); }
  bool canTranspose() const override { return true; }
  void applyTransposed(const MultiVector& X, MultiVector& Y) const override { solve(X, Y, true); }
  std::string name() const final { return "Amesos2 " + type_; }

  std::unique_ptr<PanelSolver> panelSolver(const PanelKernels& format) const override {
    if (!hasFactors_) return nullptr;
    std::unique_ptr<PanelSolver> onRoot = lu_ ? panelFactors(factors(), format) : nullptr;
    if (rows_.isAlone()) return onRoot;
    return std::make_unique<GatheredPanelSolver>(rows_, std::move(onRoot), format);
  }

 private:
  /// The factors of the matrix as it was before balancing.
  TriangularFactors factors() const {
    TriangularFactors f = lu_->factors();
    for (int k = 0; k < f.before.rows(); ++k) {
      f.before.values[k] *= balancing_->rows[f.before.columns[k]];
      f.after.values[k] *= balancing_->columns[k];
    }
    return f;
  }

  /// The solver's parameters. The user may give them directly, or in a sublist named after the
  /// solver as Amesos2 expects.
  Teuchos::ParameterList solverParameters(const Teuchos::ParameterList& given) {
    Teuchos::ParameterList own;
    if (given.numParams() == 0) return own;
    for (const std::string& name : namesIn(given)) {
      if (given.isSublist(name) && upperCase(name) == upperCase(type_)) {
        own.setParameters(given.sublist(name));
      } else {
        own.setEntry(name, given.getEntry(name));
      }
    }
    const Teuchos::ParameterList known = amesos2Parameters(type_);
    for (const std::string& name : namesIn(own)) {
      if (known.isParameter(name)) continue;
      warnIgnored(name, namesIn(known));
      own.remove(name);
    }
    adoptTypes(own, known);
    return own;
  }

  void solve(const MultiVector& X, MultiVector& Y, bool transposed) const {
    const std::size_t columns = X.getNumVectors();
    const std::size_t n = rows_.gatheredRows();
    double* all = all_.reserve(n * columns);
    for (std::size_t j = 0; j < columns; ++j)
      rows_.gather(readColumn(X, j), all + j * n, sizeof(double));
    if (rows_.isRoot()) {
      const int count = static_cast<int>(columns);
      balancing_->scale(all, count, transposed);
      solve_(all, count, transposed);
      balancing_->scale(all, count, !transposed);
    }
    for (std::size_t j = 0; j < columns; ++j)
      rows_.scatter(all + j * n, writeColumn(Y, j), sizeof(double));
  }

  std::string type_;
  RootGather rows_;
  bool hasFactors_ = false;
  std::optional<Balancing> balancing_;
  std::unique_ptr<SparseLU> lu_;
  SerialSolve solve_;
  mutable Buffer all_;
};

}  // namespace

FactorCost costOfDirect(const CrsMatrix& matrix) {
  if (matrix.getGlobalNumEntries() > INT_MAX) return {INFINITY, INFINITY};
  const Comm& comm = *matrix.getComm();
  const RootGather rows(comm, localSize(*matrix.getRowMap()));
  const auto [entries, flops] = SparseLU::estimate(gatheredToRoot(matrix, rows, "K_0"));
  return {maxOverRanks(comm, entries), maxOverRanks(comm, flops)};
}

std::unique_ptr<MeanPackage> makeDirect(const CrsMatrix& matrix,
                                        const Teuchos::ParameterList& parameters,
                                        const std::string& what) {
  return std::make_unique<DirectPackage>(matrix, parameters, what);
}

}  // namespace HiSchur
