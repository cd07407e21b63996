#pragma once

/// \file
/// Agreement between ranks: on failures and on numbers.

#include <mpi.h>

#include <Teuchos_Comm.hpp>
#include <functional>
#include <string>
#include <vector>

namespace HiSchur {

/// Runs `work` and, if it throws on any rank, throws the lowest such rank's message as an Error on
/// all of them. `work` must not communicate after the point where it may throw on some ranks only.
void collectively(const Teuchos::Comm<int>& comm, const std::function<void()>& work);

/// The `text` of rank `root`, on all ranks.
std::string broadcastText(const Teuchos::Comm<int>& comm, int root, std::string text);

/// The MPI communicator inside `comm`; MPI_COMM_SELF for a serial one.
MPI_Comm rawComm(const Teuchos::Comm<int>& comm);

void sumOverRanks(const Teuchos::Comm<int>& comm, double* values, int count);
void sumOverRanks(const Teuchos::Comm<int>& comm, long double* values, int count);
double sumOverRanks(const Teuchos::Comm<int>& comm, double value);
void maxOverRanks(const Teuchos::Comm<int>& comm, double* values, int count);
double maxOverRanks(const Teuchos::Comm<int>& comm, double value);
inline double minOverRanks(const Teuchos::Comm<int>& comm, double value) {
  return -maxOverRanks(comm, -value);
}
/// The numbers of all ranks, one rank after the other.
std::vector<double> gatherOnAll(const Teuchos::Comm<int>& comm, const double* own,
                                std::size_t count);
/// For a list that holds `count` items of each rank in turn: where those of each rank start, and
/// then their total.
std::vector<long long> startsOfRanks(const Teuchos::Comm<int>& comm, long long count);

bool onAllRanks(const Teuchos::Comm<int>& comm, bool condition);

}  // namespace HiSchur
