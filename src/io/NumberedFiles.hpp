#pragma once

#include <string>
#include <vector>

namespace HiSchur {

/// The files that `pattern`, relative to `directory`, names with 0, 1, ... in place of "{}".
/// Numbers may be padded with zeros. Throws an Error if there is none, or the numbering has a gap.
std::vector<std::string> findNumberedFiles(const std::string& directory,
                                           const std::string& pattern);

}  // namespace HiSchur
