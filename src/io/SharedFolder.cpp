#include "io/SharedFolder.hpp"

#include "core/Collective.hpp"
#include "core/HostData.hpp"
#include "core/Text.hpp"

namespace HiSchur {

SharedFolder::SharedFolder(const Comm& comm,
                           const std::function<std::unique_ptr<OutputFolder>()>& open)
    : comm_(comm) {
  collectively(comm, [&] {
    if (comm.getRank() == 0) folder_ = open();
  });
}

void SharedFolder::startFile(const std::string& name, const std::string& text) {
  if (folder_) folder_->startFile(name);
  write(text);
}

void SharedFolder::write(const std::string& text) {
  if (folder_) folder_->write(text);
}

void SharedFolder::writeItems(std::size_t count,
                              const std::function<void(std::size_t, std::string&)>& append) {
  constexpr int tag = 1;
  constexpr std::size_t pieceSize = 1 << 20;
  MPI_Comm comm = rawComm(comm_);
  std::string piece;
  std::size_t item = 0;
  // An empty piece ends a rank's turn.
  do {
    piece.clear();
    while (item < count && piece.size() < pieceSize) append(item++, piece);
    write(piece);
    // Synchronous, so that unread pieces do not pile up on rank 0.
    if (!folder_) MPI_Ssend(piece.data(), static_cast<int>(piece.size()), MPI_CHAR, 0, tag, comm);
  } while (!piece.empty());

  for (int rank = 1; folder_ && rank < comm_.getSize();) {
    MPI_Status status;
    int size = 0;
    MPI_Probe(rank, tag, comm, &status);
    MPI_Get_count(&status, MPI_CHAR, &size);
    piece.resize(size);
    MPI_Recv(piece.data(), size, MPI_CHAR, rank, tag, comm, MPI_STATUS_IGNORE);
    write(piece);
    if (size == 0) ++rank;
  }
}

void SharedFolder::writeArray(const std::string& name, const MultiVector& array,
                              const std::string& comment) {
  startFile(name, concat("%%MatrixMarket matrix array real general\n", comment,
                         array.getGlobalLength(), " ", array.getNumVectors(), "\n"));
  for (std::size_t j = 0; j < array.getNumVectors(); ++j) {
    const double* values = readColumn(array, j);
    writeItems(array.getLocalLength(), [&](std::size_t r, std::string& text) {
      appendExact(text, values[r]);
      text += '\n';
    });
  }
}

void SharedFolder::commit() {
  collectively(comm_, [&] {
    if (folder_) folder_->commit();
  });
}

}  // namespace HiSchur
