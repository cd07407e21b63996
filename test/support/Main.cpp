// The entry point of every unit test executable. A test fails if it fails on any rank.

#include <Teuchos_GlobalMPISession.hpp>
#include <Teuchos_UnitTestRepository.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  // The harness learns its rank from this session, so it must start MPI before Tpetra does.
  const Teuchos::GlobalMPISession session(&argc, &argv, nullptr);
  const Tpetra::ScopeGuard scope(&argc, &argv);
  Teuchos::UnitTestRepository::setGloballyReduceTestResult(true);
  return Teuchos::UnitTestRepository::runUnitTestsFromMain(argc, argv);
}
