#include "core/Collective.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <new>
#include <numeric>

#include "HiSchur_Error.hpp"

namespace HiSchur {

void collectively(const Teuchos::Comm<int>& comm, const std::function<void()>& work) {
  std::string message;
  int failedRank = comm.getRank();
  try {
    work();
    failedRank = comm.getSize();
  } catch (const std::bad_alloc&) {
    message = "Out of memory. Use more ranks, a coarser mesh or a smaller basis.";
  } catch (const std::exception& error) {
    message = error.what();
  } catch (...) {
    message = "The application's code threw something that is no std::exception.";
  }
  int first = failedRank;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MIN, 1, &failedRank, &first);
  if (first == comm.getSize()) return;
  throw Error(broadcastText(comm, first, std::move(message)));
}

std::string broadcastText(const Teuchos::Comm<int>& comm, int root, std::string text) {
  int length = static_cast<int>(text.size());
  Teuchos::broadcast(comm, root, 1, &length);
  text.resize(length);
  Teuchos::broadcast(comm, root, length, text.data());
  return text;
}

MPI_Comm rawComm(const Teuchos::Comm<int>& comm) {
  const auto* mpi = dynamic_cast<const Teuchos::MpiComm<int>*>(&comm);
  return mpi != nullptr ? (*mpi->getRawMpiComm())() : MPI_COMM_SELF;
}

void sumOverRanks(const Teuchos::Comm<int>& comm, double* values, int count) {
  if (comm.getSize() == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, rawComm(comm));
}

void sumOverRanks(const Teuchos::Comm<int>& comm, long double* values, int count) {
  if (comm.getSize() == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_LONG_DOUBLE, MPI_SUM, rawComm(comm));
}

double sumOverRanks(const Teuchos::Comm<int>& comm, double value) {
  sumOverRanks(comm, &value, 1);
  return value;
}

void maxOverRanks(const Teuchos::Comm<int>& comm, double* values, int count) {
  if (comm.getSize() == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_MAX, rawComm(comm));
}

double maxOverRanks(const Teuchos::Comm<int>& comm, double value) {
  maxOverRanks(comm, &value, 1);
  return value;
}

std::vector<long long> startsOfRanks(const Teuchos::Comm<int>& comm, long long count) {
  std::vector<long long> starts(comm.getSize() + 1, 0);
  Teuchos::gatherAll(comm, 1, &count, comm.getSize(), &starts[1]);
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  return starts;
}

std::vector<double> gatherOnAll(const Teuchos::Comm<int>& comm, const double* own,
                                std::size_t count) {
  if (comm.getSize() == 1) return {own, own + count};
  const std::vector<long long> first = startsOfRanks(comm, static_cast<long long>(count));
  const std::vector<int> starts(first.begin(), first.end());
  std::vector<int> counts(starts.size());
  std::adjacent_difference(starts.begin(), starts.end(), counts.begin());
  std::vector<double> all(starts.back());
  MPI_Allgatherv(own, static_cast<int>(count), MPI_DOUBLE, all.data(), &counts[1], starts.data(),
                 MPI_DOUBLE, rawComm(comm));
  return all;
}

bool onAllRanks(const Teuchos::Comm<int>& comm, bool condition) {
  return maxOverRanks(comm, condition ? 0.0 : 1.0) == 0.0;
}

}  // namespace HiSchur
