#include "io/ParameterYaml.hpp"

#include <Teuchos_TwoDArray.hpp>
#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <regex>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "io/TextFile.hpp"
#include "io/YamlText.hpp"

namespace HiSchur {
namespace {

constexpr std::size_t largestYamlFile = 250000;

Teuchos::ParameterList unmaskedList(const Teuchos::ParameterList& list) {
  using Strings = Teuchos::Array<std::string>;
  using Table = Teuchos::TwoDArray<std::string>;
  Teuchos::ParameterList plain("HiSchur");
  for (const std::string& masked : namesIn(list)) {
    const std::string name = unmaskedYaml(masked);
    if (list.isSublist(masked)) {
      plain.sublist(name).setParameters(unmaskedList(list.sublist(masked)));
      continue;
    }
    plain.setEntry(name, list.getEntry(masked));
    if (auto* text = plain.getPtr<std::string>(name)) *text = unmaskedYaml(*text);
    if (auto* texts = plain.getPtr<Strings>(name)) {
      for (std::string& text : *texts) text = unmaskedYaml(text);
    }
    if (auto* table = plain.getPtr<Table>(name)) {
      for (Table::size_type row = 0; row < table->getNumRows(); ++row) {
        for (std::string& text : (*table)[row]) text = unmaskedYaml(text);
      }
    }
  }
  return plain;
}

[[noreturn]] void refuseYaml(const std::string& message, const std::string& text,
                             const std::string& path) {
  std::smatch found;
  const std::string start = message.substr(0, 200);
  if (const std::size_t end = message.find(" already exists"); end != std::string::npos) {
    const std::size_t first = message.rfind('\n', end) + 1;
    fail(path, ": ", unmaskedYaml(message.substr(first, end - first)),
         " is given twice. Remove one.");
  }
  const int number = std::regex_search(start, found, std::regex("line ([0-9]{1,8})"))
                         ? std::stoi(found[1]) - 1
                         : 1;
  std::istringstream lines(text);
  std::string line;
  for (int i = 0; i < number; ++i) std::getline(lines, line);
  fail(path, ", line ", number, ": Teuchos cannot read the YAML at or before ", excerpt(line),
       ". Write one \"name: value\" a line, with quotes around a name or value that holds a colon "
       "or a bracket.");
}

}  // namespace

Teuchos::ParameterList parseParameterYaml(const std::string& text, const std::string& path,
                                          const Teuchos::ParameterList& valid) {
  if (text.size() > largestYamlFile) {
    fail(path, " has ", text.size(), " bytes. The limit for YAML is ", largestYamlFile,
         "; use XML.");
  }
  const std::string prepared = preparedYaml(text, path);
  if (prepared.empty()) fail(path, " holds no parameters. Is it the right file?");
  Teuchos::ParameterList list;
  try {
    list = unmaskedList(*Teuchos::getParametersFromYamlString(prepared));
  } catch (const std::exception& error) {
    refuseYaml(error.what(), text, path);
  }
  const std::vector<std::string> names = namesIn(list);
  const bool wrapped =
      names.size() == 1 && list.isSublist(names[0]) && !valid.isParameter(names[0]);
  return wrapped ? list.sublist(names[0]) : list;
}

}  // namespace HiSchur
