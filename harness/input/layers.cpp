// Recognises and removes the layers around a text. gzip goes through zlib, which checks the CRC
// that libarchive's filter skips.
#include <iconv.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <vector>

#include "harness/base/installation.hpp"
#include "harness/input/source.hpp"

namespace hombound {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kInputBytes = std::size_t{128} << 10;

// Bytes that were looked at already, and then the rest.
class Prefixed : public Source {
 public:
  Prefixed(std::string head, std::unique_ptr<Source> rest)
      : head_(std::move(head)), rest_(std::move(rest)) {}

  std::size_t read(char* out, std::size_t size) override {
    const std::size_t done = head_.copy(out, size, position_);
    position_ += done;
    return done < size && rest_ ? done + rest_->read(out + done, size - done) : done;
  }
  void diagnose() override {
    if (rest_) rest_->diagnose();
  }

 private:
  std::string head_;
  std::size_t position_ = 0;
  std::unique_ptr<Source> rest_;
};

class Gzip : public Source {
 public:
  explicit Gzip(std::unique_ptr<Source> inner) : inner_(std::move(inner)) {
    if (inflateInit2(&stream_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&stream_); }

  std::size_t read(char* out, std::size_t size) override {
    stream_.next_out = reinterpret_cast<Bytef*>(out);
    stream_.avail_out = static_cast<uInt>(size);
    while (stream_.avail_out > 0) {
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<Bytef*>(input_.data());
        stream_.avail_in = static_cast<uInt>(inner_->read(input_.data(), input_.size()));
      }
      if (between_members_ && stream_.avail_in == 0) break;
      if (between_members_ && *stream_.next_in == 0) {  // padding
        ++stream_.next_in;
        --stream_.avail_in;
        continue;
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status == Z_BUF_ERROR) throw SourceError{"the gzip file is truncated"};
      if (status != Z_OK && status != Z_STREAM_END) throw SourceError{"the gzip file is corrupt"};
      between_members_ = status == Z_STREAM_END;
      if (between_members_) inflateReset(&stream_);
    }
    return size - stream_.avail_out;
  }
  void diagnose() override { inner_->diagnose(); }

 private:
  std::unique_ptr<Source> inner_;
  std::vector<char> input_ = std::vector<char>(kInputBytes);
  z_stream stream_{};
  bool between_members_ = false;
};

class Converter {
 public:
  explicit Converter(const char* encoding) : handle_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
      throw SourceError{std::string("this system cannot convert ") + encoding};
    }
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(handle_); }

  // Leaves an unfinished character in `input`. Returns nothing at an invalid one.
  std::optional<std::string> convert(std::string& input) {
    std::string output(3 * input.size(), '\0');
    char* from = input.data();
    char* to = output.data();
    std::size_t left = input.size();
    std::size_t room = output.size();
    if (iconv(handle_, &from, &left, &to, &room) == SIZE_MAX && errno != EINVAL)
      return std::nullopt;
    input.erase(0, input.size() - left);
    output.resize(output.size() - room);
    return output;
  }

 private:
  iconv_t handle_;
};

class Wide : public Source {
 public:
  Wide(std::unique_ptr<Source> inner, const char* encoding)
      : inner_(std::move(inner)), encoding_(encoding), converter_(encoding) {}

  std::size_t read(char* out, std::size_t size) override {
    while (text_.size() < size) {
      const std::size_t kept = input_.size();
      input_.resize(kept + kInputBytes);
      input_.resize(kept + inner_->read(input_.data() + kept, kInputBytes));
      if (input_.empty()) break;
      if (input_.size() == kept) throw SourceError{"the " + encoding_ + " text is truncated"};
      const std::optional<std::string> more = converter_.convert(input_);
      if (!more) throw SourceError{"this is binary data, or invalid " + encoding_ + " text"};
      text_ += *more;
    }
    const std::size_t done = text_.copy(out, size);
    text_.erase(0, done);
    return done;
  }
  void diagnose() override { inner_->diagnose(); }

 private:
  std::unique_ptr<Source> inner_;
  std::string encoding_;
  Converter converter_;
  std::string input_;
  std::string text_;
};

std::optional<Packing> packing_of(std::string_view head) {
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return Packing::kZip;
  if (head.size() > 265 && head.substr(257, 5) == "ustar" && head[99] == '\0') return Packing::kTar;
  const bool bzip2 = head.size() >= 10 && head.starts_with("BZh") &&
                     (head.substr(4, 6) == "1AY&SY" || head[4] == '\x17');
  if (bzip2 || head.starts_with("\xFD\x37zXZ") || head.starts_with("\x28\xB5\x2F\xFD") ||
      head.starts_with("\x50\x2A\x4D\x18")) {
    return Packing::kCompressed;
  }
  return std::nullopt;
}

const char* wide_encoding(std::string_view head) {
  if (head.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (head.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (head.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (head.starts_with("\xFE\xFF")) return "UTF-16BE";
  // Without a mark, separators and digits still leave zeros in every other byte.
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == '\0' ? 1 : 0;
  if (zeros[1] > head.size() / 8 && zeros[0] <= zeros[1] / 16) return "UTF-16LE";
  if (zeros[0] > head.size() / 8 && zeros[1] <= zeros[0] / 16) return "UTF-16BE";
  return nullptr;
}

}  // namespace

std::unique_ptr<Source> open_bytes(std::string bytes) {
  return std::make_unique<Prefixed>(std::move(bytes), nullptr);
}

std::unique_ptr<Source> open_text(std::unique_ptr<Source> source, const std::string& member) {
  constexpr int kMostLayers = 5;
  for (int layer = 0; layer < kMostLayers; ++layer) {
    std::string head(512, '\0');
    head.resize(source->read(head.data(), head.size()));
    source = std::make_unique<Prefixed>(head, std::move(source));
    if (head.starts_with("\x1F\x8B")) {
      source = std::make_unique<Gzip>(std::move(source));
    } else if (const std::optional<Packing> packing = packing_of(head)) {
      const auto open = HOMBOUND_FROM_MODULE("archive", hombound_open_archive);
      source = std::unique_ptr<Source>(open(source.release(), *packing, member.c_str()));
    } else if (const char* encoding = wide_encoding(head)) {
      return std::make_unique<Wide>(std::move(source), encoding);
    } else {
      return source;
    }
  }
  throw SourceError{"archives and compression are nested more than four deep"};
}

std::string legacy_to_utf8(std::string_view text) {
  thread_local Converter converter("WINDOWS-1252");
  std::string input(text);
  return converter.convert(input).value_or(std::string(text));
}

}  // namespace hombound
