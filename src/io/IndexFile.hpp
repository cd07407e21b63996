#pragma once

/// \file
/// Files of multi-indices: one on each line, or a basis.csv.

#include <string>
#include <vector>

namespace HiSchur {

struct IndexFile {
  std::vector<std::vector<int>> indices;
  /// The line of each.
  std::vector<long long> lines;
};

/// From decoded `text`: at least one multi-index, all distinct, and the constant among them. Their
/// length is `dimension` or, if that is 0, the first one's. Throws an Error with `path` and line.
IndexFile parseIndexFile(const std::string& text, const std::string& path, int dimension,
                         int highestDegree);

/// The plain form.
std::string indexFileText(const std::vector<std::vector<int>>& indices);

}  // namespace HiSchur
