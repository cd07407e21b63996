/// \file
/// The standard deviation of the model problem with a lognormal Matern 3/2 field of variation 1,
/// from the assembly's callback. lognormal.py runs it, and it prints one line of JSON.
///   benchmark_sampling CELLS MODES LENGTH Galerkin TOLERANCE
///   benchmark_sampling CELLS MODES LENGTH Mean|Aggregates SAMPLES < points
/// The last two sample, and reuse MueLu's whole hierarchy or its aggregates. They read their normal
/// points from the standard input, and give the deviation after each power of two.

#include <Tpetra_Core.hpp>
#include <iomanip>
#include <iostream>

#include "HiSchur.hpp"
#include "core/HostData.hpp"
#include "performance/BelosSolve.hpp"
#include "problem/GridModel.hpp"

namespace HiSchur::Benchmark {
namespace {

struct Study {
  const RandomField& field;
  std::function<LinearSystem(const Vector&)> assemble;
  std::vector<std::vector<double>> deviations = {};
  std::ostringstream figures = {};
};

void solveByGalerkin(Study& study, const std::string& tolerance) {
  Teuchos::ParameterList list;
  list.sublist("Random Field").set("Operator Form", "Auto");
  list.sublist("Preconditioner").set("Preconditioner Method", "Auto");
  list.sublist("Adaptivity").set("Statistics Tolerance", tolerance);
  const double start = MPI_Wtime();
  const GalerkinModel model =
      assembleModel(study.field.createBasis(0), study.field, study.assemble, list);
  study.figures << ", \"assembly_seconds\": " << MPI_Wtime() - start;
  Solver solver(model.A, list);
  const AdaptiveResult u = model.solveAdaptively(solver);
  if (!u.converged) fail(u.failure);
  const auto deviation = computeStandardDeviation(*u.basis, *u.coefficients)->getData();
  study.deviations.emplace_back(deviation.begin(), deviation.end());
  study.figures << ", \"calls\": " << model.evaluations << ", \"polynomials\": " << u.basis->size();
}

void sample(Study& study, bool keepsAggregatesOnly, int samples) {
  // The solver's error is then far below the sampling's.
  constexpr double tolerance = 1e-3;
  std::vector<double> xi(study.field.dimension(), 0.0);
  const LinearSystem first = study.assemble(*study.field.realization(xi));
  const auto K0 = Teuchos::rcp(new CrsMatrix(*first.K, Teuchos::Copy));
  const auto mean = makeMueLu(K0, {}, true, "K_0", nullptr);
  Vector guess(K0->getRowMap());
  solveByBelos(K0, true, *mean, first.f, tolerance, guess);
  std::vector<double> sums(guess.getLocalLength(), 0.0);
  std::vector<double> squares = sums;
  for (int count = 1; count <= samples; ++count) {
    for (double& value : xi) std::cin >> value;
    if (!std::cin) fail("The standard input has too few points.");
    const LinearSystem system = study.assemble(*study.field.realization(xi));
    const auto K = Teuchos::rcp_const_cast<CrsMatrix>(system.K);
    const auto own = keepsAggregatesOnly ? makeMueLu(K, {}, true, "K", mean.get()) : nullptr;
    Vector u(guess, Teuchos::Copy);
    solveByBelos(K, true, own ? *own : *mean, system.f, tolerance, u);
    const double* values = readColumn(u, 0);
    for (std::size_t r = 0; r < sums.size(); ++r) {
      sums[r] += values[r];
      squares[r] += values[r] * values[r];
    }
    if ((count & (count - 1)) != 0) continue;
    std::vector<double>& deviation = study.deviations.emplace_back();
    for (std::size_t r = 0; r < sums.size(); ++r)
      deviation.push_back(
          std::sqrt(std::max(squares[r] / count - std::pow(sums[r] / count, 2), 0.0)));
  }
}

void runStudy(const std::vector<std::string>& words) {
  if (words.size() != 5 || Tpetra::getDefaultComm()->getSize() > 1)
    fail(
        "Give the cells per side, the modes, the correlation length, the method, and its tolerance "
        "or samples, on one rank.");
  const UniformGrid grid = {2, std::stoi(words[0]), false};
  const auto map =
      contiguousMap(std::size_t(grid.elements + 1) * (grid.elements + 1), Tpetra::getDefaultComm());
  GridModel code(grid, map, 0);
  Teuchos::ParameterList list;
  list.sublist("Random Field")
      .set("Dimension", words[1])
      .set("Correlation Length", words[2])
      .set("Covariance", "Matern 3/2")
      .set("Distribution", "Lognormal")
      .set("Coefficient of Variation", 1.0);
  const double begin = MPI_Wtime();
  const RandomField field(code.points(), code.weights(), list);
  const Vector zero(map);
  const auto f = gridLoad(grid, map, 1);
  Study study = {field, [&](const Vector& k) { return LinearSystem{code.jacobian(k, zero), f}; }};

  const double start = MPI_Wtime();
  if (words[3] == "Galerkin") {
    solveByGalerkin(study, words[4]);
  } else {
    sample(study, words[3] == "Aggregates", std::stoi(words[4]));
  }
  std::cout << "{\"seconds\": " << MPI_Wtime() - start << ", \"field_seconds\": " << start - begin
            << ", \"peak_bytes\": " << peakResidentBytes()
            << ", \"variance_share\": " << field.varianceShare() << study.figures.str()
            << ", \"deviations\": [";
  for (const std::vector<double>& deviation : study.deviations) {
    std::cout << (&deviation == study.deviations.data() ? "[" : ", [");
    for (std::size_t r = 0; r < deviation.size(); ++r)
      std::cout << (r > 0 ? ", " : "") << deviation[r];
    std::cout << "]";
  }
  std::cout << "]}\n";
}

}  // namespace
}  // namespace HiSchur::Benchmark

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  try {
    HiSchur::Benchmark::runStudy({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 2;
  }
  return 0;
}
