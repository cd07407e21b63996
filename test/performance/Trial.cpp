#include "performance/Trial.hpp"

#include <sys/resource.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <Tpetra_Core.hpp>
#include <algorithm>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <limits>
#include <utility>
#include <vector>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "performance/Scramble.hpp"

namespace HiSchur::Benchmark {
namespace {

void writeJsonNumber(std::ostream& out, double value) {
  if (std::isfinite(value)) {
    out << std::setprecision(std::numeric_limits<double>::max_digits10) << value;
  } else {
    out << "null";
  }
}

void writeJsonText(std::ostream& out, const std::string& text) {
  out << '"';
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') out << '\\';
    out << (static_cast<unsigned char>(letter) < ' ' ? ' ' : letter);
  }
  out << '"';
}

}  // namespace

double peakResidentBytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    double kibibytes = 0;
    if (word == "VmHWM:" && status >> kibibytes) return 1024 * kibibytes;
  }
  // Without Linux' counter, the peak includes the making of the input.
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024.0 * usage.ru_maxrss;
}

Trial::Trial(const Workload& workload, std::string method, const Teuchos::ParameterList& parameters)
    : workload_(workload),
      method_(std::move(method)),
      parameters_(parameters),
      comm_(Tpetra::getDefaultComm()),
      problem_(generate(workload, comm_)),
      map_(problem_.load->getMap()) {
  record("grid", workload.grid);
  record("variables", workload.variables);
  record("order", workload.order);
  recordSizes();
}

void Trial::recordSizes() {
  const double nodes = map_->getGlobalNumElements();
  record("blocks", blocks());
  record("unknowns", nodes * blocks());
  if (problem_.nonlinear) return;

  // The least work of a product: K_i x_j once for each pair (i, j) that the tensor holds, and one
  // axpy per entry of the tensor. The least traffic: each value, one pattern, x and y once each.
  const TripleProduct& tensor = *problem_.tensor;
  double flops = 2 * nodes * tensor.num_entries();
  double bytes = 16 * nodes * blocks() + 4.0 * problem_.matrices[0]->getGlobalNumEntries();
  for (auto i = tensor.k_begin(); i != tensor.k_end(); ++i) {
    const double nonzeros = problem_.matrices.at(index(i))->getGlobalNumEntries();
    flops += 2 * nonzeros * tensor.num_j(i);
    bytes += 8 * nonzeros;
  }
  record("product_flops", flops);
  record("product_bytes", bytes);
}

LocalOrdinal Trial::rows() const { return localSize(*map_); }

double Trial::probe(LocalOrdinal row, int block) const {
  return noise(map_->getGlobalElement(row), block);
}

void Trial::resetPeakMemory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
  std::ofstream("/proc/self/clear_refs") << "5";  // sets VmHWM to the current size: see proc(5)
}

void Trial::recordPeakMemory() { record("peak_bytes", sumOverRanks(*comm_, peakResidentBytes())); }

double Trial::seconds(const std::function<void()>& work) const {
  comm_->barrier();
  const double start = MPI_Wtime();
  work();
  return maxOverRanks(*comm_, MPI_Wtime() - start);
}

void Trial::time(const std::string& name, const std::function<void()>& work) {
  record(name, seconds(work));
}

void Trial::timeProduct(const std::function<void()>& product) {
  product();
  std::vector<double> times(9);
  for (double& one : times) one = seconds(product);
  std::sort(times.begin(), times.end());
  record("product_seconds", times[times.size() / 2]);
}

void Trial::recordFingerprint(const Entry& entry) {
  samples_.assign(4096, 0.0);
  for (std::size_t sample = 0; sample < samples_.size(); ++sample) {
    const auto node = static_cast<GlobalOrdinal>(scramble(sample) % map_->getGlobalNumElements());
    if (!map_->isNodeGlobalElement(node)) continue;
    samples_[sample] = entry(map_->getLocalElement(node), static_cast<int>(sample % blocks()));
  }
  sumOverRanks(*comm_, samples_.data(), static_cast<int>(samples_.size()));

  double mean = 0;
  double variance = 0;
  for (LocalOrdinal row = 0; row < rows(); ++row) {
    double sum = 0;
    for (int block = 1; block < blocks(); ++block) sum += std::pow(entry(row, block), 2);
    mean = std::max(mean, entry(row, 0));
    variance = std::max(variance, sum);
  }
  record("max_mean", maxOverRanks(*comm_, mean));
  record("max_std_dev", std::sqrt(maxOverRanks(*comm_, variance)));
}

void Trial::recordSamples() {
  if (samples_.empty()) return;
  std::ostream& out = field("samples");
  const char* separator = "[";
  for (const double sample : samples_) {
    writeJsonNumber(out << std::exchange(separator, ","), sample);
  }
  out << ']';
}

void Trial::record(const std::string& name, double value) { writeJsonNumber(field(name), value); }

void Trial::record(const std::string& name, const std::string& value) {
  writeJsonText(field(name), value);
}

std::ostream& Trial::field(const std::string& name) {
  if (fields_.tellp() > 0) fields_ << ", ";
  writeJsonText(fields_, name);
  return fields_ << ": ";
}

}  // namespace HiSchur::Benchmark
