#include "io/ResultFiles.hpp"

#include <Stokhos_ProductBasis.hpp>
#include <memory>
#include <vector>

#include "core/Text.hpp"
#include "io/StudyFile.hpp"
#include "io/Summary.hpp"

namespace HiSchur {
namespace {

std::unique_ptr<OutputFolder> openResultFolder(const std::string& folder) {
  const std::vector<std::string> names = {
      "coefficients.mtx", "mean.mtx",        "std_dev.mtx",     "basis.csv",       "solution.vtk",
      "variance.mtx",     "sobol_first.mtx", "sobol_total.mtx", "realization.mtx", "quantiles.mtx",
      "exceedance.mtx",   "study.json",      "summary.json"};
  return std::make_unique<OutputFolder>(folder, names);
}

std::string basisCsv(const Basis& basis) {
  const auto& product = dynamic_cast<const Stokhos::ProductBasis<int, double>&>(basis);
  std::string csv = "index";
  for (int d = 0; d < basis.dimension(); ++d) csv += concat(",degree_", d);
  csv += ",norm_squared\n";
  for (int j = 0; j < basis.size(); ++j) {
    csv += std::to_string(j);
    for (int d = 0; d < basis.dimension(); ++d) csv += "," + std::to_string(product.term(j)[d]);
    csv += "," + exactText(basis.norm_squared(j)) + "\n";
  }
  return csv;
}

}  // namespace

void requireWritable(const std::string& folder, const Comm& comm) {
  const SharedFolder trial(comm, [&] { return openResultFolder(folder); });
}

void writeResultFiles(const std::string& folder, const Outcome& outcome, ArrayFiles wanted) {
  SharedFolder files(*outcome.coefficients->getMap()->getComm(),
                     [&] { return openResultFolder(folder); });
  if (wanted.arrays) {
    const std::string note = outcome.result.converged ? ""
                             : outcome.estimate       ? "% NOT CONVERGED: from the best basis\n"
                                                      : "% NOT CONVERGED: from the last iterate\n";
    files.writeArray("coefficients.mtx", *outcome.coefficients, note);
    files.writeArray("mean.mtx", *outcome.mean, note);
    files.writeArray("std_dev.mtx", *outcome.standardDeviation, note);
    for (const Statistic& statistic : outcome.statistics) {
      files.writeArray(statistic.name + ".mtx", *statistic.values, note);
    }
    files.startFile("basis.csv", basisCsv(*outcome.basis));
    if (outcome.inputs) files.startFile("study.json", studyJson(outcome));
    if (wanted.vtk && outcome.mesh) writeVtkFile(files, "solution.vtk", outcome);
  }
  files.startFile("summary.json", summaryJson(outcome));
  files.commit();
}

}  // namespace HiSchur
