#include "kernels/base/buffer.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <cstring>
#include <new>

namespace hombound {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kMapFrom = kHugePage / 16;
constexpr std::align_val_t kAlignment{64};

std::size_t whole_pages(std::size_t bytes) {
  return (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

}  // namespace

void* allocate_zeroed(std::size_t bytes) {
  if (bytes < kMapFrom) return std::memset(::operator new(bytes, kAlignment), 0, bytes);
  const std::size_t length = whole_pages(bytes);
  void* mapped =
      mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = whole_pages(address) - address;
  char* aligned = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(aligned + length, kHugePage - lead);
#ifdef MADV_HUGEPAGE
  madvise(aligned, length, MADV_HUGEPAGE);
#endif
  return aligned;
}

void release_zeroed(void* memory, std::size_t bytes) noexcept {
  if (bytes < kMapFrom) {
    ::operator delete(memory, kAlignment);
  } else {
    munmap(memory, whole_pages(bytes));
  }
}

}  // namespace hombound
