// The entry point of every unit test executable. A test fails if it fails on any rank.

#include <Teuchos_GlobalMPISession.hpp>
#include <Teuchos_UnitTestRepository.hpp>
#include <Tpetra_Core.hpp>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

// Open MPI's launcher library loses a few bytes in a thread of its own.
extern "C" const char* __lsan_default_suppressions() { return "leak:libpmix"; }
#endif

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

}  // namespace

int main(int argc, char** argv) {
  ignoreLeaks();
  // The harness learns its rank from this session, so it must start MPI before Tpetra does.
  const Teuchos::GlobalMPISession session(&argc, &argv, nullptr);
  const Tpetra::ScopeGuard scope(&argc, &argv);
  watchLeaks();
  Teuchos::UnitTestRepository::setGloballyReduceTestResult(true);
  const int status = Teuchos::UnitTestRepository::runUnitTestsFromMain(argc, argv);
  checkLeaks();
  return status;
}
