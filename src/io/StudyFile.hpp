#pragma once

#include <string>

#include "io/Outcome.hpp"

namespace HiSchur {

/// The text of study.json, for an outcome with named inputs. It says what the polynomials and the
/// variables are, so that a reader can take further statistics.
std::string studyJson(const Outcome& outcome);

}  // namespace HiSchur
