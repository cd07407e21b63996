#include "io/MarketLines.hpp"

#include <charconv>
#include <cmath>

#include "io/TextFile.hpp"

namespace HiSchur {
namespace {

bool isMarketBlank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// What std::from_chars accepts in place of a leading plus, Fortran's "1.5D3", and the "1.5-300"
/// that Fortran writes for an exponent of three digits.
std::string inPlainNotation(std::string_view text) {
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  std::string plain(text);
  for (char& c : plain) {
    if (c == 'D' || c == 'd' || c == 'E') c = 'e';
  }
  const std::size_t sign = plain.find_first_of("+-", 1);
  if (sign != std::string::npos && sign + 4 == plain.size() && plain.find('.') < sign &&
      plain[sign - 1] != 'e') {
    plain.insert(sign, "e");
  }
  return plain;
}

}  // namespace

void MarketLines::skipBlanks() {
  while (!line_.empty() && isMarketBlank(line_.front())) line_.remove_prefix(1);
}

bool MarketLines::nextLine() {
  while (!rest_.empty()) {
    line_ = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line_.size() + 1, rest_.size()));
    ++number_;
    skipBlanks();
    if (!line_.empty()) return true;
  }
  return false;
}

bool MarketLines::nextDataLine() {
  while (nextLine()) {
    if (line_.front() != '%') return true;
  }
  return false;
}

std::string_view MarketLines::word() {
  std::size_t length = 0;
  while (length < line_.size() && !isMarketBlank(line_[length])) ++length;
  const std::string_view text = line_.substr(0, length);
  line_.remove_prefix(length);
  skipBlanks();
  return text;
}

double MarketLines::toReal(std::string_view text, const char* what) const {
  if (text.empty()) refuse(what, " is missing. Is the file truncated?");
  double value = 0;
  const auto parse = [&value](std::string_view digits) {
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return end == digits.data() + digits.size() ? error : std::errc::invalid_argument;
  };
  std::errc error = parse(text);
  if (error != std::errc()) {
    const std::string plain = inPlainNotation(text);
    error = parse(plain);
    // Below the range of a double, as a higher precision may write it.
    if (error == std::errc::result_out_of_range && plain.find("e-") != std::string::npos) return 0;
  }
  if (error == std::errc::invalid_argument) {
    if (text.find(',') != std::string_view::npos) {
      refuse(excerpt(text), " has a comma. Write a decimal point, and blanks between numbers.");
    }
    refuse(what, " ", excerpt(text), " is not a number.");
  }
  if (error != std::errc() || !std::isfinite(value)) {
    refuse(what, " ", excerpt(text), " is not finite. Check the program that wrote the file.");
  }
  return value;
}

double MarketLines::real(const char* what) { return toReal(word(), what); }

long long MarketLines::whole(const char* what) {
  const std::string_view text = word();
  long long value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size()) return value;
  // Programs that write a table of triplets give the indices as 1.000e+00.
  const double number = toReal(text, what);
  if (number != std::floor(number)) refuse(what, " ", excerpt(text), " is not a whole number.");
  if (std::abs(number) > 9e18) refuse(what, " ", excerpt(text), " is too large.");
  return static_cast<long long>(number);
}

void MarketLines::endLine(const char* expected) {
  if (isAtEndOfLine()) return;
  refuse("unexpected ", excerpt(line_), ". By the banner, this line holds ", expected, " only.");
}

}  // namespace HiSchur
