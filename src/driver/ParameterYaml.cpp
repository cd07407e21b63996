/// \file
/// Teuchos parses. Its parser stops silently at a line that is indented wrongly, and refuses
/// accents and the braces in K{}.mtx, so the text is checked and masked first.

#include "driver/ParameterYaml.hpp"

#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <algorithm>
#include <regex>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "problem/TextFile.hpp"

namespace HiSchur {
namespace {

constexpr std::size_t deepestYamlNesting = 32;
constexpr std::size_t largestYamlFile = 250000;
/// A masked byte is this mark and two letters from a to p.
constexpr char yamlMark = '~';

std::string maskedYaml(const std::string& line) {
  std::string masked;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const auto opensPair = [&](std::size_t at) {
      const bool alone =
          (at == 0 || line[at - 1] == ' ') && (at + 2 == line.size() || line[at + 2] == ' ');
      return line.compare(at, 2, "{}") == 0 && !alone;
    };
    const auto byte = static_cast<unsigned char>(line[i]);
    if (byte < 128 && byte != yamlMark && !opensPair(i) && !(i > 0 && opensPair(i - 1))) {
      masked += line[i];
    } else {
      masked += {yamlMark, static_cast<char>('a' + byte / 16), static_cast<char>('a' + byte % 16)};
    }
  }
  return masked;
}

std::string unmaskedYaml(const std::string& text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool masked = text[i] == yamlMark && i + 2 < text.size();
    plain += masked ? static_cast<char>((text[i + 1] - 'a') * 16 + text[i + 2] - 'a') : text[i];
    if (masked) i += 2;
  }
  return plain;
}

Teuchos::ParameterList unmaskedYaml(const Teuchos::ParameterList& list) {
  Teuchos::ParameterList plain("HiSchur");
  for (const std::string& name : namesIn(list)) {
    if (list.isSublist(name)) {
      plain.sublist(unmaskedYaml(name)).setParameters(unmaskedYaml(list.sublist(name)));
    } else if (list.isType<std::string>(name)) {
      plain.set(unmaskedYaml(name), unmaskedYaml(list.get<std::string>(name)));
    } else {
      plain.setEntry(unmaskedYaml(name), list.getEntry(name));
    }
  }
  return plain;
}

/// The lines of `text`, masked, below one more outermost key.
std::string preparedYaml(const std::string& text, const std::string& path) {
  std::string prepared = "HiSchur:\n";
  std::vector<std::size_t> indents;
  std::size_t brackets = 0;
  std::istringstream lines(text);
  int number = 0;
  for (std::string line; std::getline(lines, line); prepared += '\n') {
    const auto refuse = [&](const auto&... cause) {
      fail(path, ", line ", number, ": ", cause...);
    };
    ++number;
    line.erase(line.find_last_not_of(" \t") + 1);
    const std::size_t indent = line.find_first_not_of(' ');
    if (line.empty() || line[line.find_first_not_of(" \t")] == '#') continue;
    if (line == "..." || (indents.empty() && (line[0] == '%' || line == "---"))) continue;
    if (line[indent] == '\t') refuse("a tab indents the line. Use spaces.");
    if (indents.empty() || indent > indents.back()) indents.push_back(indent);
    while (indents.size() > 1 && indent < indents.back()) indents.pop_back();
    if (indent != indents.back()) refuse("the indentation matches no line above it. Align it.");
    for (const char letter : line) {
      if (letter == '{' || letter == '[') ++brackets;
      if ((letter == '}' || letter == ']') && brackets > 0) --brackets;
      if (indents.size() + brackets <= deepestYamlNesting) continue;
      refuse("the nesting exceeds the limit of ", deepestYamlNesting, " levels.");
    }
    prepared += "  " + maskedYaml(line);
  }
  return indents.empty() ? "" : prepared;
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
    list = unmaskedYaml(*Teuchos::getParametersFromYamlString(prepared));
  } catch (const std::exception& error) {
    refuseYaml(error.what(), text, path);
  }
  const std::vector<std::string> names = namesIn(list);
  const bool wrapped =
      names.size() == 1 && list.isSublist(names[0]) && !valid.isParameter(names[0]);
  return wrapped ? list.sublist(names[0]) : list;
}

}  // namespace HiSchur
