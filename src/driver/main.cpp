#include <Tpetra_Core.hpp>
#include <csignal>
#include <string>
#include <vector>

#include "driver/Program.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  // A closed pipe must not lose the result, and a limit on file size deserves a message.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  // Kokkos would answer --help itself.
  int nameOnly = 1;
  const Tpetra::ScopeGuard scope(&nameOnly, &argv);
  return HiSchur::runProgram(arguments, Tpetra::getDefaultComm());
}
