#pragma once

#include <string>
#include <string_view>

namespace HiSchur {

/// Whether `bytes` start as a gzip file does.
bool isGzip(std::string_view bytes);

/// The content of the gzip file `bytes`, with all its members joined. Throws an Error that names
/// `path` if it is damaged or holds more than `limit` bytes, or if the build has no zlib.
std::string gunzipped(std::string_view bytes, const std::string& path, double limit);

}  // namespace HiSchur
