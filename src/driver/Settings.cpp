#include "driver/Settings.hpp"

#include <algorithm>
#include <vector>

#include "core/Text.hpp"
#include "io/ParameterFile.hpp"
#include "io/ParameterLimits.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

using Teuchos::ParameterList;

std::string withoutOuterSpaces(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  if (first == std::string::npos) return "";
  return text.substr(first, text.find_last_not_of(' ') + 1 - first);
}

std::vector<std::string> namesInSettingPath(const std::string& path) {
  std::vector<std::string> names(1);
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (path[i] == '/') {
      names.emplace_back();
      continue;
    }
    if (path[i] == '\\' && path[i + 1] == '/') ++i;
    names.back() += path[i];
  }
  for (std::string& name : names) name = withoutOuterSpaces(name);
  return names;
}

}  // namespace

void applySetting(const std::string& setting, const ParameterList& valid,
                  ParameterList& parameters) {
  const std::size_t equals = setting.find('=');
  const std::string path = setting.substr(0, equals);
  std::vector<std::string> names = namesInSettingPath(path);
  if (equals == std::string::npos || names.size() > deepestNesting ||
      std::count(names.begin(), names.end(), "") > 0) {
    fail("--set ", excerpt(setting), " is not of the form \"Sublist/Name=value\".");
  }
  const std::string text = withoutOuterSpaces(setting.substr(equals + 1));

  ParameterList* list = &parameters;
  const ParameterList* declared = &valid;
  bool foreign = false;
  // A name that is already there needs no escape for its slashes.
  while (names.size() > 1 && !list->isParameter(join(names, "/"))) {
    const std::string name = names.front();
    names.erase(names.begin());
    if (list->isParameter(name) && !list->isSublist(name)) {
      fail("--set \"", path, "\": \"", name, "\" is a single value, not a sublist.");
    }
    list = &list->sublist(name);
    declared =
        declared != nullptr && declared->isSublist(name) ? &declared->sublist(name) : nullptr;
    foreign = foreign || (declared != nullptr && declared->numParams() == 0);
  }
  const std::string name = join(names, "/");
  if (list->isSublist(name)) fail("--set \"", path, "\" is a sublist. Name a parameter in it.");
  std::string type = foreign ? "" : "string";
  if (foreign && list->isParameter(name)) type = list->getEntry(name).getAny(false).typeName();
  Teuchos::ParameterEntry entry;
  entry.setAnyValue(typedValue(text, type, path));
  list->setEntry(name, entry);
}

}  // namespace HiSchur
