// Whole files, written so that a crash never leaves half of one.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace hombound {

namespace fs = std::filesystem;

class FileDescriptor {
 public:
  explicit FileDescriptor(int number) : number_(number) {}
  FileDescriptor(const FileDescriptor&) = delete;
  FileDescriptor& operator=(const FileDescriptor&) = delete;
  ~FileDescriptor();
  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

// The first `limit` bytes, or nothing if the file cannot be read; errno then says why.
std::optional<std::string> read_file(const fs::path& path, std::size_t limit = SIZE_MAX);

// Temporary files have this prefix, so that those of a killed run can be recognised.
inline constexpr std::string_view kTemporaryPrefix = ".hombound-partial-";
void write_atomically(const fs::path& path, std::string_view contents);

// Held until it is destroyed or its process dies.
class FileLock {
 public:
  explicit FileLock(const fs::path& path);
  // False if another process holds the lock and `wait` is not set.
  bool acquire(bool wait);

 private:
  fs::path path_;
  FileDescriptor file_;
};

}  // namespace hombound
