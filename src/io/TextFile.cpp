#include "io/TextFile.hpp"

#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <optional>
#include <system_error>

#include "core/Text.hpp"
#include "io/Gzip.hpp"

namespace HiSchur {
namespace {

std::string fromUtf16(const std::string& bytes, bool bigEndian, const std::string& path) {
  if (bytes.size() % 2 != 0)
    fail(path, ": the file ends within a UTF-16 character. Save it again.");
  const auto unit = [&](std::size_t i) -> char32_t {
    return static_cast<unsigned char>(bytes[bigEndian ? i : i + 1]) * 256U +
           static_cast<unsigned char>(bytes[bigEndian ? i + 1 : i]);
  };
  std::string text;
  text.reserve(bytes.size() / 2);
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    char32_t code = unit(i);
    if (code >> 10 == 0x36 && i + 2 < bytes.size() && unit(i + 2) >> 10 == 0x37) {
      i += 2;  // A surrogate pair.
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(i) & 0x3FF);
    }
    appendUtf8(text, code);
  }
  return text;
}

/// Empty if `bytes` are not text in `encoding`, or the system does not know it.
std::optional<std::string> recodedToUtf8(std::string bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), ' ');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

/// Editors keep the declaration when they save as UTF-8, so valid UTF-8 overrules it.
void applyXmlEncoding(std::string& bytes) {
  const std::size_t key = bytes.rfind("encoding", bytes.find("?>"));
  const std::size_t quote = bytes.find_first_of("\"'", key);
  if (quote == std::string::npos || recodedToUtf8(bytes, "UTF-8")) return;
  const std::size_t end = bytes.find(bytes[quote], quote + 1);
  const std::string name = bytes.substr(quote + 1, std::min<std::size_t>(end - quote - 1, 40));
  if (auto text = recodedToUtf8(bytes, name)) bytes = std::move(*text);
}

/// Text copied from a web page or a PDF has these, and no message could show the difference.
void replaceNoBreakSpaces(std::string& text) {
  std::size_t kept = text.find("\xC2\xA0");
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const bool noBreak = text[i] == '\xC2' && text[i + 1] == '\xA0';
    if (noBreak) ++i;
    text[kept++] = noBreak ? ' ' : text[i];
  }
  text.resize(kept);
}

void unifyLineEnds(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    const bool carriageReturn = text[i] == '\r';
    if (carriageReturn && text[i + 1] == '\n') continue;
    text[kept++] = carriageReturn ? '\n' : text[i];
  }
  text.resize(kept);
}

std::string readBytes(const std::string& path, const std::string& role, double limit) {
  const auto refuse = [&](const std::string& cause) {
    return Error(concat("Cannot read the ", role, " \"", path, "\": ", cause, "."));
  };
  const auto refuseByErrno = [&] {
    return refuse(std::generic_category().message(errno) + ". Check its name and permissions");
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             &std::fclose);
  if (!file) throw refuseByErrno();
  // A pipe has no size, so the limit is checked again while reading.
  const auto requireRoom = [&](std::uintmax_t size) {
    if (static_cast<double>(size) <= limit) return;
    throw refuse(concat("its ", formatBytes(static_cast<double>(size)), " exceed the limit of ",
                        formatBytes(limit)));
  };
  std::string bytes;
  std::error_code noSize;
  if (const std::uintmax_t size = std::filesystem::file_size(path, noSize); !noSize) {
    requireRoom(size);
    bytes.reserve(size);
  }
  std::vector<char> block(1 << 16);
  std::size_t count = block.size();
  while (count == block.size()) {
    count = std::fread(block.data(), 1, block.size(), file.get());
    if (std::ferror(file.get()) != 0) throw refuseByErrno();
    requireRoom(bytes.size() + count);
    bytes.append(block.data(), count);
    if (isGzip(bytes)) continue;
    // No encoding of text has four zero bytes in a row, so the rest need not be read.
    const std::string_view zeros("\0\0\0\0", 4);
    if (std::string_view(block.data(), count).find(zeros) != std::string_view::npos) break;
  }
  return bytes;
}

}  // namespace

void appendUtf8(std::string& text, char32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int trailing = 1 + static_cast<int>(code >= 0x800) + static_cast<int>(code >= 0x10000);
  text += static_cast<char>((0xFF80U >> trailing) | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i)
    text += static_cast<char>(0x80 | ((code >> (6 * i)) & 63));
}

std::string decodeText(std::string bytes, const std::string& path) {
  const auto startsWith = [&](std::string_view mark) {
    return std::string_view(bytes).substr(0, mark.size()) == mark;
  };
  if (isGzip(bytes)) fail(path, ": the file is compressed. Unpack it with gunzip.");
  if (bytes.size() >= 2) {
    const bool bigEndian = startsWith("\xFE\xFF") || bytes[0] == '\0';
    if (bigEndian || startsWith("\xFF\xFE") || bytes[1] == '\0') {
      bytes = fromUtf16(bytes, bigEndian, path);
    }
  }
  if (startsWith("\xEF\xBB\xBF")) bytes.erase(0, 3);
  if (startsWith("<?xml")) applyXmlEncoding(bytes);
  replaceNoBreakSpaces(bytes);
  unifyLineEnds(bytes);
  const auto zero = std::find(bytes.begin(), bytes.end(), '\0');
  if (zero != bytes.end()) {
    fail(path, ", line ", 1 + std::count(bytes.begin(), zero, '\n'),
         ": the file holds binary data. Save it as UTF-8 or UTF-16 text.");
  }
  return bytes;
}

std::string readTextFile(const std::string& path, const std::string& role, double limit) {
  return decodeText(readBytes(path, role, limit), path);
}

std::string readTextOrGzipFile(const std::string& path, const std::string& role, double limit) {
  std::string bytes = readBytes(path, role, limit);
  if (isGzip(bytes)) bytes = gunzipped(bytes, path, limit);
  return decodeText(std::move(bytes), path);
}

std::string excerpt(std::string_view text) {
  std::string shown(text.substr(0, 60));
  for (char& c : shown) {
    if (static_cast<unsigned char>(c) < ' ') c = ' ';
  }
  return '"' + shown + (text.size() > shown.size() ? "...\"" : "\"");
}

}  // namespace HiSchur
