#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cstring>

#include "harness/base/errors.hpp"
#include "harness/base/files.hpp"
#include "harness/input/source.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

class FileSource : public Source {
 public:
  explicit FileSource(const std::string& path)
      : file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    struct stat status {};
    if (file_.get() < 0 || fstat(file_.get(), &status) != 0) {
      throw InputError(path + ": cannot open the file: " + std::strerror(errno));
    }
    if (S_ISDIR(status.st_mode)) throw InputError(path + ": this is a directory, not a file");
    if (!S_ISREG(status.st_mode)) return;
    offset_ = lseek(file_.get(), 0, SEEK_CUR);
    extent_.total = static_cast<std::uint64_t>(std::max<off_t>(status.st_size - offset_, 0));
  }

  std::size_t read(char* out, std::size_t size) override {
    constexpr std::size_t kBytesPerTask = std::size_t{256} << 10;
    if (offset_ < 0) return counted(fill(out, size, -1));
    std::atomic<std::size_t> total = 0;
    parallel_ranges(size, kBytesPerTask, [&](std::size_t begin, std::size_t end) {
      total += fill(out + begin, end - begin, offset_ + static_cast<off_t>(begin));
    });
    offset_ += static_cast<off_t>(total);
    return counted(total);
  }
  [[nodiscard]] Extent extent() const override { return extent_; }

 private:
  std::size_t counted(std::size_t size) {
    extent_.done += size;
    return size;
  }

  std::size_t fill(char* out, std::size_t size, off_t offset) const {
    std::size_t done = 0;
    while (done < size) {
      const ssize_t got = offset < 0 ? ::read(file_.get(), out + done, size - done)
                                     : pread(file_.get(), out + done, size - done,
                                             offset + static_cast<off_t>(done));
      if (got == 0) break;
      if (got < 0 && errno != EINTR) {
        throw SourceError{std::string("cannot read the file: ") + std::strerror(errno)};
      }
      if (got > 0) done += static_cast<std::size_t>(got);
    }
    return done;
  }

  FileDescriptor file_;
  off_t offset_ = -1;  // negative for a pipe
  Extent extent_;
};

}  // namespace

std::unique_ptr<Source> open_file(const std::string& path) {
  return std::make_unique<FileSource>(path);
}

}  // namespace hombound
