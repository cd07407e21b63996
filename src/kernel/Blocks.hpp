#pragma once

#include <cstddef>
#include <type_traits>

namespace HiSchur {

/// Some consecutive blocks of a stochastic vector: block j of spatial row r is
/// data[r * stride + j].
template <class T>
struct BlocksOf {
  T* data = nullptr;
  std::size_t stride = 0;

  /// The same rows, from block `first` on.
  BlocksOf from(int first) const { return {data != nullptr ? data + first : nullptr, stride}; }
  T* row(std::size_t r) const { return data + r * stride; }
  operator BlocksOf<const T>() const { return {data, stride}; }
};

using Blocks = BlocksOf<double>;
using ConstBlocks = BlocksOf<const double>;
using Singles = BlocksOf<float>;
using ConstSingles = BlocksOf<const float>;

/// The input of a function whose precision T is taken from its output.
template <class T>
using InputOf = BlocksOf<std::add_const_t<T>>;

}  // namespace HiSchur
