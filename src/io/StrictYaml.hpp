#pragma once

/// \file
/// Teuchos' YAML is not the standard's. A colon ends a name even without a blank after it; a word
/// such as K{}.mtx, *a or null is plain text, in brackets too; a backslash in double quotes only
/// protects the next character; tags mean nothing; and > joins lines with nothing between.

#include <string>

namespace HiSchur {

/// Starts each scalar that was written without quotes. Decoded text has no such character.
constexpr char unquotedMark = '\0';

/// Tags a block of text whose lines are to be joined.
constexpr const char* joinedTextTag = "!joined";

/// `text` as standard YAML of that meaning, with each item on its line. Every word is put in
/// quotes, so none can be an alias. Throws an Error with `path` and the line.
std::string strictYaml(const std::string& text, const std::string& path);

}  // namespace HiSchur
