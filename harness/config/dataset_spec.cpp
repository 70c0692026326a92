#include "harness/config/dataset_spec.hpp"

#include <algorithm>
#include <cstdint>
#include <set>

#include "harness/base/text.hpp"
#include "harness/config/reading.hpp"

namespace hombound {
namespace {

using Keys = std::vector<std::string>;

constexpr std::uint32_t kMostGeneratedLabels = 1'000'000;
constexpr std::uint32_t kMostForumUsers = 100'000'000;

bool is_map(const Yaml& item) { return item.is(Yaml::Kind::kMap); }

Keys reader_keys() { return {"columns", "header", "delimiter", "member", "input_format"}; }

void allow_keys(const Yaml& item, std::initializer_list<Keys> groups) {
  Keys keys;
  for (const Keys& group : groups) keys.insert(keys.end(), group.begin(), group.end());
  if (is_map(item)) item.allow_keys(keys);
}

std::string read_path(const Yaml& path, const fs::path& folder) {
  if (path.text().empty() || path.text() == "-") path.fail("expected the path of a file");
  return folder / path.text();
}

FileSpec read_file_spec(const Yaml& item, const fs::path& folder, const char* key = "file") {
  const Yaml& path = is_map(item) ? item.at(key) : item;
  FileSpec file{read_path(path, folder), {}};
  if (!is_map(item)) return file;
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

GeneratorSpec read_generator(const Yaml& item) {
  const Yaml& kind = item.at("generator");
  const std::vector<std::string> parameters =
      at_line(kind, [&] { return generator_parameters(kind.text()); });
  allow_keys(item, {parameters, {"name", "generator", "labels", "queries"}});
  GeneratorSpec generator{kind.text(), {}};
  for (const auto [key, value] : item.entries()) {
    if (std::ranges::count(parameters, key.text()) > 0) {
      generator.parameters[key.text()] = value.number(0, 4294967295.0);
    }
  }
  at_line(item, [&] { require_valid(generator); });
  return generator;
}

CatalogueEntry read_download(const Yaml& item) {
  item.allow_keys({"name", "url", "member", "vertices", "edges", "labels", "queries"});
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

void read_source(const Yaml& item, const fs::path& folder, DatasetSpec& dataset) {
  const auto name_after = [&](const FileSpec& file) {
    const fs::path path = fs::path(file.path).lexically_normal();
    const std::string name = (path.has_filename() ? path : path.parent_path()).filename();
    dataset.name = name.substr(0, name.find('.'));
  };
  if (!is_map(item) || item.find("catalogue") != nullptr) {
    allow_keys(item, {{"name", "catalogue", "labels", "queries"}});
    const Yaml& name = is_map(item) ? item.at("catalogue") : item;
    dataset.catalogue = at_line(name, [&] { return catalogue_entry(name.text()); });
    dataset.name = name.text();
  } else if (item.find("url") != nullptr) {
    dataset.catalogue = read_download(item);
    dataset.name = dataset.catalogue->name;
  } else if (const Yaml* users = item.find("forum_users")) {
    item.allow_keys({"name", "forum_users", "queries", "sub_queries", "joins"});
    dataset.forum_users = static_cast<std::uint32_t>(users->whole(1, kMostForumUsers));
    dataset.name = item.at("name").text();
  } else if (item.find("generator") != nullptr) {
    dataset.generator = read_generator(item);
    dataset.name = item.at("name").text();
  } else if (const Yaml* tables = item.find("tables")) {
    item.allow_keys({"name", "tables", "queries"});
    for (const auto [name, file] : tables->entries()) {
      allow_keys(file, {{"file"}, reader_keys()});
      dataset.tables[name.text()] = read_file_spec(file, folder);
    }
    dataset.name = item.at("name").text();
  } else if (item.find("database") != nullptr) {
    item.allow_keys({"name", "database", "header", "delimiter", "queries", "sub_queries", "joins"});
    name_after(dataset.database.emplace(read_file_spec(item, folder, "database")));
  } else {
    allow_keys(item, {{"name", "file", "labels", "queries"},
                      reader_keys(),
                      {"catalogue", "url", "generator", "tables", "database", "forum_users"}});
    name_after(dataset.file.emplace(read_file_spec(item, folder)));
  }
}

std::vector<QueryText> read_sql_list(const Yaml& list) {
  std::vector<QueryText> queries;
  for (const Yaml& item : bounded_list(list)) {
    allow_keys(item, {{"name", "sql"}});
    const Yaml& text = is_map(item) ? item.at("sql") : item;
    queries.push_back({.name = is_map(item) ? read_name(item.at("name")) : "",
                       .text = text.text(),
                       .file = *text.file,
                       .line = text.line});
  }
  return queries;
}

void read_workload(const Yaml& item, const fs::path& folder, DatasetSpec& dataset) {
  if (const Yaml* labels = item.find("labels"); labels != nullptr && dataset.generator) {
    dataset.generated_labels = static_cast<std::uint32_t>(labels->whole(1, kMostGeneratedLabels));
  } else if (labels != nullptr) {
    allow_keys(*labels, {{"file"}, reader_keys()});
    dataset.labels = read_file_spec(*labels, folder);
  }
  if (const Yaml* flag = item.find("sub_queries")) dataset.sub_queries = flag->boolean();
  if (const Yaml* joins = item.find("joins")) {
    for (const Yaml& join : bounded_list(*joins)) dataset.joins.push_back(join.text());
  }
  const bool graph = dataset.tables.empty() && !dataset.is_database();
  if (graph && item.find("queries") == nullptr) return;
  const Yaml& queries = item.at("queries");
  if (queries.is(Yaml::Kind::kScalar)) {
    dataset.query_files.push_back(read_path(queries, folder));
  } else if (dataset.is_database()) {
    dataset.sql = read_sql_list(queries);
  } else {
    dataset.queries = read_shapes(queries, graph);
  }
  if (const Yaml* tables = item.find("tables"))
    at_line(*tables, [&] { require_matching_tables(dataset); });
}

}  // namespace

std::vector<std::string*> DatasetSpec::paths() {
  std::vector<std::string*> all;
  for (std::optional<FileSpec>* source : {&file, &database, &labels}) {
    if (*source) all.push_back(&(*source)->path);
  }
  for (auto& [table, source] : tables) all.push_back(&source.path);
  for (std::string& path : query_files) all.push_back(&path);
  if (!synopsis.empty()) all.push_back(&synopsis);
  return all;
}

std::vector<Shape> read_shapes(const Yaml& list, bool patterns) {
  const std::string key = patterns ? "edges" : "query";
  std::vector<Shape> shapes;
  std::set<std::string> names;
  for (const Yaml& item : bounded_list(list)) {
    allow_keys(item, {{"name", key}});
    const Yaml& text = is_map(item) ? item.at(key) : item;
    Shape shape =
        at_line(text, [&] { return (patterns ? Shape::pattern : Shape::join)(text.text()); });
    if (is_map(item)) shape.name = read_name(item.at("name"));
    if (!names.insert(shape.name).second)
      item.fail("there is already a row " + in_quotes(shape.name));
    shapes.push_back(std::move(shape));
  }
  return shapes;
}

DatasetSpec read_dataset(const Yaml& item, const fs::path& folder) {
  DatasetSpec dataset;
  read_source(item, folder, dataset);
  if (is_map(item)) read_workload(item, folder, dataset);
  const Yaml* name = is_map(item) ? item.find("name") : nullptr;
  if (name != nullptr) dataset.name = read_name(*name);
  require_file_name(dataset.name, name != nullptr ? *name : item);
  if ((dataset.generator || dataset.forum_users > 0) && in_catalogue(dataset.name)) {
    item.fail("a generated graph cannot take the name of the real data set " +
              in_quotes(dataset.name));
  }
  return dataset;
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
  if (!unused.empty() && !dataset.queries.empty() && dataset.query_files.empty())
    throw std::invalid_argument("no query uses the table " + in_quotes(*unused.begin()));
}

}  // namespace hombound
