#pragma once

#include <string>
#include <vector>

namespace HiSchur {

/// The measured values in decoded `text`: one row or one column, either plain or in Matrix Market
/// format. A plain file may have a heading and comments. Throws an Error with `path` and the line.
std::vector<double> parseSampleFile(const std::string& text, const std::string& path);

}  // namespace HiSchur
