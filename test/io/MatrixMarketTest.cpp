#include <algorithm>
#include <cmath>
#include <iomanip>
#include <random>

#include "core/Text.hpp"
#include "io/MatrixMarket.hpp"
#include "io/TextFile.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

MarketMatrix marketFrom(const std::string& bytes) {
  return parseMatrixMarket(decodeText(bytes, "K.mtx"), "K.mtx");
}

/// The matrix, row by row.
std::vector<double> denseFrom(const std::string& bytes) {
  const MarketMatrix matrix = marketFrom(bytes);
  std::vector<double> dense(matrix.rows * matrix.columns, 0.0);
  for (const MarketEntry& e : matrix.entries) dense.at(e.row * matrix.columns + e.column) = e.value;
  return dense;
}

std::string marketFile(const std::string& kind, const std::string& body) {
  return "%%MatrixMarket matrix " + kind + "\n" + body;
}

std::string inUtf16(const std::string& text, bool bigEndian) {
  std::string bytes;
  for (const char c : text) bytes += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEUCHOS_UNIT_TEST(MatrixMarket, EverySpellingOfOneMatrixReadsTheSame) {
  const std::string clean =
      marketFile("coordinate real general", "2 2 4\n1 1 4\n2 1 -1\n1 2 -1\n2 2 30\n");
  const std::vector<std::string> spellings = {
      clean,
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + inUtf16(clean, false),
      "\xFE\xFF" + inUtf16(clean, true),
      inUtf16(clean, false),
      marketFile("coordinate integer symmetric", "2 2 3\n2 2 30\n1 1 4\n2 1 -1"),
      marketFile("coordinate real symmetric", "2 2 3\r1 1 4\r1 2 -1\r2 2 30\r"),
      marketFile("coordinate real symmetric", "2 2 5\n1 1 1\n2 1 -.5\n2 2 30\n1 1 3\n2 1 -.5\n"),
      marketFile("coordinate real symmetric", "2 2 3\n1.0e0 1. +4. % note\n2 1 -1\n2 2 0.3+002\n"),
      marketFile("array real general", "2 2\n0.4D1\n-1\n-10d-1\n3E+1\n"),
      marketFile("array double symmetric", "2 2\n4\n-1\n30\n"),
      "\r\n  %matrixmarket\tMATRIX  Array Real  Symmetric \r\n\r\n % a\r\n 2\t2\n4\n%\n-1\n30"};
  const std::vector<double> expected = {4, -1, -1, 30};
  for (const std::string& text : spellings) TEST_COMPARE_ARRAYS(denseFrom(text), expected);
}

TEUCHOS_UNIT_TEST(MatrixMarket, SkewMatricesVectorsAndZeroMatricesAreRead) {
  const std::vector<double> skew = {0, -1, -2, 1, 0, -3, 2, 3, 0};
  TEST_COMPARE_ARRAYS(denseFrom(marketFile("array real skew-symmetric", "3 3\n1\n2\n3\n")), skew);
  TEST_COMPARE_ARRAYS(
      denseFrom(marketFile("coordinate real skew-symmetric", "3 3 3\n2 1 1\n1 3 -2\n3 2 3")), skew);
  const std::vector<double> column = {0, 5, 0};
  TEST_COMPARE_ARRAYS(denseFrom("%%MatrixMarket vector coordinate real general\n3 1\n2 5"), column);
  TEST_COMPARE_ARRAYS(denseFrom("%%MatrixMarket vector array real general\n3\n1e-999\n5\n0"),
                      column);
  TEST_ASSERT(marketFrom(marketFile("coordinate real general", "3 3 0\n")).entries.empty());
}

TEUCHOS_UNIT_TEST(MatrixMarket, BadFilesAreRefusedWithFileLineAndCause) {
  const auto general = [](const char* body) { return marketFile("coordinate real general", body); };
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "1: the file is empty"},
      {"2 2 1\n1 1 1\n", "1: the banner is missing"},
      {marketFile("coordinate complex general", ""), "1: the file is complex"},
      {marketFile("coordinate pattern general", ""), "1: a pattern file"},
      {marketFile("coordinate real", ""), "1: the banner's symmetry"},
      {general("% only a comment\n"), "2: the file is truncated"},
      {general("2 2 1\n1 1 1,5\n"), "3: \"1,5\" has a comma"},
      {general("2 2 2\r\n\r\n1 1 1\r\n"), "4: the file is truncated"},
      {general("2 2 1\n1 1"), "3: the value is missing"},
      {general("2 2 1\n1 1 1e"), "3: the value \"1e\" is not a number"},
      {general("2 2 1\n0 1 1\n"), "3: the row index is 0"},
      {general("2 2 1\n1 3 1\n"), "3: the column index 3 is out of range"},
      {general("2 2 1\n1 1.5 1\n"), "3: the column index \"1.5\" is not a whole"},
      {general("2 2 1\n1 1 NaN\n"), "3: the value \"NaN\" is not finite"},
      {general("2 2 1\n1 1 -inf\n"), "3: the value \"-inf\" is not finite"},
      {general("2 2 1\n1 1 1e999\n"), "3: the value \"1e999\" is not finite"},
      {general("2 2 1\n1 1 1 0\n"), "3: unexpected \"0\""},
      {general("2 2 1\n1 1 1\n2 2 1\n"), "4: there are more than the 1 entries"},
      {general("2 2 1000000000000\n1 1 1\n"), "3: the file is truncated"},
      {general("1000000000000 1 1\n"), "2: the number of rows is 1000000000000"},
      {marketFile("array real general", "2000000000 2000000000\n1\n"), "3: the file is truncated"},
      {marketFile("array real symmetric", "2 1\n"), "2: a symmetric matrix cannot be 2 x 1"},
      {marketFile("coordinate real skew-symmetric", "1 1 1\n1 1 1\n"), "3: a skew-symmetric"},
      {marketFile("coordinate real symmetric", "2 2 3\n1 1 1\n%\n2 1 1\n1 2 1\n"),
       "5: the file is declared symmetric but stores both triangles"}};
  for (const auto& bad : cases) TEST_REFUSED(marketFrom(bad.first), "K.mtx, line " + bad.second);
  TEST_REFUSED(marketFrom("\x1F\x8B\x08"), "gunzip");
}

TEUCHOS_UNIT_TEST(MatrixMarket, RandomMatricesSurviveWritingAndReading) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 100; ++trial) {
    const unsigned rows = 1 + random() % 6;
    const unsigned columns = 1 + random() % 6;
    const unsigned count = random() % 30;
    std::vector<double> expected(rows * columns, 0.0);
    std::string body = concat(rows, " ", columns, " ", count);
    for (unsigned i = 0; i < count; ++i) {
      const unsigned cell = random() % expected.size();
      const int exponent = static_cast<int>(random() % 2000) - 1050;
      const double value = std::ldexp(static_cast<double>(random()) - 2e9, exponent);
      expected[cell] += value;
      body += concat(random() % 2 == 0 ? "\r\n" : "\n%\n\t", 1 + cell / columns, " ",
                     1 + cell % columns, " ", std::setprecision(17), value);
    }
    TEST_COMPARE_ARRAYS(denseFrom(marketFile("coordinate real general", body)), expected);
  }
}

TEUCHOS_UNIT_TEST(MatrixMarket, ADamagedFileIsRefusedOrGivesFiniteEntriesInRange) {
  std::mt19937 random(2);
  const std::string letters("0123456789 \n\r%+-.eD,\xFF\0", 22);
  int refused = 0;
  bool sound = true;
  for (int trial = 0; trial < 3000; ++trial) {
    const std::string body = trial % 2 == 0 ? "3 3 3\n1 1 4e2\n3 1 -1\n2 2 3\n" : "2 2\n1\n2\n3\n";
    std::string text =
        marketFile(trial % 2 == 0 ? "coordinate real symmetric" : "array real symmetric", body);
    const std::size_t where = text.size() - 1 - random() % body.size();
    const std::size_t removed = random() % 3;
    text.replace(where, removed, 1, letters[random() % letters.size()]);
    const std::string error = Testing::errorFrom([&] {
      const MarketMatrix m = marketFrom(text);
      sound = sound && std::all_of(m.entries.begin(), m.entries.end(), [&](const MarketEntry& e) {
                return std::min(e.row, e.column) >= 0 && e.row < m.rows && e.column < m.columns &&
                       std::isfinite(e.value);
              });
    });
    if (error.rfind("K.mtx, line ", 0) == 0) ++refused;
  }
  TEST_ASSERT(sound);
  TEST_ASSERT(refused > 1000 && refused < 3000);
}

}  // namespace
}  // namespace HiSchur
