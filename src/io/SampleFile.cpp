#include "io/SampleFile.hpp"

#include <algorithm>
#include <cctype>

#include "io/MarketLines.hpp"
#include "io/MatrixMarket.hpp"

namespace HiSchur {
namespace {

std::vector<double> marketSample(const std::string& text, const std::string& path) {
  const MarketMatrix file = parseMatrixMarket(text, path);
  const int count = std::max(file.rows, file.columns);
  if (std::min(file.rows, file.columns) > 1)
    fail(path, ": the sample is ", file.rows, " x ", file.columns, ". Give one row or one column.");
  // A coordinate file may announce any number of zeros in a few bytes.
  if (static_cast<std::size_t>(count) > text.size())
    fail(path, ": the sample announces ", count,
         " values, but lists few of them. Write it as an array.");
  std::vector<double> values(count, 0.0);
  for (const MarketEntry& entry : file.entries) values[entry.row + entry.column] = entry.value;
  return values;
}

/// A mistyped first number must not pass for a heading.
bool isHeading(std::string_view word) {
  const std::string upper = upperCase(std::string(word));
  return word.find_first_of("0123456789+-.,") != 0 && upper != "NAN" && upper != "NA" &&
         upper != "N/A" && upper != "#N/A" && upper.rfind("INF", 0) != 0;
}

}  // namespace

std::vector<double> parseSampleFile(const std::string& text, const std::string& path) {
  if (holdsWord(text.substr(0, 200), "%MATRIXMARKET")) return marketSample(text, path);
  // Spreadsheets put quotes around a cell, and other programs brackets around a list.
  std::string plain = text;
  std::replace_if(
      plain.begin(), plain.end(),
      [](char c) { return c == '"' || c == '[' || c == ']' || c == ';'; }, ' ');
  // A spreadsheet's error, such as #N/A, is no comment.
  for (std::size_t k = 0; k < plain.size(); ++k) {
    if (plain[k] == '#' && std::isupper(static_cast<unsigned char>(plain[k + 1])) == 0)
      plain[k] = '%';
  }
  // A comma between digits may be a decimal one, unless its line has a point or a second comma.
  for (auto line = plain.begin(), end = line; line != plain.end();
       line = end + (end != plain.end() ? 1 : 0)) {
    end = std::find(line, plain.end(), '\n');
    const bool separates = std::count(line, end, '.') > 0 ||
                           (std::count(line, end, ',') > 1 && std::count(line, end, ' ') == 0);
    for (auto c = line; c != end; ++c) {
      if (*c == ',' &&
          (separates || c + 1 == end || std::isspace(static_cast<unsigned char>(c[1])) != 0))
        *c = ' ';
    }
  }

  MarketLines lines(plain, path);
  std::vector<double> values;
  std::size_t rows = 0;
  for (bool isFirst = true; lines.nextDataLine(); isFirst = false) {
    if (isFirst && isHeading(MarketLines(lines).word())) continue;
    while (!lines.isAtEndOfLine()) values.push_back(lines.real("the value"));
    if (++rows > 1 && values.size() > rows)
      lines.refuse(
          "the sample has several rows and several columns. Give one value on each line, without "
          "an index.");
  }
  return values;
}

}  // namespace HiSchur
