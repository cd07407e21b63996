#include "driver/ResultFiles.hpp"

#include <Stokhos_ProductBasis.hpp>
#include <memory>
#include <vector>

#include "core/Numbers.hpp"
#include "core/Text.hpp"
#include "driver/SharedFolder.hpp"
#include "driver/Summary.hpp"
#include "driver/VtkFile.hpp"

namespace HiSchur {
namespace {

std::unique_ptr<OutputFolder> openResultFolder(const std::string& folder) {
  std::vector<std::string> names = {"coefficients.mtx", "mean.mtx", "std_dev.mtx", "basis.csv",
                                    "solution.vtk"};
  for (const std::string& name : answerNames()) names.push_back(name + ".mtx");
  names.emplace_back("summary.json");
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

void writeResultFiles(const std::string& folder, const Outcome& outcome,
                      const OutputRequest& request) {
  SharedFolder files(*outcome.coefficients->getMap()->getComm(),
                     [&] { return openResultFolder(folder); });
  if (request.fields) {
    const std::string note =
        outcome.result.converged ? "" : "% NOT CONVERGED: from the last iterate\n";
    files.writeArray("coefficients.mtx", *outcome.coefficients, note);
    files.writeArray("mean.mtx", *outcome.mean, note);
    files.writeArray("std_dev.mtx", *outcome.standardDeviation, note);
    for (const Answer& answer : outcome.answers) {
      files.writeArray(answer.name + ".mtx", *answer.field, note);
    }
    files.startFile("basis.csv", basisCsv(*outcome.basis));
    if (request.vtk && outcome.mesh) writeVtkFile(files, "solution.vtk", outcome);
  }
  files.startFile("summary.json", summaryJson(outcome));
  files.commit();
}

}  // namespace HiSchur
