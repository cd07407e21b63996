#pragma once

/// \file
/// YAML text made fit for Teuchos' parser, which stops silently at a line that is indented wrongly,
/// has no limit on nesting, and refuses accents, the braces in K{}.mtx and lists over two lines.

#include <string>

namespace HiSchur {

/// `text` below one more outermost key, so one line down, without comments and with every letter
/// masked that Teuchos might mistake. Empty if there is no content. Throws an Error with `path`.
std::string preparedYaml(const std::string& text, const std::string& path);

/// A name or value from prepared text, as the user wrote it.
std::string unmaskedYaml(const std::string& text);

}  // namespace HiSchur
