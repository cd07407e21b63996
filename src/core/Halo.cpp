#include "core/Halo.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>

#include "core/Collective.hpp"
#include "core/Compatibility.hpp"
#include "core/Text.hpp"

namespace HiSchur {

Halo::Halo(const Map& owners, const std::vector<GlobalOrdinal>& wanted)
    : comm_(rawComm(*owners.getComm())), position_(wanted.size()) {
  const int count = size();
  const int ranks = owners.getComm()->getSize();
  std::vector<int> owner(count, -1);
  std::vector<LocalOrdinal> row(count);
  if (ranks > 1) {
    owners.getRemoteIndexList(Teuchos::arrayViewFromVector(wanted),
                              Teuchos::arrayViewFromVector(owner),
                              Teuchos::arrayViewFromVector(row));
  }
  collectively(*owners.getComm(), [&] {
    const auto missing = std::find(owner.begin(), owner.end(), -1);
    if (missing == owner.end()) return;
    fail("A matrix has an entry in column ", wanted[missing - owner.begin()],
         ", which is none of its rows. The K_i must be square, with rows and columns numbered "
         "alike.");
  });
  if (ranks == 1) return;

  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return std::tie(owner[a], row[a]) < std::tie(owner[b], row[b]); });
  const std::vector<long long> firstRow = startsOfRanks(*owners.getComm(), localSize(owners));

  std::vector<int> requested;
  std::vector<int> receiving(ranks, 0);
  for (const int i : order) {
    position_[i] = static_cast<int>(requested.size());
    requested.push_back(row[i]);
    contiguousIndex_.push_back(firstRow[owner[i]] + row[i]);
    ++receiving[owner[i]];
  }
  std::vector<int> sending(ranks);
  MPI_Alltoall(receiving.data(), 1, MPI_INT, sending.data(), 1, MPI_INT, comm_);

  const auto listNeighbours = [&](const std::vector<int>& counts, std::vector<Neighbour>& list) {
    std::vector<int> first(ranks + 1, 0);
    std::partial_sum(counts.begin(), counts.end(), first.begin() + 1);
    for (int rank = 0; rank < ranks; ++rank) {
      if (counts[rank] > 0) list.push_back({rank, first[rank], counts[rank]});
    }
    return first;
  };
  const std::vector<int> receivedFirst = listNeighbours(receiving, sources_);
  const std::vector<int> sentFirst = listNeighbours(sending, targets_);
  sentRows_.resize(sentFirst.back());
  MPI_Alltoallv(requested.data(), receiving.data(), receivedFirst.data(), MPI_INT, sentRows_.data(),
                sending.data(), sentFirst.data(), MPI_INT, comm_);
  requests_.resize(sources_.size() + targets_.size());
}

std::vector<int> Halo::packSentRows(int rows) {
  std::vector<int> place(rows, -1);
  int packed = 0;
  for (int& row : sentRows_) {
    if (place[row] < 0) place[row] = packed++;
    row = place[row];
  }
  return place;
}

void Halo::start(const void* owned, std::size_t strideBytes, std::size_t rowBytes, void* ghosts,
                 int slices, std::size_t pitchBytes) const {
  if (requests_.empty()) return;
  constexpr int tag = 18515;
  destination_ = {static_cast<char*>(ghosts), rowBytes, slices, pitchBytes};
  const std::size_t whole = rowBytes * slices;
  // A row is a whole number of floats. Counting in floats keeps the size of a large message within
  // an int.
  const auto words = [&](const Neighbour& n) { return static_cast<int>(n.count * whole / 4); };
  char* received = slices > 1 ? receiveBuffer_.reserve<char>(size() * whole) : destination_.ghosts;
  MPI_Request* request = requests_.data();
  for (const Neighbour& source : sources_) {
    MPI_Irecv(received + source.first * whole, words(source), MPI_UINT32_T, source.rank, tag, comm_,
              request++);
  }
  char* packed = sendBuffer_.reserve<char>(sentRows_.size() * whole);
  for (const Neighbour& target : targets_) {
    for (int i = target.first; i < target.first + target.count; ++i) {
      const char* row = static_cast<const char*>(owned) + sentRows_[i] * strideBytes;
      for (int s = 0; s < slices; ++s)
        std::memcpy(packed + i * whole + s * rowBytes, row + s * pitchBytes, rowBytes);
    }
    MPI_Isend(packed + target.first * whole, words(target), MPI_UINT32_T, target.rank, tag, comm_,
              request++);
  }
}

void Halo::finish() const {
  if (requests_.empty()) return;
  MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
  const Destination to = destination_;
  const char* from = receiveBuffer_.data<char>();
  for (int g = 0; to.slices > 1 && g < size(); ++g) {
    for (int s = 0; s < to.slices; ++s, from += to.rowBytes)
      std::memcpy(to.ghosts + s * to.pitchBytes + g * to.rowBytes, from, to.rowBytes);
  }
}

}  // namespace HiSchur
