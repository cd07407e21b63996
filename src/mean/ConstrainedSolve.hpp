#pragma once

#include <Teuchos_SerialDenseMatrix.hpp>
#include <functional>

#include "kernel/Blocks.hpp"
#include "mean/Elimination.hpp"

namespace HiSchur {

/// Turns an approximate inverse of Elimination::reduced into one of the whole matrix. The result
/// meets all constraints exactly. All calls are collective.
class ConstrainedSolve {
 public:
  /// Applies the approximate inverse of the reduced matrix to some blocks, in place.
  template <class T>
  using Inner = std::function<void(BlocksOf<T> u, int count)>;

  /// If `transposed`, this is the transposed inverse, and so must each Inner be. Throws an Error,
  /// which names the matrix by `what`, if the constraints of the border depend on each other.
  ConstrainedSolve(const Elimination& elimination, const Teuchos::RCP<const Map>& map,
                   bool transposed, const Inner<double>& inner, const std::string& what);

  /// Applies the inverse in place. T is double or float.
  template <class T>
  void solve(BlocksOf<T> u, int count, const Inner<T>& inner) const;

 private:
  /// u[row] += factor * values[slot], where the values are those of some rows of any rank.
  class RowUpdate {
   public:
    /// Takes those of `entries` whose row lies on this rank. Their columns name the values.
    RowUpdate(const std::vector<GlobalEntry>& entries, const Map& map);

    template <class T>
    void fetch(BlocksOf<T> u, int count) const;
    /// Updates the rows with the values that fetch() took last.
    template <class T>
    void add(BlocksOf<T> u, int count) const;

   private:
    struct Term {
      int row;
      int slot;
      double factor;
    };
    std::vector<Term> terms_;
    /// The slots begin with these rows of this rank, and go on with the ghosts of the halo.
    std::vector<int> own_;
    Halo halo_;
    mutable Buffer values_;
  };

  struct Step {
    /// Takes the loads of the pivots' rows from the other rows.
    RowUpdate forward;
    /// Together they solve the pivots' rows: from their loads, and from the other unknowns.
    RowUpdate fromLoads;
    RowUpdate fromUnknowns;
    /// The local rows and columns of the pivots. One that another rank owns is -1.
    std::vector<int> rows;
    std::vector<int> columns;
  };

  template <class T>
  void solveBordered(BlocksOf<T> u, int count, const Inner<T>& inner) const;

  Teuchos::RCP<const Map> map_;
  std::vector<Step> steps_;

  /// With the border [A B; C D] and the inner inverse M: the row of each of its unknowns on this
  /// rank, or -1; C with this rank's rows as columns; M B, row by row; and (D - C M B)^-1.
  std::vector<int> borderRows_;
  std::vector<GlobalEntry> C_;
  std::vector<double> MB_;
  Teuchos::SerialDenseMatrix<int, double> inverseComplement_;
  mutable std::vector<double> borderValues_;
};

}  // namespace HiSchur
