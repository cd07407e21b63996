#include "io/Gzip.hpp"

#ifdef HISCHUR_WITH_ZLIB
#define ZLIB_CONST
#include <zlib.h>
#endif

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "core/Text.hpp"

namespace HiSchur {

bool isGzip(std::string_view bytes) { return bytes.substr(0, 2) == "\x1F\x8B"; }

#ifdef HISCHUR_WITH_ZLIB

namespace {

/// Hands the content of `bytes` to `take`, piece by piece.
void inflateMembers(std::string_view bytes, const std::string& path,
                    const std::function<void(std::string_view)>& take) {
  constexpr int gzipFormat = 16 + MAX_WBITS;
  constexpr std::size_t piece = 1 << 18;
  z_stream stream{};
  if (inflateInit2(&stream, gzipFormat) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> release(&stream, &inflateEnd);
  std::vector<char> block(piece);
  while (true) {
    const std::size_t offered = std::min(bytes.size(), piece);
    stream.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    stream.avail_in = static_cast<uInt>(offered);
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = piece;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status == Z_BUF_ERROR) fail(path, ": the gzip file is truncated. Copy or write it again.");
    if (status != Z_OK && status != Z_STREAM_END) {
      fail(path, ": the gzip file is corrupt (",
           stream.msg != nullptr ? stream.msg : zError(status), "). Copy or write it again.");
    }
    bytes.remove_prefix(offered - stream.avail_in);
    take({block.data(), piece - stream.avail_out});
    if (status != Z_STREAM_END) continue;
    // Zeros may pad the last member.
    if (bytes.find_first_not_of('\0') == std::string_view::npos) return;
    inflateReset(&stream);
  }
}

}  // namespace

std::string gunzipped(std::string_view bytes, const std::string& path, double limit) {
  // The size that the file states cannot be trusted. Counting first costs no memory.
  std::size_t size = 0;
  inflateMembers(bytes, path, [&](std::string_view piece) {
    size += piece.size();
    if (static_cast<double>(size) <= limit) return;
    fail(path, ": unpacked, the file exceeds the limit of ", formatBytes(limit),
         ". Give rank 0 more memory, or pass the matrices to the library.");
  });
  std::string content;
  content.reserve(size);
  inflateMembers(bytes, path, [&](std::string_view piece) { content += piece; });
  return content;
}

#else

std::string gunzipped(std::string_view /*bytes*/, const std::string& path, double /*limit*/) {
  fail(path,
       ": the file is compressed, and this hischur was built without zlib. Unpack it with "
       "gunzip, or install zlib and configure with -DHiSchur_ENABLE_Zlib=ON.");
}

#endif

}  // namespace HiSchur
