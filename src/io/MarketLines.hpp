#pragma once

/// \file
/// The lines, words and numbers of a Matrix Market file.

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

#include "core/Text.hpp"

namespace HiSchur {

class MarketLines {
 public:
  MarketLines(std::string_view text, std::string path) : rest_(text), path_(std::move(path)) {}

  /// Moves to the next line that is not blank; false at the end of the file.
  bool nextLine();
  /// Moves to the next line that is neither blank nor a comment.
  bool nextDataLine();

  /// The next word of the line; empty at its end.
  std::string_view word();
  /// The next word as a finite number or a whole one. `what` names it in an error ("the value").
  double real(const char* what);
  long long whole(const char* what);
  /// Refuses anything but a comment on the rest of the line, which should hold `expected`.
  void endLine(const char* expected);

  /// Whether the rest of the line is empty or a comment.
  bool isAtEndOfLine() const { return line_.empty() || line_.front() == '%'; }

  long long line() const { return number_; }

  template <class... Parts>
  [[noreturn]] void refuseAt(long long line, const Parts&... parts) const {
    fail(path_, ", line ", line, ": ", parts...);
  }
  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... parts) const {
    refuseAt(std::max(number_, 1LL), parts...);
  }

 private:
  void skipBlanks();
  double toReal(std::string_view text, const char* what) const;

  std::string_view rest_;
  std::string_view line_;
  std::string path_;
  long long number_ = 0;
};

}  // namespace HiSchur
