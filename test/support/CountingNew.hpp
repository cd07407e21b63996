#pragma once

/// \file
/// Replaces the global operator new with one that counts; include it in one file of a program. That
/// covers Kokkos' views too, since each comes with a record made by new, and leaves out MPI's own
/// pools, which come from malloc.

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <new>

namespace HiSchur::Testing {

inline std::atomic<long> allocations{0};
inline std::atomic<long> liveAllocations{0};

inline void* countedAllocation(void* memory) {
  ++allocations;
  ++liveAllocations;
  return memory;
}

inline void countedRelease(void* memory) {
  if (memory != nullptr) --liveAllocations;
  std::free(memory);
}

}  // namespace HiSchur::Testing

// Out of line, or GCC pairs a caller's new with free() and warns of a mismatch.
// NOLINTBEGIN(misc-definitions-in-headers)
[[gnu::noinline]] void* operator new(std::size_t bytes) {
  void* memory = std::malloc(std::max<std::size_t>(bytes, 1));
  if (memory == nullptr) throw std::bad_alloc();
  return HiSchur::Testing::countedAllocation(memory);
}

[[gnu::noinline]] void* operator new(std::size_t bytes, std::align_val_t alignment) {
  const auto unit = static_cast<std::size_t>(alignment);
  void* memory = std::aligned_alloc(unit, (bytes / unit + 1) * unit);
  if (memory == nullptr) throw std::bad_alloc();
  return HiSchur::Testing::countedAllocation(memory);
}

// A sanitizer's own version of this one would not pair with the deletes below.
[[gnu::noinline]] void* operator new(std::size_t bytes, const std::nothrow_t&) noexcept {
  return HiSchur::Testing::countedAllocation(std::malloc(std::max<std::size_t>(bytes, 1)));
}

[[gnu::noinline]] void operator delete(void* memory) noexcept {
  HiSchur::Testing::countedRelease(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept {
  HiSchur::Testing::countedRelease(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t) noexcept {
  HiSchur::Testing::countedRelease(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t, std::align_val_t) noexcept {
  HiSchur::Testing::countedRelease(memory);
}
// NOLINTEND(misc-definitions-in-headers)
