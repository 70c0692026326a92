// A file's text, in blocks of whole lines.
#pragma once

#include <exception>
#include <functional>
#include <optional>

#include "harness/input/source.hpp"
#include "kernels/base/buffer.hpp"

namespace hombound {

struct Progress;

struct LineError {
  std::size_t line;  // counted from 1
  std::string cause;
};

// Small enough that a piece and what is made of it stay in one core's cache.
inline constexpr std::size_t kPieceBytes = std::size_t{96} << 10;

// The first block is the same at any thread count, so that what is concluded from it is too.
// Methods throw LineError and SourceError; guarded() turns both into InputError.
class TextStream {
 public:
  TextStream(std::unique_ptr<Source> file, std::string name, const std::string& member,
             Progress* progress = nullptr);

  void guarded(const std::function<void()>& body);

  // The start of the file, even if its first line is too long. Only before anything is skipped.
  std::string_view opening();
  // The lines at hand, with their ends. Empty at the end of the file. The text lasts until
  // another call finds it used up. At least 16 bytes after it can be read.
  std::string_view text();
  // Whether the file ends with the text at hand.
  [[nodiscard]] bool complete() const { return ended_; }
  // `idle` of the bytes were blank lines and comments.
  void skip(std::size_t bytes, std::size_t lines, std::size_t idle = 0);
  // The text at hand is only the start of a row, so the next call of text() must add to it.
  void want_more() { starved_ = true; }
  // Reads the next block, if other threads are there to parse this one meanwhile.
  void read_ahead();

  // Without its end and the blanks around it.
  std::optional<std::string_view> next_line();
  // The next one that is neither blank nor a comment.
  std::optional<std::string_view> next_filled_line();
  // For the formats that give a line to each vertex, however many neighbours it has.
  void allow_long_lines();

  // How many were skipped or taken, which is the number of the last one.
  [[nodiscard]] std::size_t lines() const { return lines_; }
  // Of the stored file, up to the end of the text at hand. 0 if its size is not known.
  [[nodiscard]] double share_read() const { return share_read_; }

 private:
  void load();
  std::size_t fill(char* out, std::size_t size);

  std::string name_;
  const Source* file_;  // the lowest layer of `source_`
  std::unique_ptr<Source> source_;
  Progress* progress_;
  std::size_t block_bytes_;
  std::size_t longest_line_;

  Buffer<char> block_;
  std::size_t begin_ = 0;   // of the text at hand
  std::size_t whole_ = 0;   // its end
  std::size_t filled_ = 0;  // the end of the part of a line after it
  Buffer<char> ahead_;
  std::optional<std::size_t> ahead_size_;
  std::exception_ptr ahead_error_;

  bool ended_ = false;
  bool starved_ = false;
  std::size_t lines_ = 0;
  std::uint64_t skipped_ = 0;
  std::uint64_t idle_ = 0;
  double share_read_ = 0;
};

}  // namespace hombound
