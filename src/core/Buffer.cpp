#include "core/Buffer.hpp"

#include <sys/mman.h>

#include <new>

namespace HiSchur {
namespace {

constexpr std::size_t hugePageBytes = std::size_t{2} << 20;

}  // namespace

void adviseHugePages([[maybe_unused]] void* data, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (std::align(hugePageBytes, hugePageBytes, data, bytes) != nullptr) {
    madvise(data, bytes - bytes % hugePageBytes, MADV_HUGEPAGE);
  }
#endif
}

void Buffer::allocate(std::size_t bytes) {
  data_.reset();
  bytes_ = 0;
  const std::size_t alignment = bytes >= hugePageBytes ? hugePageBytes : 64;
  const std::size_t rounded = (bytes / alignment + 1) * alignment;
  data_.reset(std::aligned_alloc(alignment, rounded));
  if (!data_) throw std::bad_alloc();
  adviseHugePages(data_.get(), bytes);
  bytes_ = bytes;
}

}  // namespace HiSchur
