#include "driver/ResultFiles.hpp"

#include <Stokhos_ProductBasis.hpp>
#include <memory>
#include <vector>

#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "driver/Numbers.hpp"
#include "driver/OutputFolder.hpp"
#include "driver/Summary.hpp"

namespace HiSchur {
namespace {

std::vector<std::string> resultFileNames() {
  return {"coefficients.mtx", "mean.mtx", "std_dev.mtx", "basis.csv", "summary.json"};
}

/// Ranks hand in their part of each column in turn, so rank 0 never holds more than one part.
/// `output` is null on the other ranks.
void writeMarketArray(OutputFolder* output, const std::string& name, const MultiVector& field,
                      bool converged) {
  const Comm& comm = *field.getMap()->getComm();
  if (output != nullptr) {
    output->startFile(name);
    output->write(concat("%%MatrixMarket matrix array real general\n",
                         converged ? "" : "% NOT CONVERGED: from the last iterate\n",
                         field.getGlobalLength(), " ", field.getNumVectors(), "\n"));
  }
  constexpr int tag = 1;
  std::vector<double> part;
  std::string text;
  for (std::size_t j = 0; j < field.getNumVectors(); ++j) {
    const auto own = field.getData(j);
    part.assign(own.begin(), own.end());
    if (output == nullptr) {
      // Synchronous, so that unread columns do not pile up on rank 0.
      MPI_Ssend(part.data(), static_cast<int>(part.size()), MPI_DOUBLE, 0, tag, rawComm(comm));
      continue;
    }
    for (int rank = 0; rank < comm.getSize(); ++rank) {
      if (rank > 0) {
        MPI_Status status;
        int count = 0;
        MPI_Probe(rank, tag, rawComm(comm), &status);
        MPI_Get_count(&status, MPI_DOUBLE, &count);
        part.resize(count);
        MPI_Recv(part.data(), count, MPI_DOUBLE, rank, tag, rawComm(comm), MPI_STATUS_IGNORE);
      }
      text.clear();
      for (const double value : part) {
        appendExact(text, value);
        text += '\n';
      }
      output->write(text);
    }
  }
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
  collectively(comm, [&] {
    if (comm.getRank() == 0) const OutputFolder trial(folder, resultFileNames());
  });
}

void writeResultFiles(const std::string& folder, const Outcome& outcome, bool withFields) {
  const Comm& comm = *outcome.coefficients->getMap()->getComm();
  std::unique_ptr<OutputFolder> output;
  collectively(comm, [&] {
    if (comm.getRank() == 0) output = std::make_unique<OutputFolder>(folder, resultFileNames());
  });
  if (withFields) {
    const bool converged = outcome.result.converged;
    writeMarketArray(output.get(), "coefficients.mtx", *outcome.coefficients, converged);
    writeMarketArray(output.get(), "mean.mtx", *outcome.mean, converged);
    writeMarketArray(output.get(), "std_dev.mtx", *outcome.standardDeviation, converged);
  }
  collectively(comm, [&] {
    if (!output) return;
    if (withFields) {
      output->startFile("basis.csv");
      output->write(basisCsv(*outcome.basis));
    }
    output->startFile("summary.json");
    output->write(summaryJson(outcome));
    output->commit();
  });
}

}  // namespace HiSchur
