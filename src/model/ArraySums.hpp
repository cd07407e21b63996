#pragma once

#include <vector>

#include "core/Buffer.hpp"

namespace HiSchur {

/// sums[i] += weight(i, q) (a_q - a_0), for arrays a_0, a_1, ... that come one at a time. What is
/// the same in all of them adds an exact zero. The arrays wait in batches for one dense product.
class ArraySums {
 public:
  /// Sets `sums` to zero, and forgets a_0.
  void start(std::vector<double*> sums, std::size_t length);

  /// Where the next array goes.
  double* slot();
  /// Takes that array in. The weights of a_0 play no part.
  void add(const std::vector<double>& weights) { add(slot(), weights); }
  /// The same for an array that lies elsewhere.
  void add(const double* values, const std::vector<double>& weights);
  void flush();

  /// Flushes, and adds `factor` a_0 to sum number `constant`.
  void finish(int constant, double factor);

  /// After flush(): goes on with longer `sums` that hold the old ones, entry e at `places[e]`.
  void move(std::vector<double*> sums, std::size_t length, const std::vector<std::size_t>& places);

 private:
  int batch() const;

  std::vector<double*> sums_;
  std::size_t length_ = 0;
  bool started_ = false;
  std::vector<double> first_;
  Buffer waiting_;
  std::vector<std::vector<double>> weights_;
};

}  // namespace HiSchur
