// mpirun -np 2 build/example/study/HiSchur_study
//
// The C++ study of the README. At the midpoint u = q / (8 k), whose statistics have a closed form.
#include <HiSchur.hpp>
#include <cstdio>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const int n = 99;
  const auto map = Teuchos::rcp(new HiSchur::Map(n, 0, comm));

  // Your deterministic code: finite differences on n points.
  const auto assemble = [&](const HiSchur::Inputs& in) {
    const auto K = Teuchos::rcp(new HiSchur::CrsMatrix(map, 3));
    for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i) {
      for (const auto j : {i - 1, i, i + 1}) {
        const double value = in.value("k") * (j == i ? 2 : -1) * (n + 1) * (n + 1);
        if (0 <= j && j < n) K->insertGlobalValues(i, 1, &value, &j);
      }
    }
    K->fillComplete();
    const auto f = Teuchos::rcp(new HiSchur::Vector(map));
    f->putScalar(in.value("q"));
    return HiSchur::LinearSystem{K, f};
  };

  HiSchur::Study study(comm);
  study.addVariable("k", HiSchur::lognormal(1, 0.3));
  study.addVariable("q", HiSchur::uniform(7, 9));
  const HiSchur::StudyResult u = study.solve(assemble);

  const double mean = u.mean()->normInf(), deviation = u.standardDeviation()->normInf();
  if (comm->getRank() == 0) std::printf("%.3f +- %.3f\n%s", mean, deviation, u.failure.c_str());
  return u.converged ? 0 : 1;
}
