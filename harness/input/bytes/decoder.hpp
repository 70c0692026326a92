// The loop around a streaming decompressor. A file may hold several streams, and nothing but zeros
// may follow the last: whatever else comes there is a later stream that was damaged.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "harness/input/source.hpp"

namespace hombound {

class Decoder : public Source {
 public:
  Decoder(std::unique_ptr<Source> inner, std::string name)
      : inner_(std::move(inner)), name_(std::move(name)) {}

  std::size_t read(char* out, std::size_t size) final {
    std::span<char> room(out, size);
    while (!room.empty()) {
      if (between_streams_ && !find_stream()) break;
      if (input_.empty()) refill();
      const std::size_t before = input_.size() + room.size();
      between_streams_ = decode(input_, room);
      if (!between_streams_ && input_.size() + room.size() == before) fail("truncated");
    }
    return size - room.size();
  }
  void diagnose() final { inner_->diagnose(); }

 protected:
  virtual void start_stream() = 0;
  // Shortens both spans by what it has used of them. True at the end of a stream.
  virtual bool decode(std::span<char>& input, std::span<char>& room) = 0;
  [[noreturn]] void fail(const std::string& state) const {
    throw SourceError{"the " + name_ + " file is " + state};
  }

 private:
  static constexpr std::size_t kBufferBytes = std::size_t{128} << 10;

  void refill() {
    const std::size_t kept = input_.size();
    if (input_.data() != buffer_.data()) std::ranges::copy(input_, buffer_.begin());
    input_ = {buffer_.data(), kept + inner_->read(buffer_.data() + kept, kBufferBytes - kept)};
  }

  bool find_stream() {
    for (;;) {
      // ISA-L forgets a gzip header that it gets in two parts.
      if (input_.size() < kBufferBytes / 2) refill();
      if (input_.empty()) return false;
      if (input_[0] != '\0') break;
      input_ = {std::ranges::find_if(input_, [](char c) { return c != '\0'; }), input_.end()};
    }
    start_stream();
    return true;
  }

  std::unique_ptr<Source> inner_;
  std::string name_;
  std::vector<char> buffer_ = std::vector<char>(kBufferBytes);
  std::span<char> input_;
  bool between_streams_ = true;
};

}  // namespace hombound
