// Recognises and removes the layers around a text. gzip goes through ISA-L, which is faster than
// zlib and checks the CRC that libarchive's filter skips.
#include <iconv.h>
#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <optional>
#include <vector>

#include "harness/base/installation.hpp"
#include "harness/input/bytes/decoder.hpp"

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

class Gzip : public Decoder {
 public:
  explicit Gzip(std::unique_ptr<Source> inner) : Decoder(std::move(inner), "gzip") {}

 private:
  void start_stream() override {
    isal_inflate_init(&state_);
    state_.crc_flag = ISAL_GZIP;
  }
  bool decode(std::span<char>& input, std::span<char>& room) override {
    state_.next_in = reinterpret_cast<std::uint8_t*>(input.data());
    state_.avail_in = static_cast<std::uint32_t>(input.size());
    state_.next_out = reinterpret_cast<std::uint8_t*>(room.data());
    state_.avail_out = static_cast<std::uint32_t>(room.size());
    if (isal_inflate(&state_) < 0) fail("corrupt");
    input = input.last(state_.avail_in);
    room = room.last(state_.avail_out);
    return state_.block_state == ISAL_BLOCK_FINISH;
  }

  inflate_state state_{};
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

// The oldest kind has no magic number, but every kind has the sum of its header's bytes.
bool is_tar(std::string_view head) {
  constexpr std::size_t kSumAt = 148;
  constexpr std::size_t kSumBytes = 8;
  if (head.size() < 512 || head.find('\0') == std::string_view::npos) return false;
  std::string_view digits = head.substr(kSumAt, kSumBytes);
  while (digits.starts_with(' ')) digits.remove_prefix(1);
  unsigned stated = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), stated, 8);
  unsigned sum = 0;
  for (std::size_t i = 0; i < 512; ++i) {
    sum += i - kSumAt < kSumBytes ? ' ' : static_cast<unsigned char>(head[i]);
  }
  return sum == stated || head.substr(257, 6) == "ustar\0"sv;
}

std::optional<Packing> packing_of(std::string_view head) {
  if (head.starts_with("PK\3\4") || head.starts_with("PK\5\6")) return Packing::kZip;
  if (is_tar(head)) return Packing::kTar;
  if (head.size() >= 10 && head.starts_with("BZh") &&
      (head.substr(4, 6) == "1AY&SY" || head[4] == '\x17')) {
    return Packing::kBzip2;
  }
  if (head.starts_with("\xFD\x37zXZ")) return Packing::kXz;
  if (head.starts_with("\x28\xB5\x2F\xFD") || head.starts_with("\x50\x2A\x4D\x18")) {
    return Packing::kZstd;
  }
  return std::nullopt;
}

void refuse_binary_formats(std::string_view head) {
  struct Known {
    std::string_view magic;
    const char* what;
    const char* way_out = "export the data as CSV";
  };
  constexpr const char* kUnpack = "unpack it first, or into a pipe to '-'";
  static constexpr std::array kKnown = {
      Known{"\xD0\xCF\x11\xE0", "an Excel workbook or another Office document"},
      Known{"PAR1\x15", "a Parquet file"},
      Known{"ARROW1\0"sv, "an Arrow or Feather file"},
      Known{"Obj\x01", "an Avro file"},
      Known{"\x93NUMPY", "a NumPy array", "write it with numpy.savetxt"},
      Known{"\x89HDF", "an HDF5 file"},
      Known{"MATLAB 5.0", "a MATLAB file"},
      Known{"MATLAB 7.3", "a MATLAB file"},
      Known{"\x80\x02", "a Python pickle"},
      Known{"\x80\x03", "a Python pickle"},
      Known{"\x80\x04\x95", "a Python pickle"},
      Known{"\x80\x05\x95", "a Python pickle"},
      Known{"X\n\0\0\0"sv, "an R data file"},
      Known{"RDX2\n", "an R data file"},
      Known{"RDX3\n", "an R data file"},
      Known{"\xE2\x9B\xBE gt", "a graph-tool file"},
      Known{"SQLite format 3\0"sv, "an SQLite database", "pass it to --database"},
      Known{"%PDF-", "a PDF document"},
      Known{"\x89PNG", "an image"},
      Known{"\xFF\xD8\xFF", "an image"},
      Known{"7z\xBC\xAF", "a 7-Zip archive", kUnpack},
      Known{"Rar!\x1A", "a RAR archive", kUnpack},
      Known{"\x04\x22\x4D\x18", "an LZ4 file", kUnpack},
      Known{"LZIP\x01", "an lzip file", kUnpack},
      Known{"\x1F\x9D", "a file of Unix compress", kUnpack},
  };
  for (const auto& [magic, what, way_out] : kKnown) {
    if (head.starts_with(magic)) {
      throw SourceError{std::string("this is ") + what + ", which is not read; " + way_out};
    }
  }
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
    refuse_binary_formats(head);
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
