#include "io/StrictYaml.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

#include "core/Text.hpp"
#include "io/ParameterLimits.hpp"
#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

bool isAmong(char letter, std::string_view set) { return set.find(letter) != std::string::npos; }

class YamlRewriter {
 public:
  explicit YamlRewriter(const std::string& path) : path_(path) {}

  void addLine(std::string line) {
    ++number_;
    line.erase(line.find_last_not_of(" \t") + 1);
    const std::size_t start = line.find_first_not_of(" \t");
    if (inBlockText_ && (line.empty() || start > indent_)) {
      yaml_ += line;
      if (!line.empty()) awaitsText_ = false;
    } else if (!line.empty() && line[start] != '#' && !isMarker(line)) {
      endBlockText();
      if (brackets_ == 0) startLine(line, start);
      for (std::size_t i = start; i < line.size();) i = step(line, i);
      word_.erase(word_.find_last_not_of(" \t") + 1);
      const bool isAnchor = word_[0] == '&' && word_.find_first_of(" \t") == std::string::npos;
      anchor_ = isAnchor && brackets_ == 0 ? word_ : "";
    }
    // In brackets a word may go on in the next line, so the line end waits for the next item.
    ++owedLineEnds_;
    if (brackets_ == 0) endItem("");
    if (!word_.empty()) word_ += ' ';
  }

  std::string finish() {
    endBlockText();
    number_ = firstLine_;
    if (brackets_ > 0) refuse("a bracket is not closed. Put quotes around a value that holds one.");
    return std::move(yaml_);
  }

 private:
  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... cause) const {
    fail(path_, ", line ", number_, ": ", cause...);
  }

  [[noreturn]] void refuseAnchor(const std::string& word) const {
    refuse(
        excerpt(word.substr(0, word.find_first_of(" \t"))),
        " is an anchor, and a parameter file has no anchors or aliases. Remove it, and write out "
        "each list in full.");
  }

  /// A directive, or the start or the end of the document.
  bool isMarker(const std::string& line) const {
    const std::string word = line.substr(0, line.find_first_of(" \t"));
    const std::size_t next = line.find_first_not_of(" \t", word.size());
    const bool alone = next == std::string::npos || line[next] == '#';
    if (firstLine_ > 0 && alone && word == "---")
      refuse("a second document starts. Remove the ---.");
    return (alone && (word == "..." || word == "---")) || (firstLine_ == 0 && line[0] == '%');
  }

  void startLine(const std::string& line, std::size_t start) {
    if (line.find('\t') < start) refuse("a tab indents the line. Use spaces.");
    if (!anchor_.empty() && (start > indent_ || line.compare(start, 2, "- ") == 0)) {
      number_ = firstLine_;
      refuseAnchor(anchor_);
    }
    yaml_.append(start, ' ');
    indent_ = start;
    firstLine_ = number_;
  }

  void putQuoted(const std::string& text, bool wasUnquoted) {
    yaml_ += wasUnquoted ? "\"\\0" : "\"";
    for (const char c : text) {
      if (c == '"' || c == '\\') yaml_ += '\\';
      yaml_ += c;
    }
    yaml_ += '"';
    lastLength_ = text.size();
  }

  void endWord(std::string_view sign) {
    word_.erase(word_.find_last_not_of(" \t") + 1);
    if (!word_.empty()) putQuoted(std::exchange(word_, ""), true);
    yaml_ += sign;
  }

  void endItem(std::string_view sign) {
    endWord(sign);
    yaml_.append(std::exchange(owedLineEnds_, 0), '\n');
  }

  /// Copies the string whose quote is at `i`, and returns the place after it.
  std::size_t copyQuoted(const std::string& line, std::size_t i) {
    const char quote = line[i];
    std::string text;
    for (++i; i < line.size(); text += line[i++]) {
      if (quote == '"' ? line[i] == '\\' : line[i] == quote && line[i + 1] == quote) {
        ++i;
      } else if (line[i] == quote) {
        putQuoted(text, false);
        return i + 1;
      }
    }
    refuse("a quote is not closed on its line.");
  }

  /// Takes what starts at `i`, and returns the place after it.
  std::size_t step(const std::string& line, std::size_t i) {
    const char c = line[i];
    if (c == '#' && isAmong(line[i - 1], " \t")) return line.size();
    if (word_.empty()) {
      if (!yaml_.empty() && brackets_ > 0 && isAmong(yaml_.back(), ",[{")) endItem("");
      if (isAmong(c, " \t")) return i + 1;
      if (isAmong(c, "'\"")) return copyQuoted(line, i);
      if (line.compare(i, 2, "!!") == 0)
        return std::min(line.find_first_of(" \t,", i), line.size());
      if (brackets_ == 0 && isAmong(c, "|>")) return startBlockText(line, i);
    }
    // K{}.mtx may also start with its braces.
    const bool pattern =
        line.compare(i, 2, "{}") == 0 &&
        (!word_.empty() || (i + 2 < line.size() && !isAmong(line[i + 2], " \t,]}")));
    if (pattern) {
      word_ += "{}";
      return i + 2;
    }
    if (word_.empty() && isAmong(c, "{[")) {
      requireWithinLimits(++brackets_, 0);
      yaml_ += c;
    } else if (brackets_ > 0 && isAmong(c, ",]}")) {
      endWord({&c, 1});
      if (c != ',') --brackets_;
    } else if (c == ':') {
      if (word_[0] == '&' && word_.find(" {") != std::string::npos) refuseAnchor(word_);
      endWord(": ");
      requireWithinLimits(0, lastLength_);
    } else if (word_.empty() && brackets_ == 0 && c == '-' &&
               (i + 1 == line.size() || isAmong(line[i + 1], " \t"))) {
      yaml_ += "- ";
    } else {
      word_ += c;
    }
    return i + 1;
  }

  /// Of the word at `i`, only an indentation and then a sign count, as in |2-.
  std::size_t startBlockText(const std::string& line, std::size_t i) {
    const bool joined = line[i] == '>';
    yaml_ += joined ? concat(joinedTextTag, " |") : "|";
    if (isAmong(line[i + 1], "123456789")) yaml_ += line[++i];
    yaml_ += line[i + 1] == '-' || (joined && line[i + 1] == '+') ? "- " : " ";
    inBlockText_ = awaitsText_ = true;
    return std::min(line.find_first_of(" \t", i), line.size());
  }

  void endBlockText() {
    inBlockText_ = false;
    if (!awaitsText_) return;
    number_ = firstLine_;
    refuse("no indented text follows the | or >. Put quotes around a value that starts with one.");
  }

  /// yaml-cpp would call a very long name a fault of syntax.
  void requireWithinLimits(std::size_t depth, std::size_t nameLength) const {
    if (const auto excess = exceededLimit({depth, nameLength, 0, 0})) refuse(*excess);
  }

  const std::string& path_;
  std::string yaml_;
  /// The unquoted scalar that is being read.
  std::string word_;
  /// The value of the line before, if the standard would take it for an anchor.
  std::string anchor_;
  std::size_t lastLength_ = 0;
  std::size_t number_ = 0;
  /// The number and the indentation of the last line that started outside brackets.
  std::size_t firstLine_ = 0;
  std::size_t indent_ = 0;
  std::size_t brackets_ = 0;
  std::size_t owedLineEnds_ = 0;
  bool inBlockText_ = false;
  bool awaitsText_ = false;
};

}  // namespace

std::string strictYaml(const std::string& text, const std::string& path) {
  YamlRewriter rewriter(path);
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) rewriter.addLine(line);
  return rewriter.finish();
}

}  // namespace HiSchur
