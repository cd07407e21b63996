#include <Tpetra_Core.hpp>
#include <iostream>
#include <map>
#include <sstream>
#include <string>

#include "core/Text.hpp"
#include "driver/Input.hpp"
#include "performance/Trial.hpp"

namespace HiSchur::Benchmark {
namespace {

const char* const workerUsage =
    "Times one configuration and prints one line of JSON. test/performance/run.py runs them all.\n"
    "  --workload NAME   U2 (the default), or another that run.py --help lists\n"
    "  --tiny            the size for tests\n"
    "  --grid n, --variables N, --order P   override the workload's size\n"
    "  --samples         also print sampled entries of the result\n"
    "  --method NAME     Operator (the default) times one product\n"
    "  --set \"Sublist/Name=value\"\n";

struct WorkerOptions {
  std::string workload = "U2";
  std::string method = "Operator";
  bool tiny = false;
  bool samples = false;
  bool help = false;
  std::map<std::string, int> sizes;
  Teuchos::ParameterList parameters;
};

bool readsAsWhole(const std::string& text, int& number) {
  std::istringstream stream(text);
  return stream >> number && stream.eof();
}

WorkerOptions parseWorkerOptions(int argc, char** argv) {
  // An empty sublist takes any name, with the type that its value looks like.
  Teuchos::ParameterList valid = validProgramParameters();
  valid.sublist("ML");
  valid.sublist("MueLu");

  WorkerOptions options;
  for (int i = 1; i < argc; ++i) {
    const std::string flag = argv[i];
    const auto value = [&]() -> std::string {
      if (++i == argc) fail(flag, " needs a value.");
      return argv[i];
    };
    if (flag == "--workload") {
      options.workload = value();
    } else if (flag == "--method") {
      options.method = value();
    } else if (flag == "--set") {
      applySetting(value(), valid, options.parameters);
    } else if (flag == "--grid" || flag == "--variables" || flag == "--order") {
      if (!readsAsWhole(value(), options.sizes[flag])) fail(flag, " needs a whole number.");
    } else if (flag == "--tiny") {
      options.tiny = true;
    } else if (flag == "--samples") {
      options.samples = true;
    } else if (flag == "--help") {
      options.help = true;
    } else {
      fail("Unknown option ", flag, ". See --help.");
    }
  }
  return options;
}

Workload chosenWorkload(const WorkerOptions& options) {
  Workload workload = namedWorkload(options.workload, options.tiny);
  for (const auto& [flag, size] : options.sizes) {
    if (flag == "--grid") workload.grid = size;
    if (flag == "--variables") workload.variables = size;
    if (flag == "--order") workload.order = size;
  }
  return workload;
}

}  // namespace

int runWorker(int argc, char** argv, const char* usage, const std::function<void(Trial&)>& run) {
  // Kokkos gets no arguments, since it would answer --help itself.
  int nameOnly = 1;
  char** name = argv;
  const Tpetra::ScopeGuard scope(&nameOnly, &name);
  const bool speaks = Tpetra::getDefaultComm()->getRank() == 0;
  try {
    const WorkerOptions options = parseWorkerOptions(argc, argv);
    if (options.help) {
      if (speaks) std::cout << workerUsage << usage;
      return 0;
    }
    Trial trial(chosenWorkload(options), options.method, options.parameters);
    run(trial);
    if (options.samples) trial.recordSamples();
    if (speaks) std::cout << trial.json() << std::endl;
    return 0;
  } catch (const Error& error) {
    if (speaks) std::cerr << error.what() << std::endl;
    return 2;
  }
}

}  // namespace HiSchur::Benchmark
