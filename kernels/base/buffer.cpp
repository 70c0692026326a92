// Small buffers come from the heap, large ones get huge pages of their own, and those between
// share huge pages, which are returned when their last buffer is.
#include "kernels/base/buffer.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <cstring>
#include <mutex>
#include <new>

namespace hombound {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kShareFrom = std::size_t{16} << 10;
constexpr std::size_t kMapFrom = kHugePage / 4 * 3;
constexpr std::size_t kLine = 64;

std::size_t rounded_up(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

char* map_huge_pages(std::size_t bytes) {
  const std::size_t length = rounded_up(bytes, kHugePage);
  void* mapped =
      mmap(nullptr, length + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<std::uintptr_t>(mapped);
  const std::size_t lead = rounded_up(address, kHugePage) - address;
  char* aligned = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(aligned + length, kHugePage - lead);
#ifdef MADV_HUGEPAGE
  madvise(aligned, length, MADV_HUGEPAGE);
#endif
  return aligned;
}

// A page's first line counts its buffers, and one more while it is the page being filled.
class SharedPages {
 public:
  void* allocate(std::size_t bytes) {
    const std::lock_guard lock(mutex_);
    if (used_ + bytes > kHugePage) {
      char* fresh = map_huge_pages(kHugePage);
      if (page_ != nullptr) drop(page_);
      page_ = fresh;
      used_ = kLine;
      users(page_) = 1;
    }
    ++users(page_);
    return page_ + std::exchange(used_, used_ + rounded_up(bytes, kLine));
  }

  void release(void* memory) {
    const std::lock_guard lock(mutex_);
    drop(static_cast<char*>(memory) - reinterpret_cast<std::uintptr_t>(memory) % kHugePage);
  }

 private:
  static std::size_t& users(char* page) { return *reinterpret_cast<std::size_t*>(page); }
  static void drop(char* page) {
    if (--users(page) == 0) munmap(page, kHugePage);
  }

  std::mutex mutex_;
  char* page_ = nullptr;
  std::size_t used_ = kHugePage;
};

constinit SharedPages shared_pages;

}  // namespace

void* allocate_zeroed(std::size_t bytes) {
  if (bytes < kShareFrom)
    return std::memset(::operator new (bytes, std::align_val_t{kLine}), 0, bytes);
  return bytes < kMapFrom ? shared_pages.allocate(bytes) : map_huge_pages(bytes);
}

void release_zeroed(void* memory, std::size_t bytes) noexcept {
  if (bytes < kShareFrom) {
    ::operator delete (memory, std::align_val_t{kLine});
  } else if (bytes < kMapFrom) {
    shared_pages.release(memory);
  } else {
    munmap(memory, rounded_up(bytes, kHugePage));
  }
}

}  // namespace hombound
