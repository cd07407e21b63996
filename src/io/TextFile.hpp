#pragma once

/// \file
/// Text files as editors and other programs save them.

#include <string>
#include <string_view>
#include <vector>

namespace HiSchur {

/// The file at `path`, decoded. Throws an Error that calls it `role` ("parameter file") if it
/// cannot be read, or has more than `limit` bytes.
std::string readTextFile(const std::string& path, const std::string& role, double limit);

/// The same, but unpacks a gzip file, whatever its name. `limit` bounds its content too.
std::string readTextOrGzipFile(const std::string& path, const std::string& role, double limit);

/// `bytes` as UTF-8 without a byte-order mark, with "\n" for every kind of line end and a space for
/// a no-break space. UTF-16 is recognised with or without its mark, and a code page by an XML
/// declaration. Throws an Error that names `path` if it is not text.
std::string decodeText(std::string bytes, const std::string& path);

void appendUtf8(std::string& text, char32_t code);

/// The start of `text`, in quotes and without control characters, for a message.
std::string excerpt(std::string_view text);

/// The files that `pattern`, relative to `directory`, names with 0, 1, ... in place of "{}".
/// Numbers may be padded with zeros. Throws an Error if there is none, or the numbering has a gap.
std::vector<std::string> findNumberedFiles(const std::string& directory,
                                           const std::string& pattern);

}  // namespace HiSchur
