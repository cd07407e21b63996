#pragma once

#include <string>

#include "io/Outcome.hpp"

namespace HiSchur {

/// The content of summary.json.
std::string summaryJson(const Outcome& outcome);

/// `text` as a JSON string. Bytes that are not UTF-8 become U+FFFD.
std::string jsonString(const std::string& text);

/// JSON has no NaN or infinity, so those become null.
std::string jsonNumber(double value);

}  // namespace HiSchur
