#include <random>

#include "HiSchur_Types.hpp"
#include "io/IndexFile.hpp"
#include "support/Errors.hpp"

namespace HiSchur::Testing {
namespace {

MultiIndices indicesIn(const std::string& text, int dimension = 0) {
  return parseIndexFile(text, "set.txt", dimension, 100).indices;
}

TEUCHOS_UNIT_TEST(IndexFile, ReadsListsAndTablesAsProgramsAndSpreadsheetsWriteThem) {
  const MultiIndices expected = {{0, 0}, {2, 0}, {1, 3}};
  const std::string spreadsheet = R"(sep=;
My basis
"Index";"Degree 0";degree_1;norm_squared;
0;0,0;0;1;
;;;
1;2;0;0,2
2;1;3;0,05
)";
  for (const std::string& text : std::vector<std::string>{
           "0 0\n2 0\n1 3", "# degrees\n\n 0,\t0 \n2, 0,  % the second\n1;3\n\n",
           "[[0, 0],\n [2, 0],\n [1, 3]]\n", "0.0e+00 -0\n+2 0.000\n\"1\" \"3\"\n", spreadsheet,
           "index,degree_0,degree_1,norm_squared\n0,0,0,1\n1,2,0,0.2\n# the last\n2,1,3,#N/A\n",
           "degree_1,norm_squared,degree_0,index\n3,\"0,05\",1,2\n0,1,0,0\n0,\"0,2\",2,1\n"}) {
    out << text << "\n";
    TEST_ASSERT(indicesIn(text) == expected);
    TEST_ASSERT(indicesIn(text, 2) == expected);
  }
  TEST_ASSERT(indicesIn(indexFileText(expected)) == expected);
}

TEUCHOS_UNIT_TEST(IndexFile, NamesTheFileAndTheLineOfAFault) {
  TEST_REFUSED(indicesIn("0 0\n1 0\n\n1 0\n"),
               "set.txt, line 4: the multi-index repeats that of line 2");
  TEST_REFUSED(indicesIn("0 0\n1 -1\n"), "line 2: the degree -1 is negative");
  TEST_REFUSED(indicesIn("0 0\n1 1e30\n"), "line 2: the degree 1e+30 is too high");
  TEST_REFUSED(indicesIn("0 0\n1 0.5\n"), "line 2: the degree \"0.5\" is not a whole number");
  TEST_REFUSED(indicesIn("0 0\n1 nan\n"), "line 2: the degree \"nan\" is not");
  TEST_REFUSED(indicesIn("0,0,0\n1,,0\n"), "line 2: the degree is missing");
  TEST_REFUSED(indicesIn("0 0\n1 0 0\n"),
               "line 2: the multi-index has the length 3, but those above");
  TEST_REFUSED(indicesIn("0 0\n", 3),
               "line 1: the multi-index has the length 2, but \"Basis/Dimension\" is 3");
  TEST_REFUSED(indicesIn("1 0\n0 1\n\n"), "line 2: the list ends without the constant");
  TEST_REFUSED(indicesIn(""), "line 1: the list ends without the constant");
  TEST_REFUSED(indicesIn("\nx y\n0 0\n"), "line 2: \"x y\" is no multi-index");
  TEST_REFUSED(indicesIn("index,degree_0,degree_1,norm_squared\n0,0,0,1\n1,1,0\n"),
               "line 3: the line has 3 values");
  TEST_REFUSED(indicesIn("index,degree_0,degree_2\n0,0,0\n"), "line 1: the header has 2 degrees");
  TEST_REFUSED(indicesIn(std::string(2000000, '0')), "line 1: its length exceeds the limit");
}

TEUCHOS_UNIT_TEST(IndexFile, ReadsOrRefusesAnyDamagedFile) {
  const std::string letters = "0123,; \n\"-.#[e";
  std::mt19937 random(5);  // NOLINT(cert-msc32-c, cert-msc51-cpp)
  int read = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    std::string text =
        trial % 2 == 0 ? "0 0\n1 0\n0 2\n" : "index,degree_0,norm_squared\n0,0,1\n1,2,0.2\n";
    for (int change = 0; change < 2; ++change)
      text[random() % text.size()] = letters[random() % letters.size()];
    MultiIndices indices;
    const std::string error = errorFrom([&] { indices = indicesIn(text); });
    read += error.empty() ? 1 : 0;
    if (error.empty() ? indicesIn(indexFileText(indices)) == indices
                      : error.rfind("set.txt, line ", 0) == 0)
      continue;
    TEST_EQUALITY(text, "a file that is read or refused");
  }
  TEST_ASSERT(read > 100 && read < 3900);
}

}  // namespace
}  // namespace HiSchur::Testing
