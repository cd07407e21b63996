#include <sys/resource.h>

#include <cmath>
#include <csignal>
#include <cstdlib>
#include <map>

#include "io/OutputFolder.hpp"
#include "io/Summary.hpp"
#include "io/TextFile.hpp"
#include "support/Errors.hpp"

namespace HiSchur {
namespace {

using FolderContent = std::map<std::string, std::string>;

/// A folder of this rank's own, in which a result has the files "field" and "mark".
class ScratchResult {
 public:
  ScratchResult() : path_(std::filesystem::temp_directory_path() / "hischur-test-XXXXXX") {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("Cannot create " + path_);
  }
  ~ScratchResult() { std::filesystem::remove_all(path_); }

  void save(const FolderContent& files, bool commit = true) const {
    OutputFolder output(path_, {"field", "mark"});
    for (const auto& [name, text] : files) {
      output.startFile(name);
      output.write(text);
    }
    if (commit) output.commit();
  }

  bool holds(const FolderContent& expected) const {
    FolderContent found;
    for (const auto& entry : std::filesystem::directory_iterator(path_)) {
      found[entry.path().filename()] = readTextFile(entry.path(), "result", 1e6);
    }
    return found == expected;
  }

 private:
  std::string path_;
};

TEUCHOS_UNIT_TEST(OutputFolder, OnlyACommitReplacesThePreviousResultAndThenAllOfIt) {
  const ScratchResult folder;
  folder.save({{"field", "1"}, {"mark", "1"}});
  folder.save({{"field", "2"}, {"mark", "2"}}, false);
  TEST_ASSERT(folder.holds({{"field", "1"}, {"mark", "1"}}));
  folder.save({{"mark", "3"}});
  TEST_ASSERT(folder.holds({{"mark", "3"}}));
}

TEUCHOS_UNIT_TEST(OutputFolder, AFailedWriteLeavesThePreviousResult) {
  const ScratchResult folder;
  folder.save({{"field", "1"}, {"mark", "1"}});
  // A limit on file size stands in for a full disk.
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit small = {100, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string error = Testing::errorFrom([&] {
    folder.save({{"field", std::string(200, 'x')}, {"mark", "2"}});
  });
  setrlimit(RLIMIT_FSIZE, &usual);
  std::signal(SIGXFSZ, handler);
  TEST_ASSERT(Testing::mentions(error, "/field\": File too large", out));
  TEST_ASSERT(folder.holds({{"field", "1"}, {"mark", "1"}}));
}

TEUCHOS_UNIT_TEST(Summary, AnyTextOrNumberGivesValidJson) {
  TEST_EQUALITY(jsonString("a\"b\\c\n"), R"("a\"b\\c\u000a")");
  TEST_EQUALITY(jsonString("\xC3\xA9\xF0\x9F\x99\x82"), "\"\xC3\xA9\xF0\x9F\x99\x82\"");
  TEST_EQUALITY(jsonString("\xE9t\xC0\x80\xC3"), R"("\ufffdt\ufffd\ufffd\ufffd")");
  TEST_EQUALITY(jsonNumber(0.1), "0.1");
  TEST_EQUALITY(jsonNumber(std::nan("")), "null");
  TEST_EQUALITY(jsonNumber(-HUGE_VAL), "null");
}

}  // namespace
}  // namespace HiSchur
