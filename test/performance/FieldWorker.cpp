/// \file
/// Times the modes of a random field on a square grid of points, and prints one line of JSON:
///   benchmark_field 1000 50 "Matern 5/2" 0.5 [rank]

#include <Tpetra_Core.hpp>
#include <cstdlib>
#include <iostream>

#include "HiSchur_Error.hpp"
#include "HiSchur_RandomField.hpp"
#include "core/HostData.hpp"
#include "performance/Trial.hpp"

int main(int argc, char** argv) {
  using namespace HiSchur;
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const int side = argc == 5 || argc == 6 ? std::atoi(argv[1]) : 0;
  if (side < 1) {
    std::cerr << "Arguments: points per side, modes, covariance, correlation length, [rank]\n";
    return 2;
  }
  const auto comm = Tpetra::getDefaultComm();
  const auto map = Teuchos::rcp(new Map(Tpetra::global_size_t(side) * side, 0, comm));
  MultiVector points(map, 2);
  for (int d = 0; d < 2; ++d) {
    double* x = writeColumn(points, d);
    for (int p = 0; p < static_cast<int>(points.getLocalLength()); ++p) {
      const auto place =
          std::div(static_cast<long long>(map->getGlobalElement(p)), static_cast<long long>(side));
      x[p] = (static_cast<double>(d == 0 ? place.rem : place.quot) + 0.5) / side;
    }
  }
  Vector weights(map);
  weights.putScalar(1.0 / side / side);
  Teuchos::ParameterList parameters;
  parameters.sublist("Random Field")
      .set("Dimension", std::string(argv[2]))
      .set("Covariance", std::string(argv[3]))
      .set("Correlation Length", std::string(argv[4]))
      .set("Maximum Rank", std::string(argc == 6 ? argv[5] : "0"));

  const double start = MPI_Wtime();
  try {
    const RandomField field(points, weights, parameters);
    if (comm->getRank() != 0) return 0;
    std::cout << "{\"seconds\": " << MPI_Wtime() - start
              << ", \"peak_bytes\": " << Benchmark::peakResidentBytes()
              << ", \"modes\": " << field.dimension() << ", \"accuracy\": " << field.accuracy()
              << ", \"variance_share\": " << field.varianceShare()
              << ", \"last_eigenvalue\": " << field.eigenvalues().back() << "}\n";
  } catch (const Error& error) {
    if (comm->getRank() == 0) std::cerr << error.what() << "\n";
    return 2;
  }
  return 0;
}
