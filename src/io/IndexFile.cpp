#include "io/IndexFile.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <map>
#include <numeric>
#include <optional>

#include "core/Text.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

using Cells = std::vector<std::string>;

/// Splits at `separator` or, without one, at commas, semicolons and blanks. Quotes protect a
/// separator, brackets count as blanks, and empty cells at the end are dropped.
Cells cellsOf(std::string_view line, char separator) {
  Cells cells(1);
  bool quoted = false;
  bool gap = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (!quoted && (separator != 0 ? c == separator : c == ',' || c == ';')) {
      cells.emplace_back();
      gap = false;
    } else if (std::string_view(" \t\f\v\x1a()[]{}").find(c) != std::string_view::npos) {
      gap = !cells.back().empty();
    } else {
      if (gap && separator == 0) cells.emplace_back();
      if (gap && separator != 0) cells.back() += ' ';
      gap = false;
      cells.back() += c;
    }
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

/// The columns of a basis.csv.
struct CsvHeader {
  char separator = 0;
  std::size_t columns = 0;
  std::optional<std::size_t> index;
  std::vector<std::size_t> degrees;
  /// The columns whose names start as those do.
  std::size_t named = 0;
};

std::optional<CsvHeader> headerIn(std::string_view line) {
  CsvHeader header;
  if (const std::size_t at = line.find_first_of(",;\t|"); at != std::string_view::npos)
    header.separator = line[at];
  std::map<std::string, std::size_t> columnOf;
  for (std::string name : cellsOf(line, header.separator)) {
    std::replace(name.begin(), name.end(), ' ', '_');
    if (upperCase(name).rfind("DEGREE_", 0) == 0) ++header.named;
    columnOf.emplace(upperCase(name), header.columns++);
  }
  const auto column = [&](const std::string& name) {
    const auto found = columnOf.find(name);
    return found == columnOf.end() ? std::nullopt : std::optional(found->second);
  };
  while (const auto next = column(concat("DEGREE_", header.degrees.size())))
    header.degrees.push_back(*next);
  header.index = column("INDEX");
  return header.degrees.empty() ? std::nullopt : std::optional(header);
}

class IndexReader {
 public:
  IndexReader(const std::string& path, int dimension, int highestDegree)
      : path_(path), dimension_(dimension), highestDegree_(highestDegree) {}

  void read(std::string_view line) {
    ++line_;
    // In a table, # may start a spreadsheet's error value.
    const std::size_t comment = line.find_first_of("#%");
    if (!header_ || comment == line.find_first_not_of(" \t")) line = line.substr(0, comment);
    if (!header_ && file_.indices.empty() && (header_ = headerIn(line))) {
      title_.reset();
      if (header_->named != header_->degrees.size())
        refuse("the header has ", header_->named,
               " degrees, but not each number once. Name them degree_0, degree_1 and so on.");
      requireLength(header_->degrees.size());
      return;
    }
    const Cells cells = cellsOf(line, header_ ? header_->separator : '\0');
    if (cells.empty()) return;
    // A line of words is held back as a possible title. It is accepted as one only if a header
    // follows.
    if (!header_ && file_.indices.empty() && (title_ || std::isalpha(cells[0][0] & 0xff) != 0)) {
      if (!title_) title_.emplace(line_, excerpt(line));
      return;
    }
    add(header_ ? degreesIn(*header_, cells) : cells);
  }

  IndexFile finish() && {
    if (title_) {
      line_ = title_->first;
      refuse(title_->second, " is no multi-index. Start a comment with #.");
    }
    line_ = file_.lines.empty() ? 1 : file_.lines.back();
    if (lineOf_.count(std::vector<int>(dimension_, 0)) == 0)
      refuse("the list ends without the constant. Add a line of zeros at its top.");
    if (places_.empty()) return std::move(file_);
    // A spreadsheet may have sorted the lines.
    std::vector<std::size_t> order(places_.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](std::size_t a, std::size_t b) { return places_[a] < places_[b]; });
    IndexFile sorted;
    for (const std::size_t i : order) {
      sorted.indices.push_back(std::move(file_.indices[i]));
      sorted.lines.push_back(file_.lines[i]);
    }
    return sorted;
  }

 private:
  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... parts) const {
    fail(path_, ", line ", line_, ": ", parts...);
  }

  void requireLength(std::size_t length) {
    constexpr std::size_t mostVariables = 10000;
    if (length > mostVariables)
      refuse(length, " variables exceed the limit of ", mostVariables, ".");
    const bool given = file_.indices.empty();
    if (dimension_ == 0) dimension_ = static_cast<int>(length);
    if (length == static_cast<std::size_t>(dimension_)) return;
    refuse("the multi-index has the length ", length, ", but ",
           given ? "\"Basis/Dimension\" is " : "those above have the length ", dimension_,
           ". Give one degree for each variable.");
  }

  /// As programs write it: 2, +2, 2.0 or 2e+00; in a table also 2,0.
  double whole(std::string cell, const char* what) const {
    if (cell.empty()) refuse(what, " is missing between two separators.");
    std::replace(cell.begin(), cell.end(), ',', '.');
    const char* end = cell.data() + cell.size();
    double value = 0;
    const auto [last, error] = std::from_chars(cell.data() + (cell[0] == '+' ? 1 : 0), end, value);
    if (error != std::errc() || last != end || value != std::floor(value))
      refuse(what, " ", excerpt(cell), " is not a whole number.");
    return value;
  }

  Cells degreesIn(const CsvHeader& header, const Cells& cells) {
    if (cells.size() != header.columns)
      refuse("the line has ", cells.size(), " values, but the header has ", header.columns,
             ". Give one for each column.");
    if (header.index) places_.push_back(whole(cells[*header.index], "the index"));
    Cells degrees;
    for (const std::size_t column : header.degrees) degrees.push_back(cells[column]);
    return degrees;
  }

  void add(const Cells& cells) {
    constexpr std::size_t mostIndices = 1000000;
    if (file_.indices.size() == mostIndices)
      refuse("the list exceeds the limit of ", mostIndices, " multi-indices.");
    std::vector<int> index;
    for (const std::string& cell : cells) {
      const double degree = whole(cell, "the degree");
      if (degree < 0 || degree > highestDegree_) {
        refuse("the degree ", degree, degree < 0 ? " is negative" : " is too high",
               ". Give degrees from 0 to ", highestDegree_, ".");
      }
      index.push_back(static_cast<int>(degree));
    }
    requireLength(index.size());
    if (const auto [earlier, isNew] = lineOf_.emplace(index, line_); !isNew)
      refuse("the multi-index repeats that of line ", earlier->second, ". Remove one of them.");
    file_.indices.push_back(std::move(index));
    file_.lines.push_back(line_);
  }

  const std::string& path_;
  int dimension_;
  int highestDegree_;
  long long line_ = 0;
  std::optional<CsvHeader> header_;
  std::optional<std::pair<long long, std::string>> title_;
  std::map<std::vector<int>, long long> lineOf_;
  std::vector<double> places_;
  IndexFile file_;
};

}  // namespace

IndexFile parseIndexFile(const std::string& text, const std::string& path, int dimension,
                         int highestDegree) {
  constexpr std::size_t longestLine = 1000000;
  IndexReader reader(path, dimension, highestDegree);
  long long number = 0;
  for (std::string_view rest = text; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    ++number;
    if (line.size() > longestLine)
      fail(path, ", line ", number, ": its length exceeds the limit of ", longestLine,
           ". Put each multi-index on a line of its own.");
    reader.read(line);
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  }
  return std::move(reader).finish();
}

std::string indexFileText(const std::vector<std::vector<int>>& indices) {
  std::string text;
  for (const std::vector<int>& index : indices) {
    for (const int degree : index) text.append(std::to_string(degree)).append(" ");
    text.back() = '\n';
  }
  return text;
}

}  // namespace HiSchur
