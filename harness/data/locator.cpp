#include "harness/data/locator.hpp"

#include <algorithm>

#include "harness/base/errors.hpp"
#include "harness/base/text.hpp"
#include "harness/data/dataset.hpp"
#include "harness/input/source.hpp"

namespace hombound {
namespace {

constexpr int kFolderDepth = 2;

std::string address_of(const CatalogueEntry& entry, const std::string& mirror) {
  if (mirror.empty()) return entry.url;
  const std::size_t folder = entry.url.find("/data/");
  return mirror + (mirror.ends_with('/') ? "" : "/") +
         (folder == std::string::npos ? entry.download_name() : entry.url.substr(folder + 6));
}

FileSpec as_downloaded(const CatalogueEntry& entry, const fs::path& path) {
  return {path.string(), {.member = entry.member}};
}

// Our file names first, then SNAP's, packed or not, and in the folders that its archives unpack to.
std::optional<FileSpec> find_in(const fs::path& folder, const CatalogueEntry& entry) {
  std::vector<std::string> names;
  for (const char* packing : {"", ".gz", ".bz2", ".xz", ".zst"}) {
    for (const char* kind : {".txt", ".csv", ".tsv"})
      names.push_back(lower_case(entry.name) + kind + packing);
  }
  if (entry.member.empty()) names.push_back(lower_case(fs::path(entry.url).stem().string()));
  names.push_back(lower_case(entry.download_name()));
  std::optional<std::tuple<int, std::ptrdiff_t, fs::path>> best;
  std::error_code ignored;
  fs::recursive_directory_iterator next(folder, fs::directory_options::skip_permission_denied,
                                        ignored);
  for (; next != fs::end(next); next.increment(ignored)) {
    if (next.depth() >= kFolderDepth) next.disable_recursion_pending();
    const auto name = std::ranges::find(names, lower_case(next->path().filename().string()));
    if (name == names.end() || !next->is_regular_file(ignored)) continue;
    const std::tuple found(next.depth(), name - names.begin(), next->path());
    if (!best || found < *best) best = found;
  }
  if (!best) return std::nullopt;
  const auto& [depth, rank, path] = *best;
  return rank + 1 == std::ssize(names) ? as_downloaded(entry, path) : FileSpec{path.string(), {}};
}

// Where the config says, or else in `folder` by the shortest end of the path that is there.
fs::path find_named(const fs::path& path, const fs::path& folder) {
  if (fs::exists(path)) return path;
  fs::path end;
  for (auto part = path.end(); !folder.empty() && part != path.begin();) {
    if ((--part)->empty()) continue;
    if (part->has_root_directory() || *part == "." || *part == "..") break;
    end = end.empty() ? *part : *part / end;
    if (fs::exists(folder / end)) return folder / end;
  }
  throw MissingData("there is no file " + path.string() +
                    (folder.empty() ? "; --data names a folder to look in"
                                    : ", nor one of its name in " + folder.string()));
}

// Reads to the end of every layer, whichever graph of an archive is wanted. Nothing if one fails.
std::optional<std::uintmax_t> text_size(const FileSpec& file) {
  try {
    const auto source = open_text(open_file(file.path), file.options.member);
    std::string block(std::size_t{1} << 20, '\0');
    std::uintmax_t size = 0;
    while (const std::size_t more = source->read(block.data(), block.size())) size += more;
    return size;
  } catch (const SourceError&) {
    return std::nullopt;
  }
}

// Of a download that is not the graph. Compression shows a cut; plain text cannot rule one out.
bool may_be_cut(const FileSpec& file) {
  const std::optional<std::uintmax_t> size = text_size(file);
  const bool web_page = trimmed(read_file(file.path, 256).value_or("")).starts_with('<');
  return !web_page && (!size || *size == fs::file_size(file.path));
}

}  // namespace

Locator::Locator(FetchOptions options)
    : options_(std::move(options)), downloader_(options_.timeout_seconds) {
  if (options_.data.empty() || fs::is_directory(options_.data)) return;
  if (!options_.into_data || fs::exists(options_.data)) {
    throw InputError(options_.data + ": --data needs a folder that exists");
  }
}

fs::path Locator::store() const {
  if (options_.into_data && !options_.data.empty()) return options_.data;
  const char* cache = std::getenv("XDG_CACHE_HOME");
  if (cache != nullptr && cache[0] == '/') return fs::path(cache) / "hombound";
  const char* home = std::getenv("HOME");
  return fs::path(home != nullptr ? home : ".") / ".cache" / "hombound";
}

void Locator::locate(DatasetSpec& dataset) {
  for (std::string* path : dataset.paths()) *path = find_named(*path, options_.data);
  if (!dataset.catalogue) return;
  const CatalogueEntry& entry = *dataset.catalogue;
  if (!options_.data.empty()) dataset.file = find_in(options_.data, entry);
  if (dataset.file) return;
  const fs::path cached = store() / entry.download_name();
  if (!options_.offline) {
    fetch(dataset, entry);
  } else if (fs::exists(cached)) {
    dataset.file = as_downloaded(entry, cached);
  } else {
    throw MissingData("no local copy, and --offline is set");
  }
}

// A download gets its name only once a graph in it has been read and checked.
void Locator::fetch(DatasetSpec& dataset, const CatalogueEntry& entry) {
  const fs::path path = store() / entry.download_name();
  const auto accept = [&](const fs::path& candidate) {
    dataset.file = as_downloaded(entry, candidate);
    const Dataset checked({.name = dataset.name, .file = dataset.file, .catalogue = entry});
  };
  const auto cached = [&] {
    try {
      if (fs::exists(path)) accept(path);
      return fs::exists(path);
    } catch (const InputError& error) {
      if (downloaded_.contains(entry.url)) throw;
      return false;
    }
  };
  if (cached()) return;
  if (failures_.contains(entry.url)) throw MissingData(failures_[entry.url]);
  fs::create_directories(store());
  FileLock lock(store() / ".hombound.lock");
  if (!lock.acquire(false)) {
    note("waiting for another download into " + store().string());
    lock.acquire(true);
  }
  if (cached()) return;
  if (fs::exists(path)) note(path.string() + " is damaged, so it is downloaded again");
  const fs::path partial = store() / (std::string(kTemporaryPrefix) + entry.download_name());
  const std::string url = address_of(entry, options_.mirror);
  const auto check = [&] {
    if (fs::is_empty(partial)) throw Downloader::CutShort("the server sent an empty file");
    // The other graphs of a sound archive stay usable if this one is wrong.
    if (!entry.member.empty() && text_size(as_downloaded(entry, partial))) return;
    try {
      accept(partial);
    } catch (const InputError& error) {
      if (may_be_cut(as_downloaded(entry, partial))) throw Downloader::CutShort(error.what());
      throw;
    }
  };
  try {
    downloader_.get(url, partial, check);
    downloaded_.insert(entry.url);
    fs::rename(partial, path);
  } catch (const std::exception& error) {
    fs::remove(partial);
    failures_[entry.url] = "cannot get " + url + ": " + error.what();
    if (dynamic_cast<const MissingData*>(&error) != nullptr)
      throw MissingData(failures_[entry.url]);
    throw InputError(failures_[entry.url]);
  }
  accept(path);
}

}  // namespace hombound
