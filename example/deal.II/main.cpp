// build/example/deal.II/HiSchur_dealii [SAMPLES]
// The deal.II code in wall.hpp gains a lognormal conductivity and a random source. With an
// argument, so many of its own solves check the result.
#include <HiSchur.hpp>
#include <cstdio>
#include <random>

#include "wall.hpp"

namespace {

// The largest errors of a mean and of a standard deviation, in standard errors of the sample.
double distanceFromSampling(Wall& wall, const HiSchur::RandomField& k,
                            const HiSchur::StudyResult& result, int samples) {
  const auto mean = result.mean();
  const auto variance = result.variance();
  const auto kurtosis = result.kurtosis();
  std::seed_seq seed = {samples};
  std::mt19937 random(seed);
  std::vector<double> xi(k.dimension());
  std::vector<std::array<double, 2>> sums(wall.dofs.n_dofs());
  for (int s = 0; s < samples; ++s) {
    for (double& mode : xi) mode = std::normal_distribution<>()(random);
    wall.assemble(k.realization(xi)->getData().get(),
                  std::uniform_real_distribution<>(200, 400)(random));
    const dealii::Vector<double> u = wall.solve();
    const auto centre = mean->getData();
    for (unsigned r = 0; r < u.size(); ++r)
      sums[r] = {{sums[r][0] + u[r] - centre[r], sums[r][1] + std::pow(u[r] - centre[r], 2)}};
  }
  double worst = 0;
  for (unsigned r = 0; r < sums.size(); ++r) {
    const double own = variance->getData()[r];
    if (own == 0 && sums[r][1] == 0) continue;
    if (own == 0) return INFINITY;
    worst = std::max(
        {worst, std::abs(sums[r][0]) / std::sqrt(samples * own),
         std::abs(sums[r][1] / own - samples) / std::sqrt(samples * (kurtosis->getData()[r] - 1))});
  }
  return worst;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Wall wall;

  // 1. A random field with a value in each cell.
  std::vector<double> centres, areas;
  for (const auto& cell : wall.mesh.active_cell_iterators()) {
    centres.insert(centres.end(), {cell->center()[0], cell->center()[1]});
    areas.push_back(cell->measure());
  }
  Teuchos::ParameterList list;
  list.sublist("Random Field").set("Distribution", "Lognormal").set("Covariance", "Matern 5/2");
  list.sublist("Adaptivity").set("Statistics Tolerance", 1e-2);
  const HiSchur::ArrayRows cells(areas.size());
  const HiSchur::RandomField k(*cells.vectors(centres.data(), 2), *cells.vector(areas.data()),
                               list);

  // 2. The inputs, a quantity, and the constraints, which deal.II applies after a solve.
  HiSchur::Study study(Tpetra::getDefaultComm(), list);
  study.addField("k", k);
  study.addVariable("q", HiSchur::uniform(200, 400));
  study.addQuantity("hottest", [](const HiSchur::Vector& u, const auto&) { return u.normInf(); });
  HiSchur::StudyOptions options;
  options.constrain = [&](HiSchur::Vector& u) {
    const auto entries = u.getDataNonConst();
    dealii::Vector<double> own(entries.begin(), entries.end());
    wall.constraints.distribute(own);
    std::copy(own.begin(), own.end(), entries.begin());
  };

  // 3. The code's own assembly, copied through CSR arrays.
  HiSchur::ArrayRows rows(wall.dofs.n_dofs());
  const auto assemble = [&](const HiSchur::Inputs& in) {
    wall.assemble(in.field("k").getData().get(), in.value("q"));
    std::vector<std::size_t> start(wall.matrix.m() + 1), columns;
    std::vector<double> values;
    for (const auto& entry : wall.matrix) {
      columns.push_back(entry.column());
      values.push_back(entry.value());
      start[entry.row() + 1] = values.size();
    }
    return HiSchur::LinearSystem{rows.matrix(start, columns, values),
                                 rows.vector(wall.load.data())};
  };
  const HiSchur::StudyResult result = study.solve(assemble, options);

  const HiSchur::RandomNumber& hottest = result.quantity("hottest");
  std::printf("hottest: %.1f +- %.1f, %.0f%% of its variance from k, after %lld assemblies\n%s",
              hottest.mean(), hottest.standardDeviation(), 100 * hottest.firstOrderSobol("k"),
              result.calls, result.failure.c_str());
  if (argc < 2 || !result.converged) return result.converged ? 0 : 1;
  const double distance = distanceFromSampling(wall, k, result, std::stoi(argv[1]));
  std::printf("Sampling differs by up to %.1f of its standard errors.\n", distance);
  return distance < 4.5 ? 0 : 1;
}
