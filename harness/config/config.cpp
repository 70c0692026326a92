#include "harness/config/config.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <set>

#include "harness/base/errors.hpp"
#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/config/yaml.hpp"

namespace hombound {
namespace {

using Kind = Yaml::Kind;

constexpr std::size_t kMaxListSize = 10'000;

// Gives the line to the errors of code that knows no YAML.
template <class Read>
auto at_line(const Yaml& node, Read read) {
  try {
    return read();
  } catch (const std::invalid_argument& error) {
    node.fail(error.what());
  }
}

std::span<const Yaml> bounded_list(const Yaml& node) {
  if (node.list().size() > kMaxListSize) node.fail("the list is longer than the limit of 10,000");
  return node.list();
}

void require_file_name(const std::string& name, const Yaml& blamed) {
  if (name.empty() || name.find_first_of("/\\") != std::string::npos || name.starts_with('.') ||
      lower_case(name) == "_average") {
    blamed.fail(
        "the name " + in_quotes(name) +
        " becomes a file's name, so it cannot hold a slash, start with a dot or be '_average'");
  }
}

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
    read_methods(root.find("methods"));
    const Yaml* patterns = root.find("patterns");
    config_.patterns = patterns == nullptr || patterns->scalar == "all"
                           ? Shape::all_patterns()
                           : read_shapes(*patterns, true);
    if (const Yaml* datasets = root.find("datasets")) {
      for (const Yaml& item : bounded_list(*datasets)) add_dataset(item);
    }
    if (const Yaml* reference = root.find("reference")) read_reference(*reference);
    return std::move(config_);
  }

 private:
  void read_methods(const Yaml* list) {
    if (list == nullptr) {
      config_.methods = config_.library.papers();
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
    std::vector<std::string> names;
    for (const Method& known : config_.methods) names.push_back(known.name);
    if (std::ranges::count(names, method.text()) == 0)
      method.fail(unknown_name("method", method.text(), names));
    config_.reference = {read_name(node.at("label")), method.text(),
                         node.at("slope").number(0, 1e3), node.at("r2").number(0, 1)};
  }

  std::vector<Shape> read_shapes(const Yaml& list, bool patterns) {
    const std::string key = patterns ? "edges" : "query";
    std::vector<Shape> shapes;
    for (const Yaml& item : bounded_list(list)) {
      if (item.is(Kind::kMap)) item.allow_keys({"name", key});
      const Yaml& text = item.is(Kind::kMap) ? item.at(key) : item;
      Shape shape =
          at_line(text, [&] { return (patterns ? Shape::pattern : Shape::join)(text.text()); });
      if (item.is(Kind::kMap)) shape.name = read_name(item.at("name"));
      at_line(text, [&] { require_boundable(shape, config_.methods); });
      // Averages go by name, across data sets.
      if (std::ranges::count(shapes, shape.name, &Shape::name) > 0 ||
          keys_.try_emplace(shape.name, shape.key()).first->second != shape.key()) {
        item.fail("there is already a row " + in_quotes(shape.name));
      }
      shapes.push_back(std::move(shape));
    }
    return shapes;
  }

  [[nodiscard]] FileSpec read_file_spec(const Yaml& item) const {
    const Yaml& path = item.is(Kind::kMap) ? item.at("file") : item;
    if (path.text().empty() || path.text() == "-") path.fail("expected the path of a file");
    FileSpec file{(folder_ / path.text()).string(), {}};
    if (!item.is(Kind::kMap)) return file;
    if (const Yaml* header = item.find("header")) file.options.header = header->boolean();
    if (const Yaml* member = item.find("member")) file.options.member = member->text();
    if (const Yaml* format = item.find("input_format"))
      file.options.format = at_line(*format, [&] { return parse_input_format(format->text()); });
    if (const Yaml* delimiter = item.find("delimiter")) {
      file.options.delimiter =
          at_line(*delimiter, [&] { return parse_delimiter(delimiter->text()); });
    }
    if (const Yaml* columns = item.find("columns")) {
      std::vector<std::string> parts;
      for (const Yaml& part : columns->list()) parts.push_back(part.text());
      file.options.columns = at_line(*columns, [&] { return parse_columns(parts); });
    }
    return file;
  }

  static GeneratorSpec read_generator(const Yaml& item) {
    const Yaml& kind = item.at("generator");
    std::vector<std::string> keys =
        at_line(kind, [&] { return generator_parameters(kind.text()); });
    keys.insert(keys.end(), {"name", "generator"});
    item.allow_keys(keys);
    GeneratorSpec generator{kind.text(), {}};
    for (const auto [key, value] : item.entries()) {
      if (key.text() != "name" && key.text() != "generator") {
        generator.parameters[key.text()] = value.number(0, 4294967295.0);
      }
    }
    at_line(item, [&] { require_valid(generator); });
    return generator;
  }

  static CatalogueEntry read_download(const Yaml& item) {
    item.allow_keys({"name", "url", "member", "vertices", "edges"});
    const Yaml& url = item.at("url");
    if (!url.text().starts_with("http://") && !url.text().starts_with("https://")) {
      url.fail("expected an http or https address");
    }
    const Yaml* member = item.find("member");
    CatalogueEntry entry{item.at("name").text(), item.at("vertices").whole(1, UINT32_MAX),
                         item.at("edges").whole(1, kMaxPairs), url.text(),
                         member != nullptr ? member->text() : ""};
    require_file_name(entry.download_name(), url);
    return entry;
  }

  void read_source(const Yaml& item, DatasetSpec& dataset) {
    if (!item.is(Kind::kMap) || item.find("catalogue") != nullptr) {
      if (item.is(Kind::kMap)) item.allow_keys({"name", "catalogue"});
      const Yaml& name = item.is(Kind::kMap) ? item.at("catalogue") : item;
      dataset.catalogue = at_line(name, [&] { return catalogue_entry(name.text()); });
      dataset.name = name.text();
    } else if (item.find("url") != nullptr) {
      dataset.catalogue = read_download(item);
      dataset.name = dataset.catalogue->name;
    } else if (item.find("generator") != nullptr) {
      dataset.generator = read_generator(item);
      dataset.name = item.at("name").text();
    } else if (const Yaml* tables = item.find("tables")) {
      item.allow_keys({"name", "tables", "queries"});
      for (const auto [name, file] : tables->entries()) {
        if (file.is(Kind::kMap))
          file.allow_keys({"file", "columns", "header", "delimiter", "member", "input_format"});
        dataset.tables[name.text()] = read_file_spec(file);
      }
      dataset.queries = read_shapes(item.at("queries"), false);
      at_line(*tables, [&] { require_matching_tables(dataset); });
      dataset.name = item.at("name").text();
    } else {
      item.allow_keys({"name", "file", "columns", "header", "delimiter", "member", "input_format",
                       "catalogue", "url", "generator", "tables"});
      dataset.file = read_file_spec(item);
      const std::string file_name = fs::path(dataset.file->path).filename().string();
      dataset.name = file_name.substr(0, file_name.find('.'));
    }
  }

  void add_dataset(const Yaml& item) {
    DatasetSpec dataset;
    read_source(item, dataset);
    const Yaml* name = item.is(Kind::kMap) ? item.find("name") : nullptr;
    if (name != nullptr) dataset.name = read_name(*name);
    require_file_name(dataset.name, name != nullptr ? *name : item);
    if (dataset.generator && in_catalogue(dataset.name)) {
      item.fail("a generated graph cannot take the name of the real data set " +
                in_quotes(dataset.name));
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

void require_matching_tables(const DatasetSpec& dataset) {
  std::vector<std::string> given;
  for (const auto& [name, file] : dataset.tables) given.push_back(name);
  std::set<std::string> unused(given.begin(), given.end());
  for (const Shape& shape : dataset.queries) {
    for (const std::string& table : shape.query.tables()) {
      if (!dataset.tables.contains(table)) {
        throw std::invalid_argument("the query has no file for an " +
                                    unknown_name("table", table, given));
      }
      unused.erase(table);
    }
  }
  if (!unused.empty())
    throw std::invalid_argument("no query uses the table " + in_quotes(*unused.begin()));
}

void require_boundable(const Shape& shape, std::span<const Method> methods) {
  const auto with_triangles = std::ranges::find_if(methods, &Method::uses_triangles);
  if (with_triangles != methods.end() && !shape.query.undirected()) {
    throw std::invalid_argument("the method " + in_quotes(with_triangles->name) +
                                " applies to patterns in a graph, not to a query over tables");
  }
  if (shape.query.variables().size() <= kMaxVariablesWithTriangles) return;
  try {
    const PreparedQuery prepared(shape.query);
    if (with_triangles != methods.end()) prepared.require_triangle_support();
  } catch (const std::length_error& error) {
    throw std::invalid_argument(error.what());
  }
}

}  // namespace hombound
