/// \file
/// The study of example/groundwater in C++. It prints the seconds without those of the assembly,
/// the mean and the standard deviation. The arguments are the nodes on each side and the tolerance.

#include <HiSchur.hpp>
#include <cstdio>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 3) return 2;
  const int n = std::stoi(argv[1]);
  const double h = 10;
  // The two nodes of each link. A river counts as the node -1.
  std::vector<std::array<int, 2>> links;
  for (int i = 0; i <= n; ++i) {
    for (int j = 0; j < n; ++j)
      links.push_back({i < n ? i * n + j : -1, i > 0 ? (i - 1) * n + j : -1});
  }
  for (int node = 0; node < n * n; ++node) {
    if (node % n < n - 1) links.push_back({node, node + 1});
  }
  std::vector<double> points;
  std::vector<std::vector<std::pair<int, int>>> neighbours(std::size_t(n) * n);
  for (const auto& [a, b] : links) {
    const std::div_t first = std::div(a < 0 ? b : a, n);
    const std::div_t second = std::div(b < 0 ? a : b, n);
    const int link = static_cast<int>(points.size() / 2);
    points.insert(points.end(),
                  {h * (first.quot + second.quot) / 2, h * (first.rem + second.rem) / 2});
    if (a >= 0) neighbours[a].emplace_back(b, link);
    if (b >= 0) neighbours[b].emplace_back(a, link);
  }

  Teuchos::ParameterList list;
  list.sublist("Random Field")
      .set("Distribution", "Lognormal")
      .set("Covariance", "Matern 5/2")
      .set("Correlation Length", 300.0)
      .set("Mean", 50.0)
      .set("Coefficient of Variation", 0.6)
      .set("Dimension", 12)
      .set("Preserve Variance", true);
  list.sublist("Adaptivity").set("Statistics Tolerance", std::stod(argv[2]));
  double start = MPI_Wtime();
  const HiSchur::ArrayRows cells(links.size());
  HiSchur::ArrayRows rows(neighbours.size());
  HiSchur::Study study(Tpetra::getDefaultComm(), list);
  study.addField("T", {*cells.vectors(points.data(), 2),
                       *cells.vector(std::vector<double>(links.size(), 1).data()), list});
  study.addVariable("recharge", HiSchur::gamma(9, 1e-4));
  std::vector<double> well(neighbours.size(), 0.0);
  well[well.size() / 2] = 1;
  study.addQuantity("head", *rows.vector(well.data()));
  const HiSchur::StudyResult result = study.solve([&](const HiSchur::Inputs& in) {
    const double called = MPI_Wtime();
    const auto T = in.field("T").getData();
    std::vector<int> starts = {0};
    std::vector<int> columns;
    std::vector<double> values;
    for (int node = 0; node < n * n; ++node) {
      columns.push_back(node);
      values.push_back(0);
      for (const auto& [other, link] : neighbours[node]) {
        values[starts.back()] += T[link];
        if (other < 0) continue;
        columns.push_back(other);
        values.push_back(-T[link]);
      }
      starts.push_back(static_cast<int>(values.size()));
    }
    const std::vector<double> load(neighbours.size(), in.value("recharge") * h * h);
    start += MPI_Wtime() - called;
    return HiSchur::LinearSystem{rows.matrix(starts, columns, values), rows.vector(load.data())};
  });
  const HiSchur::RandomNumber& head = result.quantity("head");
  std::printf("%g %.9g %.9g\n", MPI_Wtime() - start, head.mean(), head.standardDeviation());
  return result.converged ? 0 : 1;
}
