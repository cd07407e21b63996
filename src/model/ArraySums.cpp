#include "model/ArraySums.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "core/Threads.hpp"
#include "kernel/Kernels.hpp"

namespace HiSchur {

/// The number of arrays that wait together. A long batch saves passes over the sums, but should not
/// take more memory than they do.
int ArraySums::batch() const { return std::clamp(static_cast<int>(sums_.size()) / 2, 4, 64); }

void ArraySums::start(std::vector<double*> sums, std::size_t length) {
  sums_ = std::move(sums);
  length_ = length;
  started_ = false;
  weights_.clear();
  for (double* sum : sums_) std::fill_n(sum, length, 0.0);
}

double* ArraySums::slot() {
  return waiting_.reserve(batch() * length_) + weights_.size() * length_;
}

void ArraySums::add(const double* values, const std::vector<double>& weights) {
  if (!std::exchange(started_, true)) return first_.assign(values, values + length_);
  std::transform(values, values + length_, first_.begin(), slot(), std::minus<>());
  weights_.push_back(weights);
  if (static_cast<int>(weights_.size()) == batch()) flush();
}

void ArraySums::flush() {
  const std::size_t count = weights_.size();
  std::vector<const double*> arrays(count);
  for (std::size_t q = 0; q < count; ++q) arrays[q] = waiting_.data() + q * length_;
  std::vector<double*> reached;
  std::vector<double> factors;
  for (std::size_t i = 0; i < sums_.size(); ++i) {
    if (std::all_of(weights_.begin(), weights_.end(), [&](const auto& w) { return w[i] == 0; }))
      continue;
    reached.push_back(sums_[i]);
    for (const std::vector<double>& w : weights_) factors.push_back(w[i]);
  }
  forShares(std::size_t{0}, length_, [&](std::size_t first, std::size_t last, int /*thread*/) {
    kernels().denseProduct({factors.data(), count, 1, arrays.data(), reached.data(),
                            static_cast<int>(reached.size()), static_cast<int>(count), first, last,
                            true});
  });
  weights_.clear();
}

void ArraySums::finish(int constant, double factor) {
  flush();
  for (std::size_t e = 0; e < length_; ++e) sums_[constant][e] += factor * first_[e];
}

void ArraySums::move(std::vector<double*> sums, std::size_t length,
                     const std::vector<std::size_t>& places) {
  sums_ = std::move(sums);
  length_ = length;
  std::vector<double> first(length, 0.0);
  for (std::size_t e = 0; started_ && e < places.size(); ++e) first[places[e]] = first_[e];
  first_ = std::move(first);
}

}  // namespace HiSchur
