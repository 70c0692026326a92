// xz, tar and zip, streamed through libarchive. bzip2 and zstd go through their own libraries:
// libarchive's filters end silently at a damaged later stream, and refuse a long window.
#include <archive.h>
#include <archive_entry.h>
#include <bzlib.h>
#include <iconv.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <clocale>
#include <cstdlib>
#include <exception>
#include <vector>

#include "harness/input/bytes/decoder.hpp"

namespace hombound {
namespace {

class Bzip2 : public Decoder {
 public:
  explicit Bzip2(std::unique_ptr<Source> inner) : Decoder(std::move(inner), "bzip2") {}
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

 private:
  void start_stream() override {
    BZ2_bzDecompressEnd(&stream_);
    if (BZ2_bzDecompressInit(&stream_, 0, 0) != BZ_OK) throw std::bad_alloc();
  }
  bool decode(std::span<char>& input, std::span<char>& room) override {
    stream_.next_in = input.data();
    stream_.avail_in = static_cast<unsigned>(input.size());
    stream_.next_out = room.data();
    stream_.avail_out = static_cast<unsigned>(room.size());
    const int status = BZ2_bzDecompress(&stream_);
    if (status == BZ_MEM_ERROR) throw std::bad_alloc();
    if (status < 0) fail("corrupt");
    input = input.last(stream_.avail_in);
    room = room.last(stream_.avail_out);
    return status == BZ_STREAM_END;
  }

  bz_stream stream_{};
};

class Zstd : public Decoder {
 public:
  explicit Zstd(std::unique_ptr<Source> inner) : Decoder(std::move(inner), "zstd") {
    if (!context_) throw std::bad_alloc();
    ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_windowLogMax,
                           ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
  }

 private:
  void start_stream() override {}
  bool decode(std::span<char>& input, std::span<char>& room) override {
    ZSTD_inBuffer from = {input.data(), input.size(), 0};
    ZSTD_outBuffer to = {room.data(), room.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &to, &from);
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_isError(status) != 0) fail("corrupt");
    input = input.subspan(from.pos);
    room = room.subspan(to.pos);
    return status == 0;
  }

  std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context_{ZSTD_createDCtx(),
                                                                   ZSTD_freeDCtx};
};

// libarchive gives a name in the thread's encoding, and none if that cannot spell it.
class Utf8Locale {
 public:
  Utf8Locale() : before_(uselocale(utf8())) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(before_); }

 private:
  static locale_t utf8() {
    static auto* const locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    return locale;
  }

  locale_t before_;
};

// A name that is not UTF-8 is in the DOS code page if it comes from a zip file.
std::string name_in_utf8(std::string name, Packing packing) {
  if (std::mbstowcs(nullptr, name.c_str(), 0) != static_cast<std::size_t>(-1)) return name;
  iconv_t converter = iconv_open("UTF-8", packing == Packing::kZip ? "CP437" : "ISO-8859-1");
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return name;
  std::string converted(3 * name.size(), '\0');
  char* from = name.data();
  char* to = converted.data();
  std::size_t left = name.size();
  std::size_t room = converted.size();
  iconv(converter, &from, &left, &to, &room);
  iconv_close(converter);
  converted.resize(converted.size() - room);
  return converted;
}

// Documents that are zip files underneath.
void refuse_documents(const std::string& path) {
  const auto refuse = [](const std::string& what) {
    throw SourceError{"this is " + what + ", which is not read; export the data as CSV"};
  };
  if (path == "[Content_Types].xml" || path == "_rels/.rels" || path.starts_with("docProps/") ||
      (path.starts_with("xl/") && path.find(".xml") != std::string::npos)) {
    refuse("an Excel workbook or another Office document");
  }
  if (path == "mimetype") refuse("an OpenDocument spreadsheet or text");
  if (path.ends_with(".npy")) refuse("a NumPy or SciPy .npz file");
  if (path.ends_with("/data.pkl")) refuse("a PyTorch file");
}

std::string file_name(const std::string& path) { return path.substr(path.find_last_of("/\\") + 1); }

// What archivers and authors put beside the data.
bool is_clutter(const std::string& path) {
  std::string name = file_name(path);
  for (char& c : name) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return path.find("__MACOSX/") != std::string::npos || name.starts_with('.') ||
         name.starts_with("readme") || name.starts_with("licen") || name == "citing.txt";
}

class Archive : public Source {
 public:
  Archive(std::unique_ptr<Source> inner, Packing packing, std::string member)
      : inner_(std::move(inner)), packing_(packing), member_(std::move(member)) {
    if (!archive_) throw std::bad_alloc();
    const Utf8Locale locale;
    if (packing == Packing::kXz) {
      archive_read_support_filter_xz(archive_.get());
      archive_read_support_format_raw(archive_.get());
      archive_read_support_format_empty(archive_.get());
    } else {
      archive_read_support_format_tar(archive_.get());
      archive_read_support_format_zip_streamable(archive_.get());
    }
    if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
    if (next_match()) return;
    finished_ = true;
    if (packing == Packing::kXz) return;
    check_end();
    throw SourceError{member_.empty() ? "the archive holds no file"
                                      : "the archive holds no file named " + member_ + listing()};
  }

  std::size_t read(char* out, std::size_t size) override {
    std::size_t done = 0;
    while (done < size && !finished_) {
      const la_ssize_t got = archive_read_data(archive_.get(), out + done, size - done);
      if (got < 0) fail();
      if (got == 0) finish();
      done += static_cast<std::size_t>(got);
    }
    return done;
  }

  void diagnose() override {
    if (packing_ != Packing::kXz && !finished_) finish();
  }

 private:
  static constexpr std::size_t kBlock = std::size_t{128} << 10;

  // No exception may pass through libarchive.
  static la_ssize_t supply(archive* /*archive*/, void* self, const void** block) {
    auto& source = *static_cast<Archive*>(self);
    try {
      const std::size_t size = source.refill();
      *block = source.input_.data();
      return static_cast<la_ssize_t>(size);
    } catch (...) {
      source.pending_ = std::current_exception();
      return -1;
    }
  }

  std::size_t refill() {
    const std::size_t size = inner_->read(input_.data(), input_.size());
    tail_.erase(0, tail_.size() - std::min(tail_.size(), kBlock));
    tail_.append(input_.data(), size);
    return size;
  }

  [[noreturn]] void fail() const {
    if (pending_) std::rethrow_exception(pending_);
    const char* detail = archive_error_string(archive_.get());
    throw SourceError{std::string("the archive is truncated or corrupt") +
                      (detail != nullptr ? std::string(" (") + detail + ")" : "")};
  }

  bool next_match() {
    constexpr std::size_t kNamesShown = 12;
    const Utf8Locale locale;
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return false;
      if (status < ARCHIVE_WARN) fail();
      if (packing_ == Packing::kXz) return true;
      const char* name = archive_entry_pathname(entry);
      std::string path = name_in_utf8(name != nullptr ? name : "?", packing_);
      if (packing_ == Packing::kZip && member_.empty()) refuse_documents(path);
      if (archive_entry_filetype(entry) != AE_IFREG) continue;
      const bool match =
          member_.empty() ? !is_clutter(path)
                          : ("/" + path).ends_with("/" + member_) || path.ends_with("\\" + member_);
      std::replace_if(
          path.begin(), path.end(), [](unsigned char c) { return c < ' '; }, '?');
      if (names_.size() < kNamesShown && !is_clutter(path)) names_.push_back(path.substr(0, 200));
      if (match && archive_entry_is_encrypted(entry) != 0) {
        throw SourceError{"the archive is encrypted; unpack it first"};
      }
      if (match) return true;
    }
  }

  [[nodiscard]] std::string listing() const {
    std::string text;
    for (const std::string& name : names_) text += (text.empty() ? "; it has " : ", ") + name;
    return text;
  }

  // Reads to the end, so that the layers below check their sums. A streamed zip file does not
  // notice that its directory is cut off.
  void check_end() {
    constexpr std::size_t kEndRecord = 22;
    while (refill() > 0) continue;
    const std::size_t record = tail_.rfind("PK\5\6");
    if (packing_ == Packing::kZip &&
        (record == std::string::npos || tail_.size() - record < kEndRecord)) {
      throw SourceError{"the zip archive is truncated"};
    }
  }

  void finish() {
    finished_ = true;
    if (packing_ == Packing::kXz) return;
    bool several = false;
    while (next_match()) several = true;
    check_end();
    if (several) {
      throw SourceError{"the archive holds several files, so choose one with --member" + listing()};
    }
  }

  std::unique_ptr<Source> inner_;
  Packing packing_;
  std::string member_;
  std::vector<char> input_ = std::vector<char>(kBlock);
  std::string tail_;
  std::vector<std::string> names_;
  std::exception_ptr pending_;
  bool finished_ = false;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

}  // namespace

Source* hombound_open_archive(Source* inner, Packing packing, const char* member) {
  std::unique_ptr<Source> owned(inner);
  if (packing == Packing::kBzip2) return new Bzip2(std::move(owned));
  if (packing == Packing::kZstd) return new Zstd(std::move(owned));
  return new Archive(std::move(owned), packing, member);
}

}  // namespace hombound
