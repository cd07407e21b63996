#pragma once

#include <mpi.h>

#include <vector>

#include "HiSchur_Types.hpp"
#include "core/Buffer.hpp"

namespace HiSchur {

/// Fetches rows of a row-major array from the ranks that own them: one message per neighbour.
/// Tpetra::Import does this for column-major doubles only, and allocates as it goes.
class Halo {
 public:
  Halo() = default;

  /// Collective. `wanted` holds entries of `owners` that lie on other ranks, each once.
  Halo(const Map& owners, const std::vector<GlobalOrdinal>& wanted);

  int size() const { return static_cast<int>(position_.size()); }

  /// Where wanted[i] lies among the ghost rows.
  int position(std::size_t i) const { return position_[i]; }

  /// The index of a ghost row when all rows are numbered from zero, rank by rank.
  GlobalOrdinal contiguousIndex(int ghost) const { return contiguousIndex_[ghost]; }

  /// From now on, the array given to start() holds only the rows that are sent. Returns the place
  /// in that array of each of the `rows` owned rows, or -1 for a row that is not sent.
  std::vector<int> packSentRows(int rows);

  /// Starts to fill `ghosts` with rows of `rowBytes`, taken from `owned` at steps of `strideBytes`.
  /// Both arrays may come in `slices` that lie `pitchBytes` apart, and share the messages.
  void start(const void* owned, std::size_t strideBytes, std::size_t rowBytes, void* ghosts,
             int slices = 1, std::size_t pitchBytes = 0) const;
  void finish() const;

  /// Calls start() and finish() for an array whose ghost rows follow its own rows. Each row has
  /// `width` doubles.
  void fill(std::vector<double>& rows, std::size_t width = 1) const {
    const std::size_t bytes = width * sizeof(double);
    start(rows.data(), bytes, bytes, rows.data() + (rows.size() - size() * width));
    finish();
  }

 private:
  struct Neighbour {
    int rank;
    int first;
    int count;
  };

  /// Where finish() is to put what has arrived in slices.
  struct Destination {
    char* ghosts;
    std::size_t rowBytes;
    int slices;
    std::size_t pitchBytes;
  };

  MPI_Comm comm_ = MPI_COMM_SELF;
  std::vector<int> position_;
  std::vector<GlobalOrdinal> contiguousIndex_;
  std::vector<Neighbour> sources_;
  std::vector<Neighbour> targets_;
  std::vector<int> sentRows_;
  mutable Buffer sendBuffer_;
  mutable Buffer receiveBuffer_;
  mutable Destination destination_ = {};
  mutable std::vector<MPI_Request> requests_;
};

}  // namespace HiSchur
