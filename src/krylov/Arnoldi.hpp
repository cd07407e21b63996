#pragma once

#include <vector>

#include "HiSchur_Types.hpp"

namespace HiSchur {

/// The basis and the least-squares problem of one cycle of GMRES, on plain arrays of `length`
/// numbers of the precision T. The caller owns the arrays. All calls are collective.
///
/// A new vector takes two passes over the basis: one for its inner products, and one that subtracts
/// them and measures what is left. Only if that is too much does a third follow. No pass merely
/// normalises: each vector keeps about the norm of the first.
template <class T>
class Arnoldi {
 public:
  Arnoldi(const Comm& comm, std::size_t length) : comm_(comm), length_(length) {}

  /// From the residual r, whose norm is `norm`.
  void start(T* r, double norm);

  int steps() const { return static_cast<int>(basis_.size()) - 1; }

  /// Turns w = A M (the latest vector) into the next one. Returns the new residual norm, or NaN and
  /// changes nothing if w is not finite.
  double extend(T* w);

  /// Whether the latest w lay in the span of the others, so that no step can follow.
  bool isExhausted() const { return norms_.back() == 0; }

  /// The correction is M times the sum of these multiples of the first steps() vectors.
  std::vector<double> weights() const;

  /// Starts anew from its own residual, which it puts in the first vector. Returns its norm.
  double restart();

 private:
  void pass(const std::vector<double>& weights, double keep, T* w, std::vector<double>& dots);
  double addColumn(std::vector<double> column);

  const Comm& comm_;
  std::size_t length_;
  std::vector<T*> basis_;
  std::vector<double> norms_;
  /// The columns of the Hessenberg matrix and the right-hand side, after Givens' rotations.
  std::vector<std::vector<double>> triangle_;
  std::vector<double> rotated_;
  std::vector<double> cosines_;
  std::vector<double> sines_;
};

/// x += sum of weights[k] vectors[k], on this rank's `length` entries.
template <class T>
void addCombination(const std::vector<T*>& vectors, const std::vector<double>& weights,
                    std::size_t length, double* x);

}  // namespace HiSchur
