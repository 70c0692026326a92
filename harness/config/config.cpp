#include "harness/config/config.hpp"

#include <algorithm>
#include <cstring>
#include <set>

#include "harness/base/errors.hpp"
#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/config/reading.hpp"

namespace hombound {
namespace {

using Kind = Yaml::Kind;

class ConfigReader {
 public:
  explicit ConfigReader(const fs::path& path) : folder_(path.parent_path()) {
    config_.name = path.stem().string();
  }

  Config read(const Yaml& root) {
    if (root.is(Kind::kEmpty)) root.fail("the config is empty");
    root.allow_keys({"format_version", "name", "description", "datasets", "patterns", "methods",
                     "repeats", "time_limit", "reference"});
    if (const Yaml* version = root.find("format_version");
        version != nullptr && version->text() != "1") {
      version->fail("this version of hombound reads configs of format_version 1");
    }
    if (const Yaml* name = root.find("name")) config_.name = read_name(*name);
    require_file_name(config_.name, root.find("name") != nullptr ? root.at("name") : root);
    if (const Yaml* text = root.find("description")) config_.description = text->text();
    if (const Yaml* repeats = root.find("repeats")) config_.repeats = repeats->whole(0, 1000);
    if (const Yaml* limit = root.find("time_limit")) config_.time_limit = limit->number(1e-3, 1e8);
    read_methods(root);
    const Yaml* patterns = root.find("patterns");
    if (patterns == nullptr || patterns->scalar == "all") {
      config_.patterns = Shape::all_patterns();
    } else {
      add_rows(config_.patterns = read_shapes(*patterns, true), *patterns);
    }
    if (const Yaml* datasets = root.find("datasets")) {
      for (const Yaml& item : bounded_list(*datasets)) add_dataset(item);
    }
    if (const Yaml* reference = root.find("reference")) read_reference(*reference);
    return std::move(config_);
  }

 private:
  void read_methods(const Yaml& root) {
    const Yaml* list = root.find("methods");
    if (list == nullptr) {
      const Yaml* datasets = root.find("datasets");
      const bool sql = datasets != nullptr && std::ranges::any_of(datasets->list(), [](auto& item) {
                         return item.is(Kind::kMap) && (item.find("database") != nullptr ||
                                                        item.find("forum_users") != nullptr);
                       });
      config_.methods =
          sql ? std::vector{Method::named("star"), Method::named("mixed")} : papers_methods();
      return;
    }
    std::set<std::string> columns = {"shape", "true", "s/t", "w/t"};
    for (const Yaml& item : list->list()) {
      const Method& method = config_.methods.emplace_back(config_.library.read(item));
      if (!columns.insert(method.name).second)
        item.fail("there is already a column " + in_quotes(method.name));
    }
  }

  void read_reference(const Yaml& node) {
    node.allow_keys({"label", "method", "slope", "r2"});
    const Yaml& method = node.at("method");
    const std::vector<std::string> names = method_names(config_.methods);
    if (std::ranges::count(names, method.text()) == 0)
      method.fail(unknown_name("method", method.text(), names));
    config_.reference = {read_name(node.at("label")), method.text(),
                         node.at("slope").number(0, 1e3), node.at("r2").number(0, 1)};
  }

  // Averages go by name, across data sets.
  void add_rows(const std::vector<Shape>& shapes, const Yaml& list) {
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      if (keys_.try_emplace(shapes[i].name, shapes[i].key()).first->second != shapes[i].key())
        list.list()[i].fail("there is already a row " + in_quotes(shapes[i].name));
    }
  }

  void add_dataset(const Yaml& item) {
    DatasetSpec dataset = read_dataset(item, folder_);
    if (!dataset.tables.empty()) {
      const Yaml& queries = item.at("queries");
      at_line(queries, [&] { require_fit_for_tables(config_.methods); });
      add_rows(dataset.queries, queries);
    }
    if (const auto& entry = dataset.catalogue;
        entry &&
        urls_.try_emplace(entry->download_name(), entry->url).first->second != entry->url) {
      item.fail("two addresses end in " + in_quotes(entry->download_name()));
    }
    // Some file systems ignore case.
    if (!names_.insert(lower_case(dataset.name)).second) {
      item.fail("there is already a data set " + in_quotes(dataset.name));
    }
    config_.datasets.push_back(std::move(dataset));
  }

  fs::path folder_;
  Config config_;
  std::set<std::string> names_;
  std::map<std::string, std::string> keys_;
  std::map<std::string, std::string> urls_;  // by their name in the cache
};

}  // namespace

Config parse_config(std::string_view text, const fs::path& path) {
  return ConfigReader(path).read(Yaml::parse(text, path.string()));
}

Config load_config(const std::string& name) {
  fs::path path = name;
  std::error_code ignored;
  const bool plain_name = !path.has_parent_path();
  const fs::path folder = resource_folder() / "configs";
  if (plain_name && (!fs::exists(path, ignored) || fs::is_directory(path, ignored))) {
    const fs::path installed = folder / (path.extension() == ".yaml" ? name : name + ".yaml");
    if (fs::exists(installed, ignored)) path = installed;
  }
  if (const auto text = read_file(path, kMaxConfigBytes + 1)) return parse_config(*text, path);
  const std::string cause = std::strerror(errno);
  std::vector<std::string> installed;
  for (const auto& entry : fs::directory_iterator(folder, ignored))
    installed.push_back(entry.path().stem());
  std::ranges::sort(installed);
  throw InputError(name + ": cannot read the config: " + cause +
                   (plain_name ? "; " + unknown_name("installed config", name, installed) : ""));
}

}  // namespace hombound
