#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <vector>

namespace HiSchur {

/// Asks the system to back a large, untouched array with huge pages. That makes its first touch
/// several times cheaper, and strided passes over it faster.
void adviseHugePages(void* data, std::size_t bytes);

/// Reserves room in an empty vector, and asks for huge pages there.
template <class T>
void reserveLarge(std::vector<T>& values, std::size_t count) {
  values.reserve(count);
  adviseHugePages(values.data(), count * sizeof(T));
}

/// Uninitialised memory, aligned for any vector, that grows on demand.
class Buffer {
 public:
  /// Room for `count` elements. The content is lost if the buffer has to grow.
  template <class T = double>
  T* reserve(std::size_t count) {
    if (count * sizeof(T) > bytes_ || !data_) allocate(count * sizeof(T));
    return data<T>();
  }

  template <class T = double>
  T* data() const {
    return static_cast<T*>(data_.get());
  }

 private:
  struct Free {
    void operator()(void* data) const { ::operator delete(data, alignment); }
    std::align_val_t alignment;
  };

  void allocate(std::size_t bytes);

  std::unique_ptr<void, Free> data_;
  std::size_t bytes_ = 0;
};

}  // namespace HiSchur
