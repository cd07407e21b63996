#pragma once

/// \file
/// A parameter file may break rules of XML that expat enforces: it may have "--" in a comment, a
/// declaration anywhere, any byte in a value, no blank between attributes, and attributes in an end
/// tag. Its values also keep their tabs and line ends.

#include <string>
#include <string_view>

namespace HiSchur {

/// `text` with those rules kept, and each tag on its line. Comments, declarations and the document
/// type are dropped, so no entity can be defined. Throws an Error with `path` and the line.
std::string strictXml(std::string_view text, const std::string& path);

/// The value of an attribute from strict text, as the user meant it.
std::string unmaskedXml(std::string_view value);

}  // namespace HiSchur
