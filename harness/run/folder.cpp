#include "harness/run/folder.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "harness/base/errors.hpp"
#include "harness/base/text.hpp"

namespace hombound {
namespace {

void require_own(const fs::path& file, std::initializer_list<std::string_view> signs) {
  if (!fs::exists(file)) return;
  const std::string head = read_file(file, 200).value_or("");
  const auto shows = [&](std::string_view sign) { return head.find(sign) != std::string::npos; };
  // An empty or cut-off file of ours holds nothing to lose.
  const auto begins = [&](std::string_view sign) { return sign.starts_with(head); };
  if (fs::is_regular_file(file) &&
      (std::ranges::any_of(signs, shows) || std::ranges::any_of(signs, begins)))
    return;
  throw InputError(file.string() +
                   ": hombound did not write this file and will not replace it; "
                   "choose another folder with --out");
}

}  // namespace

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

void RunFolder::claim(const std::vector<std::string>& datasets) {
  if (fs::exists(path_) && !fs::is_directory(path_))
    throw InputError(path_.string() + ": --out needs a folder");
  require_own(path_ / "run.json", {"{\n  \"format_version\": "});
  require_own(path_ / "_average.csv", {"shape,true,", "shape true "});
  for (const std::string& name : datasets)
    require_own(path_ / (name + ".csv"), {"shape,true,", "shape true "});
  fs::create_directories(path_ / ".state");
  if (!lock_.emplace(path_ / ".state" / "lock").acquire(false)) {
    throw std::runtime_error(path_.string() + ": another run is using this folder");
  }
  for (const fs::path& folder : {path_, path_ / ".state"}) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
      if (entry.path().filename().string().starts_with(kTemporaryPrefix)) fs::remove(entry);
    }
  }
}

Json RunFolder::load_state(const std::string& dataset) const {
  Json state = Json::parse(read_file(state_path(dataset)).value_or(""), nullptr, false);
  if (!state.is_object() || state["format_version"] != kFormatVersion) return Json::object();
  const Json checksum = state["checksum"];
  state.erase("checksum");
  return checksum == digest(dump(state)) ? state : Json::object();
}

void RunFolder::save_state(const std::string& dataset, Json state) const {
  state["format_version"] = kFormatVersion;
  const std::string checksum = digest(dump(state));
  state["checksum"] = checksum;
  write_atomically(state_path(dataset), dump(state));
}

void RunFolder::forget_results(const std::string& dataset) const {
  const Json state = load_state(dataset);
  if (!state.empty()) save_state(dataset, {{"table_digest", state.value("table_digest", "")}});
}

void RunFolder::remove_stale_tables(const std::vector<std::string>& current) const {
  for (const fs::directory_entry& entry : fs::directory_iterator(path_ / ".state")) {
    const std::string name = entry.path().stem();
    if (entry.path().extension() != ".json" || std::ranges::count(current, name) > 0) continue;
    const fs::path table = path_ / (name + ".csv");
    const std::optional<std::string> text = read_file(table, std::size_t{1} << 28);
    if (text && digest(*text) == load_state(name).value("table_digest", "")) fs::remove(table);
  }
}

void RunFolder::write(const std::string& file, std::string_view contents) const {
  if (read_file(path_ / file, contents.size() + 1) != contents)
    write_atomically(path_ / file, contents);
}

}  // namespace hombound
