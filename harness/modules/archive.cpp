// bzip2, xz, zstd, tar and zip, streamed through libarchive.
#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <exception>
#include <vector>

#include "harness/input/source.hpp"

namespace hombound {
namespace {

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
    if (packing == Packing::kCompressed) {
      archive_read_support_filter_bzip2(archive_.get());
      archive_read_support_filter_xz(archive_.get());
      archive_read_support_filter_zstd(archive_.get());
      archive_read_support_format_raw(archive_.get());
      archive_read_support_format_empty(archive_.get());
    } else {
      archive_read_support_format_tar(archive_.get());
      archive_read_support_format_zip_streamable(archive_.get());
    }
    if (archive_read_open(archive_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
    if (next_match()) return;
    finished_ = true;
    if (packing == Packing::kCompressed) return;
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
    if (packing_ != Packing::kCompressed && !finished_) finish();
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
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      if (status == ARCHIVE_EOF) return false;
      if (status < ARCHIVE_WARN) fail();
      if (packing_ == Packing::kCompressed) return true;
      const char* name = archive_entry_pathname(entry);
      std::string path = name != nullptr ? name : "?";
      if (archive_entry_filetype(entry) != AE_IFREG) continue;
      const bool match =
          member_.empty() ? !is_clutter(path)
                          : ("/" + path).ends_with("/" + member_) || path.ends_with("\\" + member_);
      std::replace_if(
          path.begin(), path.end(), [](unsigned char c) { return c < ' '; }, '?');
      if (names_.size() < kNamesShown && !is_clutter(path)) names_.push_back(path.substr(0, 200));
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
    if (packing_ == Packing::kCompressed) return;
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
  return new Archive(std::move(owned), packing, member);
}

}  // namespace hombound
