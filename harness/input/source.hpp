// A stream of bytes, and the layers that turn a user's file into UTF-8 text.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace hombound {

// A fault in the bytes below the text. The reader adds the file's name and the line reached.
struct SourceError {
  std::string cause;
};

class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  // Returns less than `size` only at the end. Throws SourceError.
  virtual std::size_t read(char* out, std::size_t size) = 0;
  // Called when the text made no sense, to throw a deeper cause if there is one.
  virtual void diagnose() {}

  struct Extent {
    std::uint64_t done = 0;
    std::uint64_t total = 0;  // 0 if it is not known
  };
  // Only a file knows it, not the layers above one.
  [[nodiscard]] virtual Extent extent() const { return {}; }
};

// "-" is standard input.
std::unique_ptr<Source> open_file(const std::string& path);
std::unique_ptr<Source> open_bytes(std::string bytes);

// Removes compression, archives and wide encodings, going by the content and not by the name.
// `member` is a file's name within an archive; it may be empty if there is only one.
std::unique_ptr<Source> open_text(std::unique_ptr<Source> source, const std::string& member);

// Text in a legacy code page, taken as Windows-1252.
std::string legacy_to_utf8(std::string_view text);

enum class Packing : unsigned char { kBzip2, kZstd, kXz, kTar, kZip };

// In the archive module. Takes ownership of `inner`.
extern "C" Source* hombound_open_archive(Source* inner, Packing packing, const char* member);

}  // namespace hombound
