#include "io/YamlText.hpp"

#include <cctype>
#include <string_view>
#include <utility>
#include <vector>

#include "core/Text.hpp"
#include "io/ParameterLimits.hpp"

namespace HiSchur {
namespace {

/// A masked byte is this mark and two letters from a to p.
constexpr char yamlMark = '~';

bool isAmong(char letter, std::string_view set) { return set.find(letter) != std::string::npos; }

/// Quotes and brackets that are plain text get masked, so Teuchos sees only the nesting counted
/// here.
class YamlPreparer {
 public:
  explicit YamlPreparer(const std::string& path) : path_(path) {}

  void addLine(std::string line) {
    ++number_;
    line.erase(line.find_last_not_of(" \t") + 1);
    const std::size_t start = line.find_first_not_of(" \t");
    if (inBlockText_ && (line.empty() || start > indents_.back())) {
      text_ += line.empty() ? "" : "  ";
      wordLength_ += line.size();
      for (const char c : line)
        put(c, c != ' ' && std::isalnum(static_cast<unsigned char>(c)) == 0);
    } else if (!line.empty() && line[start] != '#' && !isMarker(line)) {
      inBlockText_ = false;
      if (!inBrackets()) indent(line, start);
      scan(line, start);
    }
    checkWordLength();
    // The lines of a bracket are joined, and their ends follow it.
    ++owedLineEnds_;
    text_ += inBrackets() ? " " : std::string(std::exchange(owedLineEnds_, 0), '\n');
  }

  std::string finish() {
    number_ -= owedLineEnds_ - 1;
    if (inBrackets()) refuse("a bracket is not closed. Put quotes around a value that holds one.");
    return indents_.empty() ? "" : text_;
  }

 private:
  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... cause) const {
    fail(path_, ", line ", number_, ": ", cause...);
  }

  bool inBrackets() const { return paths_.size() > indents_.size(); }

  bool isMarker(const std::string& line) const {
    const std::string word = line.substr(0, line.find_first_of(" \t"));
    const std::size_t next = line.find_first_not_of(" \t", word.size());
    const bool alone = next == std::string::npos || line[next] == '#';
    return (alone && word == "...") ||
           (indents_.empty() && (line[0] == '%' || (alone && word == "---")));
  }

  void put(char letter, bool masked) {
    const auto byte = static_cast<unsigned char>(letter);
    if (masked || byte >= 128 || letter == yamlMark) {
      text_ += {yamlMark, static_cast<char>('a' + byte / 16), static_cast<char>('a' + byte % 16)};
    } else {
      text_ += letter;
    }
  }

  void openLevel(bool isSublist) {
    paths_.push_back(paths_.empty() ? 0 : paths_.back() + nameLength_);
    nameLength_ = 0;
    if (paths_.size() > deepestNesting) {
      refuse("the nesting exceeds the limit of ", deepestNesting, " levels.");
    }
    if (isSublist && ++sublists_ > mostSublists) {
      refuse("the file exceeds the limit of ", mostSublists, " sublists.");
    }
  }

  void indent(const std::string& line, std::size_t start) {
    if (line.find('\t') < start) refuse("a tab indents the line. Use spaces.");
    if (indents_.empty() || start > indents_.back()) {
      indents_.push_back(start);
      openLevel(true);
    }
    while (indents_.size() > 1 && start < indents_.back()) indents_.pop_back();
    paths_.resize(indents_.size());
    if (start != indents_.back()) refuse("the indentation matches no line above it. Align it.");
    text_.append(start + 2, ' ');
    wordLength_ = 0;
  }

  /// Copies the string whose quote is at `i`, and returns the place of the closing one.
  std::size_t quoted(const std::string& line, std::size_t i) {
    const char quote = line[i];
    const std::size_t first = i;
    text_ += quote;
    for (++i; i < line.size(); ++i) {
      const char next = line[i + 1];
      if (quote == '"' ? line[i] == '\\' && isAmong(next, "\\\"")
                       : line[i] == quote && next == quote) {
        put(line[++i], true);
      } else if (line[i] == quote) {
        text_ += quote;
        wordLength_ = i - first;
        return i;
      } else {
        put(line[i], isAmong(line[i], "{}[]'\"#"));
      }
    }
    refuse("a quote is not closed on its line.");
  }

  void scan(const std::string& line, std::size_t start) {
    for (std::size_t i = start; i < line.size(); ++i) {
      checkWordLength();
      const char c = line[i];
      const bool first = wordLength_ == 0;
      if (c == '#' && isAmong(line[i - 1], " \t")) break;
      // K{}.mtx may also start with its braces.
      const bool pattern =
          line.compare(i, 2, "{}") == 0 && i + 2 < line.size() && !isAmong(line[i + 2], " \t,]}");
      if (first && isAmong(c, "'\"")) {
        i = quoted(line, i);
      } else if (first && isAmong(c, "{[") && !pattern) {
        openLevel(c == '{');
        text_ += c;
      } else if (inBrackets() && isAmong(c, "}]") &&
                 !(c == '}' && i > 0 && line[i - 1] == '{' && !first)) {
        paths_.pop_back();
        text_ += c;
      } else if (c == ':' || (inBrackets() && c == ',')) {
        if (c == ':') endName();
        wordLength_ = 0;
        text_ += c;
      } else {
        if (first && !inBrackets() && isAmong(c, "|>")) inBlockText_ = true;
        if (first && c == '!') inTag_ = true;
        if (isAmong(c, " \t") || i + 1 == line.size()) inTag_ = false;
        const bool leads = isAmong(c, " \t") || (c == '-' && line[i + 1] == ' ') || inTag_;
        if (!first || !leads) ++wordLength_;
        put(c, isAmong(c, "{}[]'\"#"));
      }
    }
    text_.erase(text_.find_last_not_of(" \t") + 1);
  }

  /// Teuchos' time grows with the square of a value's length.
  void checkWordLength() const {
    constexpr std::size_t longest = 10000;
    if (wordLength_ > longest)
      refuse("a value exceeds the limit of ", longest, " characters. Use XML.");
  }

  void endName() {
    nameLength_ = wordLength_;
    if (paths_.back() + nameLength_ <= longestPath) return;
    refuse("a name, with those of its sublists, exceeds the limit of ", longestPath,
           " characters.");
  }

  const std::string& path_;
  std::string text_ = "HiSchur:\n";
  std::vector<std::size_t> indents_;
  /// For each open indent and then each open bracket, the length of the names that lead to it.
  std::vector<std::size_t> paths_;
  std::size_t number_ = 0;
  std::size_t owedLineEnds_ = 0;
  std::size_t sublists_ = 0;
  std::size_t wordLength_ = 0;
  std::size_t nameLength_ = 0;
  bool inBlockText_ = false;
  bool inTag_ = false;
};

}  // namespace

std::string preparedYaml(const std::string& text, const std::string& path) {
  YamlPreparer preparer(path);
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) preparer.addLine(line);
  return preparer.finish();
}

std::string unmaskedYaml(const std::string& text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool masked = text[i] == yamlMark && i + 2 < text.size();
    plain += masked ? static_cast<char>((text[i + 1] - 'a') * 16 + text[i + 2] - 'a') : text[i];
    if (masked) i += 2;
  }
  return plain;
}

}  // namespace HiSchur
