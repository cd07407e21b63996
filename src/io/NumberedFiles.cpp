#include "io/TextFile.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "core/Text.hpp"

namespace HiSchur {

std::vector<std::string> findNumberedFiles(const std::string& directory,
                                           const std::string& pattern) {
  namespace fs = std::filesystem;
  const std::size_t mark = pattern.find("{}");
  if (mark == std::string::npos || pattern.find("{}", mark + 2) != std::string::npos) {
    fail("Parameter \"Problem/Matrix Files\" is \"", pattern,
         "\". It needs one {} where the number goes, as in \"K{}.mtx\".");
  }
  // The pattern is folder/prefix{}suffix/rest; the number may be in the name of a folder.
  const std::size_t slash = pattern.rfind('/', mark);
  const std::size_t start = slash == std::string::npos ? 0 : slash + 1;
  const std::size_t end = std::min(pattern.find('/', mark), pattern.size());
  const fs::path folder = fs::path(directory) / pattern.substr(0, start);
  const std::string prefix = pattern.substr(start, mark - start);
  const std::string suffix = pattern.substr(mark + 2, end - mark - 2);
  const auto pathOf = [&](const std::string& number) {
    return (folder / (prefix + number + suffix)).string() + pattern.substr(end);
  };

  std::map<long long, std::string> found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / ".", error)) {
    const std::string name = entry.path().filename().string();
    if (name.size() <= prefix.size() + suffix.size()) continue;
    const std::string number =
        name.substr(prefix.size(), name.size() - prefix.size() - suffix.size());
    if (name != concat(prefix, number, suffix) || number.size() > 18) continue;
    if (number.find_first_not_of("0123456789") != std::string::npos) continue;
    const auto [other, isNew] = found.emplace(std::stoll(number), pathOf(number));
    if (!isNew) {
      fail("The matrix files \"", other->second, "\" and \"", pathOf(number),
           "\" have the same number. Remove one of them.");
    }
  }
  if (found.empty()) {
    fail("Cannot find the matrix file \"", pathOf("0"), "\"", error ? ": " + error.message() : "",
         ". Check \"Problem/Matrix Files\", which is relative to the parameter file.");
  }
  std::vector<std::string> paths;
  for (const auto& [number, path] : found) {
    if (number != static_cast<long long>(paths.size())) {
      fail("The matrix file \"", pathOf(concat(paths.size())), "\" is missing, but \"", path,
           "\" exists. Number the files from 0 without a gap; a zero matrix needs a file too.");
    }
    paths.push_back(path);
  }
  return paths;
}

}  // namespace HiSchur
