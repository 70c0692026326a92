// A zeroed, 64-byte aligned array. Large ones sit on huge pages where the system offers them:
// on graphs of a million edges, page faults otherwise cost as much as a counting pass.
#pragma once

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace hombound {

// Bytes past the end that vector code may read.
inline constexpr std::size_t kBufferPadding = 64;

void* allocate_zeroed(std::size_t bytes);
void release_zeroed(void* memory, std::size_t bytes) noexcept;

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(std::size_t size)
      : data_(static_cast<T*>(allocate_zeroed(size * sizeof(T) + kBufferPadding))), size_(size) {}
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  Buffer(Buffer&& other) noexcept { *this = std::move(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() { release_zeroed(data_, size_ * sizeof(T) + kBufferPadding); }

  // For scratch space: growing discards the contents.
  T* at_least(std::size_t size) {
    if (size > size_) *this = Buffer(size > 2 * size_ ? size : 2 * size_);
    return data_;
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  [[nodiscard]] std::span<T> span() { return {data_, size_}; }
  [[nodiscard]] std::span<const T> span() const { return {data_, size_}; }
  T& operator[](std::size_t index) { return data_[index]; }
  const T& operator[](std::size_t index) const { return data_[index]; }

 private:
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace hombound
