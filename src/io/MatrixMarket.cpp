#include "io/MatrixMarket.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <tuple>

#include "io/MarketLines.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

struct MarketHeader {
  bool vector = false;
  bool array = false;
  /// The factor from an entry to its mirror image: 1 symmetric, -1 skew, 0 general.
  int mirror = 0;
  std::int32_t rows = 0;
  std::int32_t columns = 1;
  long long count = 0;
};

bool precedesInMarket(const MarketEntry& a, const MarketEntry& b) {
  return std::tie(a.row, a.column) < std::tie(b.row, b.column);
}

void readMarketBanner(MarketLines& lines, MarketHeader& header) {
  if (!lines.nextLine()) lines.refuse("the file is empty.");
  std::string mark = upperCase(std::string(lines.word()));
  if (mark == "%" || mark == "%%") mark += upperCase(std::string(lines.word()));
  if (mark != "%%MATRIXMARKET" && mark != "%MATRIXMARKET") {
    lines.refuse("the banner is missing. Start the file with a line such as ",
                 "\"%%MatrixMarket matrix coordinate real general\".");
  }
  const auto choose = [&](const char* what, const std::vector<std::string>& choices) {
    const std::string word(lines.word());
    const std::string upper = upperCase(word);
    if (upper == "COMPLEX") lines.refuse("the file is complex. HiSchur solves real systems only.");
    if (upper == "PATTERN") lines.refuse("a pattern file has no values. Write it as \"real\".");
    const auto found = std::find_if(choices.begin(), choices.end(),
                                    [&](const std::string& c) { return upperCase(c) == upper; });
    if (found == choices.end()) {
      lines.refuse("the banner's ", what, " is ", excerpt(word),
                   ". Give one of: ", join(choices, ", "), ".");
    }
    return *found;
  };
  header.vector = choose("object", {"matrix", "vector"}) == "vector";
  header.array = choose("format", {"coordinate", "array"}) == "array";
  choose("field", {"real", "double", "integer", "unsigned-integer"});
  const std::string symmetry =
      choose("symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
  if (symmetry != "general") header.mirror = symmetry == "skew-symmetric" ? -1 : 1;
}

void readMarketSizes(MarketLines& lines, MarketHeader& header) {
  if (!lines.nextDataLine()) lines.refuse("the file is truncated: it has no line of sizes.");
  const auto extent = [&](const char* what) {
    const long long value = lines.whole(what);
    constexpr long long most = std::numeric_limits<std::int32_t>::max();
    if (value < 1 || value > most) lines.refuse(what, " is ", value, ". Give 1 to ", most, ".");
    return static_cast<std::int32_t>(value);
  };
  header.rows = extent("the number of rows");
  if (!header.vector) header.columns = extent("the number of columns");
  const long long n = header.rows;
  if (header.mirror != 0 && header.columns != n) {
    lines.refuse("a symmetric matrix cannot be ", n, " x ", header.columns,
                 ". Write \"general\" in the banner.");
  }
  if (header.array) {
    header.count = header.mirror == 0 ? n * header.columns : n * (n + header.mirror) / 2;
  } else {
    header.count = lines.whole("the number of entries");
    if (header.count < 0) lines.refuse("the number of entries is negative.");
  }
  lines.endLine(header.array ? "the sizes" : "the sizes and the number of entries");
}

MarketEntry readCoordinateEntry(MarketLines& lines, const MarketHeader& header) {
  const auto index = [&](const char* what, std::int32_t extent) {
    const long long value = lines.whole(what);
    if (value == 0) lines.refuse(what, " is 0, but Matrix Market indices start at 1.");
    if (value < 0 || value > extent) {
      lines.refuse(what, " ", value, " is out of range: the header allows 1 to ", extent, ".");
    }
    return static_cast<std::int32_t>(value - 1);
  };
  MarketEntry entry{};
  entry.row = index("the row index", header.rows);
  if (!header.vector) entry.column = index("the column index", header.columns);
  entry.value = lines.real("the value");
  lines.endLine("the indices and one value");
  if (header.mirror < 0 && entry.row == entry.column && entry.value != 0) {
    lines.refuse("a skew-symmetric matrix has a zero diagonal. Write it as \"general\".");
  }
  return entry;
}

/// A symmetric file may give each pair of mirror images in either triangle, but not in both.
void refuseBothTriangles(const std::vector<MarketEntry>& entries, MarketLines atFirstEntry) {
  const auto isUpper = [](const MarketEntry& e) { return e.row < e.column; };
  std::vector<MarketEntry> upper;
  std::copy_if(entries.begin(), entries.end(), std::back_inserter(upper), isUpper);
  if (upper.empty()) return;
  std::sort(upper.begin(), upper.end(), precedesInMarket);
  for (const MarketEntry& e : entries) {
    atFirstEntry.nextDataLine();
    const MarketEntry image = {e.column, e.row, 0.0};
    if (isUpper(image) && std::binary_search(upper.begin(), upper.end(), image, precedesInMarket)) {
      atFirstEntry.refuse("the file is declared symmetric but stores both triangles: (", e.row + 1,
                          ", ", e.column + 1, ") and (", e.column + 1, ", ", e.row + 1,
                          "). Keep one triangle, or write \"general\" in the banner.");
    }
  }
}

void addMirrorImages(std::vector<MarketEntry>& entries, int factor) {
  const std::size_t stored = entries.size();
  entries.reserve(2 * stored);
  for (std::size_t i = 0; i < stored; ++i) {
    const MarketEntry e = entries[i];
    if (e.row != e.column) entries.push_back({e.column, e.row, factor * e.value});
  }
}

void sumDuplicateEntries(std::vector<MarketEntry>& entries, const std::string& path) {
  // Stable, so that an entry and its mirror image are summed in the same order.
  std::stable_sort(entries.begin(), entries.end(),
                   [](const auto& a, const auto& b) { return precedesInMarket(a, b); });
  std::size_t kept = 0;
  for (const MarketEntry& e : entries) {
    if (kept == 0 || precedesInMarket(entries[kept - 1], e)) {
      entries[kept++] = e;
      continue;
    }
    entries[kept - 1].value += e.value;
    if (!std::isfinite(entries[kept - 1].value)) {
      fail(path, ": the sum of the entries at (", e.row + 1, ", ", e.column + 1,
           ") is not finite. Scale the matrix.");
    }
  }
  entries.resize(kept);
}

}  // namespace

MarketMatrix parseMatrixMarket(std::string_view text, const std::string& path) {
  MarketLines lines(text, path);
  MarketHeader header;
  readMarketBanner(lines, header);
  readMarketSizes(lines, header);
  const MarketLines atFirstEntry = lines;

  MarketMatrix matrix{header.rows, header.columns, {}};
  // An array runs down each column, from the diagonal if symmetric and from below it if skew.
  const int belowDiagonal = header.mirror < 0 ? 1 : 0;
  MarketEntry cell = {belowDiagonal, 0, 0.0};
  for (long long i = 0; i < header.count; ++i) {
    if (!lines.nextDataLine()) {
      lines.refuse("the file is truncated: it ends after ", i, " of the ", header.count,
                   " entries (", formatBytes(16 * static_cast<double>(header.count)),
                   " in memory) that line ", atFirstEntry.line(), " announces. Write it again.");
    }
    if (!header.array) {
      matrix.entries.push_back(readCoordinateEntry(lines, header));
      continue;
    }
    if (cell.row == header.rows) {
      ++cell.column;
      cell.row = header.mirror == 0 ? 0 : cell.column + belowDiagonal;
    }
    cell.value = lines.real("the value");
    lines.endLine("one value");
    if (cell.value != 0) matrix.entries.push_back(cell);
    ++cell.row;
  }
  if (lines.nextDataLine()) {
    lines.refuse("there are more than the ", header.count, " entries that line ",
                 atFirstEntry.line(), " announces. Correct that line",
                 header.mirror != 0 ? ", or write \"general\" if both triangles are stored." : ".");
  }
  if (header.mirror != 0) {
    refuseBothTriangles(matrix.entries, atFirstEntry);
    addMirrorImages(matrix.entries, header.mirror);
  }
  sumDuplicateEntries(matrix.entries, path);
  return matrix;
}

}  // namespace HiSchur
