#include "driver/Program.hpp"

#include <Trilinos_version.h>

#include <Teuchos_TimeMonitor.hpp>
#include <chrono>
#include <iostream>
#include <thread>

#include "HiSchur_config.h"
#include "core/Collective.hpp"
#include "core/Text.hpp"
#include "driver/Input.hpp"
#include "driver/Report.hpp"
#include "driver/Solution.hpp"
#include "driver/Statistics.hpp"
#include "io/ParameterFile.hpp"
#include "io/ResultFiles.hpp"
#include "problem/Export.hpp"

namespace HiSchur {
namespace {

constexpr int badInputStatus = 2;

int solveCommand(const CommandLine& line, const Teuchos::RCP<const Comm>& comm, Report& report) {
  const double start = MPI_Wtime();
  const Input input = readInput(line, *comm);
  OutputRequest request(input.output);
  if (!line.exportFolder.empty()) requireExportable(line.exportFolder, *comm);
  if (!line.outputFolder.empty()) requireWritable(line.outputFolder, *comm);
  Teuchos::ParameterList ofProblem = input.parameters;
  if (!line.exportFolder.empty())
    ofProblem.sublist("Random Field").set("Operator Form", "Expansion");
  const Problem problem = createProblem(ofProblem, comm, input.directory);
  const double inputSeconds = maxOverRanks(*comm, MPI_Wtime() - start);
  request.requireDimension(problem.basis->dimension());
  if (problem.variables && !request.point.empty())
    request.xi = problem.variables->xiOf(request.point);
  report.problem(problem);
  if (!line.exportFolder.empty()) {
    exportProblem(line.exportFolder, problem, input.parameters);
    report.exported(line.exportFolder);
    if (line.outputFolder.empty()) return 0;
  }

  Outcome outcome = solveProblem(problem, input.parameters, request.errorEstimate, report);
  outcome.inputSeconds = inputSeconds;
  report.outcome(outcome);
  const double solved = MPI_Wtime();
  outcome.statistics = computeStatistics(request, *outcome.basis, *outcome.coefficients);
  if (!problem.quantities.is_null())
    outcome.quantities =
        describeQuantities(request, *outcome.basis, *problem.quantities, *outcome.coefficients);
  outcome.sampling = request.sampling;
  outcome.statisticsSeconds = MPI_Wtime() - solved;
  report.statistics(outcome);
  if (!line.outputFolder.empty()) {
    writeResultFiles(line.outputFolder, outcome, {request.arrays, request.vtk});
  }
  report.files(line.outputFolder);
  if (input.showTimers) Teuchos::TimeMonitor::summarize(comm.ptr(), std::cout);
  return outcome.result.converged ? 0 : 1;
}

int runCommand(const CommandLine& line, const Teuchos::RCP<const Comm>& comm) {
  std::ostream silence(nullptr);
  std::ostream& out = comm->getRank() == 0 ? std::cout : silence;
  switch (line.action) {
    case CommandLine::Action::Solve: {
      Report report(out, comm->getRank() == 0 ? std::cerr : silence);
      return solveCommand(line, comm, report);
    }
    case CommandLine::Action::Help:
      out << helpText();
      break;
    case CommandLine::Action::Version:
      out << "hischur " << HISCHUR_VERSION << " (Trilinos " << TRILINOS_VERSION_STRING << ")\n";
      break;
    case CommandLine::Action::Defaults:
      out << documentedXml(validProgramParameters());
      break;
  }
  if (!onAllRanks(*comm, comm->getRank() != 0 || out.flush().good())) {
    fail("Cannot write to standard output. Is the disk full?");
  }
  return 0;
}

/// Prints `message` once if all ranks have failed, as they do for any Error. Should another package
/// throw on some ranks only, the rest may be waiting for those forever, so the job is aborted.
void announceFailure(const std::string& message, MPI_Comm failed, int rank) {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failed, &request);
  int everyone = 0;
  // Rank 0 gives up first, so that it alone prints if it is among the failed.
  const double deadline = MPI_Wtime() + (rank == 0 ? 20 : 25);
  while (everyone == 0 && MPI_Wtime() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    MPI_Test(&request, &everyone, MPI_STATUS_IGNORE);
  }
  if (rank == 0 || everyone == 0) std::cerr << "hischur: error: " + message + "\n";
  if (everyone == 0) MPI_Abort(failed, badInputStatus);
}

}  // namespace

int runProgram(const std::vector<std::string>& arguments, const Teuchos::RCP<const Comm>& comm) {
  const auto failed = comm->duplicate();
  std::string message;
  try {
    return runCommand(parseCommandLine(arguments), comm);
  } catch (const std::bad_alloc&) {
    message = "Out of memory. Use more machines, a coarser mesh or a smaller basis.";
  } catch (const std::exception& error) {
    message = error.what();
  }
  announceFailure(message, rawComm(*failed), comm->getRank());
  return badInputStatus;
}

}  // namespace HiSchur
