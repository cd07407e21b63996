#include "core/Buffer.hpp"

#include <sys/mman.h>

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
  const std::align_val_t alignment{bytes >= hugePageBytes ? hugePageBytes : 64};
  data_ = {::operator new(bytes + 64, alignment), Free{alignment}};
  adviseHugePages(data_.get(), bytes);
  bytes_ = bytes;
}

}  // namespace HiSchur
