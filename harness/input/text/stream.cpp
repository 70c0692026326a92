#include "harness/input/text/stream.hpp"

#include <algorithm>
#include <cstring>

#include "harness/base/errors.hpp"
#include "harness/input/fields.hpp"
#include "hombound/execution.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

constexpr std::size_t kFirstBlockBytes = std::size_t{512} << 10;
// Room before a block that is read ahead, for the line that the block before it left unfinished.
constexpr std::size_t kMarginBytes = std::size_t{16} << 10;
constexpr std::size_t kMaxListBytes = std::size_t{256} << 20;
// A small compressed file can hold gigabytes of nothing.
constexpr std::uint64_t kMaxIdleBytes = std::uint64_t{128} << 20;
constexpr std::uint64_t kIdlePerUsefulByte = 16;

}  // namespace

TextStream::TextStream(std::unique_ptr<Source> file, std::string name, const std::string& member,
                       Progress* progress)
    : name_(std::move(name)),
      file_(file.get()),
      progress_(progress),
      block_bytes_(4 * kPieceBytes * std::min<std::size_t>(worker_count(), 256)),
      longest_line_(kMaxLineBytes) {
  if (progress_ != nullptr) progress_->total += file_->extent().total;
  guarded([&] { source_ = open_text(std::move(file), member); });
  if (progress_ != nullptr) progress_->done += file_->extent().done;
}

void TextStream::guarded(const std::function<void()>& body) {
  try {
    try {
      body();
    } catch (const LineError& error) {
      source_->diagnose();
      throw InputError(name_, std::max<std::size_t>(error.line, 1), error.cause);
    }
  } catch (const SourceError& error) {
    throw InputError(name_, lines_ + 1, error.cause);
  }
}

std::size_t TextStream::fill(char* out, std::size_t size) {
  const std::uint64_t before = file_->extent().done;
  const std::size_t got = source_->read(out, size);
  if (progress_ != nullptr) progress_->done += file_->extent().done - before;
  return got;
}

void TextStream::read_ahead() {
  if (ended_ || ahead_size_ || worker_count() == 1) return;
  ahead_size_ = 0;
  try {
    ahead_size_ =
        fill(ahead_.at_least(kMarginBytes + block_bytes_ + 1) + kMarginBytes, block_bytes_);
  } catch (...) {
    ahead_error_ = std::current_exception();  // a fault in the block at hand comes first
  }
}

void TextStream::load() {
  if (ahead_error_) std::rethrow_exception(ahead_error_);
  const std::size_t kept = filled_ - begin_;
  std::size_t wanted = block_bytes_;
  if (ahead_size_ && kept <= kMarginBytes) {
    std::copy_n(block_.data() + begin_, kept, ahead_.data() + kMarginBytes - kept);
    std::swap(block_, ahead_);
    begin_ = kMarginBytes - kept;
    filled_ = kMarginBytes + *ahead_size_;
  } else {
    if (!ahead_size_) wanted = block_.size() == 0 ? kFirstBlockBytes : std::max(wanted, kept);
    if (block_.size() <= kept + wanted) {
      Buffer<char> larger(kept + kMarginBytes + std::max(wanted, block_bytes_) + 1);
      std::copy_n(block_.data() + begin_, kept, larger.data());
      block_ = std::move(larger);
    } else {
      std::memmove(block_.data(), block_.data() + begin_, kept);
    }
    begin_ = 0;
    if (ahead_size_) std::copy_n(ahead_.data() + kMarginBytes, *ahead_size_, block_.data() + kept);
    filled_ = kept + (ahead_size_ ? *ahead_size_ : fill(block_.data() + kept, wanted));
  }
  ahead_size_.reset();
  ended_ = filled_ - begin_ < kept + wanted;
  const auto [done, total] = file_->extent();
  share_read_ = total == 0 ? 0 : static_cast<double>(done) / static_cast<double>(total);

  if (ended_) {
    if (filled_ > begin_ && block_[filled_ - 1] != '\n') block_[filled_++] = '\n';
    whole_ = filled_;
    return;
  }
  // A CR in the last byte may be half of a CRLF.
  const std::string_view text(block_.data() + begin_, filled_ - begin_);
  whole_ = begin_ + text.substr(0, text.size() - (text.back() == '\r')).find_last_of("\r\n") + 1;
}

std::string_view TextStream::opening() {
  if (block_.size() == 0) load();
  return {block_.data(), std::min<std::size_t>(filled_, 4096)};
}

std::string_view TextStream::text() {
  while (!ended_ && (std::exchange(starved_, false) || begin_ == whole_)) {
    const std::string_view rest(block_.data() + whole_, filled_ - whole_);
    if (begin_ == whole_ && rest.size() > longest_line_ + 1) {
      if (has_control_bytes(rest)) throw LineError{lines_ + 1, "this is binary data, not text"};
      throw LineError{lines_ + 1, "the line is longer than the limit of " +
                                      std::to_string(longest_line_ >> 20) +
                                      " MiB; a list has one row on each line"};
    }
    load();
  }
  return {block_.data() + begin_, whole_ - begin_};
}

void TextStream::skip(std::size_t bytes, std::size_t lines, std::size_t idle) {
  begin_ += bytes;
  lines_ += lines;
  skipped_ += bytes;
  idle_ += idle;
  if (idle_ > kMaxIdleBytes && idle_ > kIdlePerUsefulByte * (skipped_ - idle_)) {
    throw SourceError{"more than the limit of 128 MiB of blank lines and comments, with few rows"};
  }
}

std::optional<std::string_view> TextStream::next_line() {
  std::string_view rest = text();
  if (rest.empty()) return std::nullopt;
  const std::size_t before = rest.size();
  const std::string_view line = stripped(take_line(rest));
  const std::size_t bytes = before - rest.size();
  skip(bytes, 1, line.empty() || is_comment(line) ? bytes : 0);
  if (has_control_bytes(line)) throw LineError{lines_, "this is binary data, not text"};
  return line;
}

std::optional<std::string_view> TextStream::next_filled_line() {
  for (;;) {
    const std::optional<std::string_view> line = next_line();
    if (!line || !(line->empty() || is_comment(*line))) return line;
  }
}

void TextStream::allow_long_lines() { longest_line_ = kMaxListBytes; }

}  // namespace hombound
