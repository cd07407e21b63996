/// \file
/// libFuzzer targets for the readers; run.sh builds them, and HISCHUR_FUZZ names the one to run.
/// Any input may be refused with an Error. Another exception, a crash or a broken promise is a bug.

#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <sstream>
#include <tuple>

#include "HiSchur_Error.hpp"
#include "core/Parameters.hpp"
#include "driver/Settings.hpp"
#include "io/Gzip.hpp"
#include "io/IndexFile.hpp"
#include "io/MatrixMarket.hpp"
#include "io/ParameterReaders.hpp"
#include "io/SampleFile.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

void promise(bool kept) {
  if (!kept) std::abort();
}

/// One parameter of each kind, and a sublist that belongs to another package.
const Teuchos::ParameterList& declarations() {
  static const Teuchos::ParameterList valid = [] {
    Teuchos::ParameterList list;
    Teuchos::ParameterList& basis = list.sublist("Basis");
    declareNumber(basis, "Order", 3, 0, 100, "");
    declareNumber(basis, "Cut", 1.0, 0.0, 10.0, "");
    declareChoice(basis, "Type", {"Legendre", "Hermite"}, "");
    basis.set("Normalize", false).set("File", "K{}.mtx");
    list.sublist("Other");
    return list;
  }();
  return valid;
}

void check(const Teuchos::ParameterList& given) {
  const int order = validated(given, declarations(), "").sublist("Basis").get<int>("Order");
  promise(order >= 0 && order <= 100);
}

void fuzzMarket(const std::string& bytes) {
  const MarketMatrix matrix = parseMatrixMarket(decodeText(bytes, "K.mtx"), "K.mtx");
  promise(matrix.entries.size() <= bytes.size());
  MarketEntry last = {-1, 0, 0.0};
  for (const MarketEntry& e : matrix.entries) {
    promise(e.row >= 0 && e.row < matrix.rows && e.column >= 0 && e.column < matrix.columns);
    promise(std::isfinite(e.value) && std::tie(last.row, last.column) < std::tie(e.row, e.column));
    last = e;
  }
}

void fuzzIndices(const std::string& bytes) {
  const auto indices = parseIndexFile(decodeText(bytes, "set.txt"), "set.txt", 0, 100).indices;
  promise(parseIndexFile(indexFileText(indices), "copy.txt", 0, 100).indices == indices);
}

void fuzzSample(const std::string& bytes) {
  const std::string text = decodeText(bytes, "x.txt");
  const std::vector<double> values = parseSampleFile(text, "x.txt");
  promise(values.size() <= text.size());
  for (const double value : values) promise(std::isfinite(value));
}

void fuzzGzip(const std::string& bytes) {
  constexpr std::size_t limit = 100000;
  promise(gunzipped(bytes, "K.mtx.gz", limit).size() <= limit);
}

void fuzzXml(const std::string& bytes) {
  check(parseParameterXml(decodeText(bytes, "p.xml"), "p.xml"));
}

void fuzzYaml(const std::string& bytes) {
  check(parseParameterYaml(decodeText(bytes, "p.yaml"), "p.yaml", declarations()));
}

/// Each line is one --set.
void fuzzSettings(const std::string& bytes) {
  Teuchos::ParameterList list;
  std::istringstream lines(bytes);
  for (std::string line; std::getline(lines, line);) applySetting(line, declarations(), list);
  check(list);
}

}  // namespace
}  // namespace HiSchur

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace HiSchur;
  static const std::map<std::string, void (*)(const std::string&)> targets = {
      {"market", fuzzMarket}, {"index", fuzzIndices}, {"gzip", fuzzGzip},    {"xml", fuzzXml},
      {"yaml", fuzzYaml},     {"set", fuzzSettings},  {"sample", fuzzSample}};
  static const char* name = std::getenv("HISCHUR_FUZZ");
  try {
    targets.at(name != nullptr ? name : "market")(std::string(data, data + size));
  } catch (const Error& error) {
    promise(*error.what() != '\0');
  }
  return 0;
}
