#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include <Teuchos_TwoDArray.hpp>
#include <algorithm>
#include <sstream>
#include <vector>

#include "core/Parameters.hpp"
#include "core/Text.hpp"
#include "io/ParameterLimits.hpp"
#include "io/ParameterReaders.hpp"
#include "io/StrictYaml.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

/// yaml-cpp spends about 500 bytes on each item, and holds all at once.
constexpr std::size_t largestYamlFile = 250000;
constexpr std::size_t longestYamlValue = 10000;

constexpr const char* yamlForm =
    "Write one \"name: value\" a line, with quotes around a name or value that holds a colon or a "
    "bracket.";

/// Teuchos' types of scalars. A list takes the last of its items' types, and at least Int.
enum class YamlType { Bool, Int, LongLong, Double, String };

template <class... Parts>
[[noreturn]] void refuseYaml(const YAML::Mark& mark, const Parts&... cause) {
  fail("line ", mark.line + 1, ": ", cause...);
}

bool isUnquoted(const YAML::Node& node) { return node.Scalar().rfind(unquotedMark, 0) == 0; }

std::string yamlText(const YAML::Node& node) {
  if (!node.IsScalar()) refuseYaml(node.Mark(), "expected a name or a single value. ", yamlForm);
  std::string text = node.Scalar().substr(isUnquoted(node) ? 1 : 0);
  if (node.Tag() == joinedTextTag && !text.empty()) {
    text.erase(std::remove(text.begin(), text.end() - 1, '\n'), text.end() - 1);
  }
  return text;
}

template <class Number>
bool spellsNumber(const std::string& text) {
  std::istringstream stream(text);
  Number number = 0;
  return stream >> number && stream.eof();
}

YamlType yamlType(const YAML::Node& node) {
  const std::string text = upperCase(yamlText(node));
  if (!isUnquoted(node)) return YamlType::String;
  if (text == "TRUE" || text == "YES" || text == "FALSE" || text == "NO") return YamlType::Bool;
  if (spellsNumber<int>(text)) return YamlType::Int;
  if (spellsNumber<long long>(text)) return YamlType::LongLong;
  return spellsNumber<double>(text) ? YamlType::Double : YamlType::String;
}

template <class T>
T yamlScalar(const YAML::Node& node) {
  if constexpr (std::is_same_v<T, std::string>) {
    return yamlText(node);
  } else {
    T number = 0;
    std::istringstream(yamlText(node)) >> number;
    return number;
  }
}

/// The scalars of a value, row by row.
struct YamlCells {
  std::vector<YAML::Node> items;
  /// 0 for a single value, 1 for a list, 2 for a table.
  int rank = 0;
  std::size_t rows = 1;

  explicit YamlCells(const YAML::Node& value) {
    if (!value.IsSequence()) {
      items.push_back(value);
      return;
    }
    rank = value.size() > 0 && value[0].IsSequence() ? 2 : 1;
    if (rank == 2) rows = value.size();
    for (const YAML::Node& row : value) {
      if (rank == 1) {
        items.push_back(row);
        continue;
      }
      if (!row.IsSequence() || row.size() != value[0].size()) {
        refuseYaml(row.Mark(), "the rows of a table differ in length. Make them equal.");
      }
      for (const YAML::Node& item : row) items.push_back(item);
    }
    if (items.empty()) refuseYaml(value.Mark(), "an empty list has no type. Leave it out.");
  }

  template <class T>
  Teuchos::any as() const {
    if (rank == 0) return Teuchos::any(yamlScalar<T>(items[0]));
    Teuchos::Array<T> list;
    for (const YAML::Node& item : items) list.push_back(yamlScalar<T>(item));
    if (rank == 1) return Teuchos::any(list);
    const std::size_t columns = items.size() / rows;
    Teuchos::TwoDArray<T> table(rows, columns);
    for (std::size_t i = 0; i < items.size(); ++i) table(i / columns, i % columns) = list[i];
    return Teuchos::any(table);
  }
};

Teuchos::any yamlValue(const YAML::Node& value) {
  const YamlCells cells(value);
  YamlType type = cells.rank == 0 ? YamlType::Bool : YamlType::Int;
  for (const YAML::Node& item : cells.items) type = std::max(type, yamlType(item));
  if (type == YamlType::Int) return cells.as<int>();
  if (type == YamlType::LongLong) return cells.as<long long>();
  if (type == YamlType::Double) return cells.as<double>();
  if (type == YamlType::String) return cells.as<std::string>();
  return converted(Teuchos::any(yamlText(value)), Teuchos::any(false), "");
}

/// `size` has the depth and the path of what holds `node`. Returns it with the counts raised.
ListSize checkYamlLimits(const YAML::Node& node, ListSize size) {
  if (node.IsScalar() && yamlText(node).size() > longestYamlValue) {
    refuseYaml(node.Mark(), "a value exceeds the limit of ", longestYamlValue,
               " characters. Use XML.");
  }
  if (node.IsMap() || node.IsSequence()) ++size.depth;
  if (node.IsMap()) ++size.sublists;
  if (const auto excess = exceededLimit(size)) refuseYaml(node.Mark(), *excess);
  for (const auto& item : node) {
    ListSize inner = size;
    if (node.IsMap()) inner.pathLength += yamlText(item.first).size();
    const YAML::Node child = node.IsMap() ? item.second : static_cast<const YAML::Node&>(item);
    size.sublists = checkYamlLimits(child, inner).sublists;
  }
  return size;
}

void addYamlEntries(const YAML::Node& map, Teuchos::ParameterList& list) {
  for (const auto& item : map) {
    const std::string name = yamlText(item.first);
    const YAML::Mark mark = item.first.Mark();
    if (list.isParameter(name)) refuseYaml(mark, excerpt(name), " is given twice. Remove one.");
    if (item.second.IsNull() && map.Style() == YAML::EmitterStyle::Flow) {
      refuseYaml(mark, excerpt(name), " has no value. Write {name: value}, or a list as [1, 2].");
    }
    if (item.second.IsMap() || item.second.IsNull()) {
      addYamlEntries(item.second, list.sublist(name));
      continue;
    }
    Teuchos::ParameterEntry entry;
    entry.setAnyValue(yamlValue(item.second));
    list.setEntry(name, entry);
  }
}

/// Null if `yaml` is blank.
YAML::Node loadYamlMap(const std::string& yaml) {
  constexpr const char* misaligned = "the indentation matches no line above it";
  std::vector<YAML::Node> documents;
  try {
    documents = YAML::LoadAll(yaml);
  } catch (const YAML::DeepRecursion& error) {
    refuseYaml(error.mark, *exceededLimit({deepestNesting + 1, 0, 0, 0}));
  } catch (const YAML::Exception& error) {
    if (error.msg == YAML::ErrorMsg::END_OF_MAP) {
      refuseYaml(error.mark, misaligned, ", or text follows a value. Align it. ", yamlForm);
    }
    refuseYaml(error.mark, "broken YAML: ", error.msg, ". ", yamlForm);
  }
  if (documents.empty()) return {};
  if (!documents[0].IsMap())
    refuseYaml(documents[0].Mark(), "expected a name and a colon. ", yamlForm);
  // yaml-cpp takes a line to the left of the first one for a new document.
  if (documents.size() > 1) refuseYaml(documents[1].Mark(), misaligned, ". Align it.");
  return documents[0];
}

}  // namespace

Teuchos::ParameterList parseParameterYaml(const std::string& text, const std::string& path,
                                          const Teuchos::ParameterList& valid) {
  if (text.size() > largestYamlFile) {
    fail(path, " has ", text.size(), " bytes. The limit for YAML is ", largestYamlFile,
         "; use XML.");
  }
  const std::string yaml = strictYaml(text, path);
  Teuchos::ParameterList list("HiSchur");
  try {
    const YAML::Node root = loadYamlMap(yaml);
    checkYamlLimits(root, {});
    addYamlEntries(root, list);
  } catch (const Error& error) {
    fail(path, ", ", error.what());
  }
  const std::vector<std::string> names = namesIn(list);
  if (names.empty()) fail(path, " holds no parameters. Is it the right file?");
  const bool wrapped =
      names.size() == 1 && list.isSublist(names[0]) && !valid.isParameter(names[0]);
  return wrapped ? list.sublist(names[0]) : list;
}

}  // namespace HiSchur
