#include "harness/base/files.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <array>
#include <random>
#include <system_error>

namespace hombound {
namespace {

[[noreturn]] void fail(int code, const std::string& action, const fs::path& path) {
  throw std::system_error(code, std::generic_category(), "cannot " + action + " " + path.string());
}

bool write_all(int file, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

}  // namespace

FileDescriptor::~FileDescriptor() {
  const int saved = errno;
  if (number_ >= 0) close(number_);
  errno = saved;
}

std::optional<std::string> read_file(const fs::path& path, std::size_t limit) {
  const FileDescriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (file.get() < 0) return std::nullopt;
  std::string contents;
  std::array<char, 16384> block{};
  while (contents.size() < limit) {
    const ssize_t size =
        read(file.get(), block.data(), std::min(block.size(), limit - contents.size()));
    if (size < 0 && errno != EINTR) return std::nullopt;
    if (size == 0) break;
    if (size > 0) contents.append(block.data(), static_cast<std::size_t>(size));
  }
  return contents;
}

void write_atomically(const fs::path& path, std::string_view contents) {
  // Renaming over a device or a pipe would replace it.
  if (fs::exists(path) && !fs::is_regular_file(path)) {
    const FileDescriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (file.get() < 0 || !write_all(file.get(), contents)) fail(errno, "write", path);
    return;
  }
  // Process numbers repeat between the machines of a cluster.
  std::random_device random;
  const fs::path temporary =
      path.parent_path() /
      (std::string(kTemporaryPrefix) + std::to_string(random()) + std::to_string(random()));
  const FileDescriptor file(open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (file.get() < 0) fail(errno, "write", path);
  if (!write_all(file.get(), contents) || fsync(file.get()) != 0 ||
      rename(temporary.c_str(), path.c_str()) != 0) {
    const int code = errno;
    unlink(temporary.c_str());
    fail(code, "write", path);
  }
}

FileLock::FileLock(const fs::path& path)
    : path_(path), file_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (file_.get() < 0) fail(errno, "write", path);
}

bool FileLock::acquire(bool wait) {
  if (flock(file_.get(), wait ? LOCK_EX : LOCK_EX | LOCK_NB) == 0) return true;
  if (errno != EWOULDBLOCK) fail(errno, "lock", path_);
  return false;
}

}  // namespace hombound
