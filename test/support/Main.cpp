// The entry point of every unit test executable. A test fails if it fails on any rank.

#include <Teuchos_GlobalMPISession.hpp>
#include <Teuchos_UnitTestRepository.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>
#include <list>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

// Open MPI's launcher library loses a few bytes in a thread of its own.
extern "C" const char* __lsan_default_suppressions() { return "leak:libpmix"; }
#endif

#include "core/Text.hpp"
#include "support/Conditional.hpp"

namespace {

// Open MPI loses memory as it starts and ends, so LeakSanitizer looks only at what lies between.
#ifdef __SANITIZE_ADDRESS__
void ignoreLeaks() { __lsan_disable(); }
void watchLeaks() { __lsan_enable(); }
void checkLeaks() { __lsan_do_leak_check(); }
#else
void ignoreLeaks() {}
void watchLeaks() {}
void checkLeaks() {}
#endif

class AdmittedTest : public Teuchos::UnitTestBase {
 public:
  explicit AdmittedTest(const HiSchur::Testing::ConditionalTest& test)
      : UnitTestBase(test.group, std::string(test.name)), test_(test) {}
  std::string unitTestFile() const override { return test_.file; }
  long unitTestFileLineNumber() const override { return test_.line; }

 private:
  void runUnitTestImpl(Teuchos::FancyOStream& out, bool& success) const override {
    test_.run(out, success);
  }

  HiSchur::Testing::ConditionalTest test_;
};

}  // namespace

int main(int argc, char** argv) {
  ignoreLeaks();
  // The harness learns its rank from this session, so it must start MPI before Tpetra does.
  const Teuchos::GlobalMPISession session(&argc, &argv, nullptr);
  const Tpetra::ScopeGuard scope(&argc, &argv);
  watchLeaks();
  Teuchos::UnitTestRepository::setGloballyReduceTestResult(true);
  std::list<AdmittedTest> admitted;
  std::string skipped;
  for (const auto& test : HiSchur::Testing::conditionalTests()) {
    if (test.canRun()) {
      admitted.emplace_back(test);
    } else {
      skipped += HiSchur::concat("[Skipped] ", test.group, "_", test.name, ", which needs ",
                                 test.condition, "\n");
    }
  }
  const int status = Teuchos::UnitTestRepository::runUnitTestsFromMain(argc, argv);
  if (Teuchos::GlobalMPISession::getRank() == 0) std::cout << skipped << std::flush;
  checkLeaks();
  return status;
}
