#pragma once

#include <mpi.h>

#include <cstring>
#include <numeric>
#include <vector>

#include "core/Collective.hpp"

namespace HiSchur {

/// Moves rows of fixed size between all ranks and rank 0, where they lie in the order of the ranks.
class RootGather {
 public:
  /// Collective.
  RootGather(const Teuchos::Comm<int>& comm, int rows)
      : comm_(rawComm(comm)),
        root_(comm.getRank() == 0),
        rows_(rows),
        counts_(comm.getSize(), rows),
        first_(comm.getSize() + 1, 0) {
    if (!isAlone()) MPI_Allgather(&rows, 1, MPI_INT, counts_.data(), 1, MPI_INT, comm_);
    std::partial_sum(counts_.begin(), counts_.end(), first_.begin() + 1);
  }

  bool isRoot() const { return root_; }
  bool isAlone() const { return counts_.size() == 1; }

  int ownRows() const { return rows_; }

  /// The number of all rows on rank 0; zero elsewhere.
  int gatheredRows() const { return root_ ? first_.back() : 0; }

  void gather(const void* mine, void* all, std::size_t rowBytes) const {
    if (isAlone()) return copy(mine, all, rowBytes);
    const Row row(rowBytes);
    MPI_Gatherv(mine, rows_, row.type, all, counts_.data(), first_.data(), row.type, 0, comm_);
  }

  void scatter(const void* all, void* mine, std::size_t rowBytes) const {
    if (isAlone()) return copy(all, mine, rowBytes);
    const Row row(rowBytes);
    MPI_Scatterv(all, counts_.data(), first_.data(), row.type, mine, rows_, row.type, 0, comm_);
  }

  template <class T>
  std::vector<T> gather(const std::vector<T>& mine) const {
    std::vector<T> all(gatheredRows());
    gather(mine.data(), all.data(), sizeof(T));
    return all;
  }

 private:
  struct Row {
    explicit Row(std::size_t bytes) {
      MPI_Type_contiguous(static_cast<int>(bytes), MPI_BYTE, &type);
      MPI_Type_commit(&type);
    }
    ~Row() { MPI_Type_free(&type); }
    MPI_Datatype type = MPI_DATATYPE_NULL;
  };

  void copy(const void* from, void* to, std::size_t rowBytes) const {
    if (rows_ > 0) std::memcpy(to, from, rows_ * rowBytes);
  }

  MPI_Comm comm_;
  bool root_;
  int rows_;
  std::vector<int> counts_;
  std::vector<int> first_;
};

}  // namespace HiSchur
