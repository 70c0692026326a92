#include "harness/run/description.hpp"

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

namespace hombound {
namespace {

Json describe_file(const FileSpec& file) {
  Json json = {{"file", file.path}};
  if (file.options.columns) json["columns"] = *file.options.columns;
  if (file.options.header) json["header"] = *file.options.header;
  if (file.options.delimiter) json["delimiter"] = std::string(1, *file.options.delimiter);
  if (!file.options.member.empty()) json["member"] = file.options.member;
  if (!file.options.format.empty()) json["input_format"] = file.options.format;
  return json;
}

Json describe_dataset(const DatasetSpec& dataset) {
  Json json = {{"name", dataset.name}};
  if (dataset.catalogue) json["url"] = dataset.catalogue->url;
  if (dataset.file) json.update(describe_file(*dataset.file));
  if (dataset.generator) {
    json["generator"] = dataset.generator->kind;
    json.update(Json(dataset.generator->parameters));
  }
  for (const auto& [name, file] : dataset.tables) json["tables"][name] = describe_file(file);
  for (const Shape& query : dataset.queries) json["queries"].push_back(query.name);
  if (dataset.labels) json["labels"] = describe_file(*dataset.labels);
  if (dataset.generated_labels > 0) json["labels"] = dataset.generated_labels;
  if (dataset.database) json["database"] = describe_file(*dataset.database);
  if (dataset.forum_users > 0) json["forum_users"] = dataset.forum_users;
  for (const QueryText& query : dataset.sql) json["queries"].push_back(query.text);
  if (!dataset.query_files.empty()) json["query_files"] = dataset.query_files;
  if (dataset.sub_queries) json["sub_queries"] = true;
  if (!dataset.joins.empty()) json["joins"] = dataset.joins;
  return json;
}

// Geometric means of estimate/true, over the queries that have a match and an estimate.
class Overestimates {
 public:
  void add(const QueryRow& row, const ResultRow& result, std::span<const std::string> methods) {
    const long double count = std::strtold(result.count.c_str(), nullptr);
    if (count == 0) return;
    ++queries_;
    const auto add_one = [&](const std::string& column, long double estimate) {
      if (std::isnan(estimate) || estimate <= 0) return;
      sums_[column].logs += std::log(estimate / count);
      ++sums_[column].queries;
    };
    for (std::size_t m = 0; m < methods.size(); ++m) add_one(methods[m], result.bounds[m]);
    for (const auto& [column, estimate] : row.published) {
      if (std::ranges::count(methods, column) == 0) add_one(column, estimate);
    }
  }

  [[nodiscard]] Json json() const {
    Json json = {
        {"matched", queries_}, {"overestimate", Json::object()}, {"covered", Json::object()}};
    for (const auto& [column, sum] : sums_) {
      json["overestimate"][column] = static_cast<double>(std::exp(sum.logs / sum.queries));
      json["covered"][column] = sum.queries;
    }
    return json;
  }

 private:
  struct Sum {
    long double logs = 0;
    unsigned queries = 0;
  };
  std::map<std::string, Sum> sums_;
  unsigned queries_ = 0;
};

}  // namespace

Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

Json describe_method(const Method& method) {
  Json statistics = Json::array();
  for (const StatisticSpec& statistic : method.statistics) statistics.push_back(statistic.text());
  double tolerance = 0;
  for (const AdaptiveSpec& adaptive : method.adaptive) {
    statistics.push_back(adaptive.text());
    tolerance = std::max(tolerance, adaptive.tolerance);
  }
  return {{"name", method.name},
          {"extends", method.ancestors.empty() ? Json() : Json(method.ancestors[0])},
          {"linear_time", method.linear_time()},
          {"tolerance", method.adaptive.empty() ? Json() : Json(tolerance)},
          {"statistics", statistics}};
}

Json describe_config(const Config& config) {
  Json json = {{"name", config.name},       {"description", config.description},
               {"repeats", config.repeats}, {"time_limit", or_null(config.time_limit)},
               {"datasets", Json::array()}, {"shapes", Json::array()}};
  std::set<std::string> seen;
  for (const DatasetSpec& dataset : config.datasets) {
    json["datasets"].push_back(describe_dataset(dataset));
    if (dataset.has_workload()) continue;
    for (const Shape& shape : dataset.tables.empty() ? config.patterns : dataset.queries) {
      if (!seen.insert(shape.name).second) continue;
      Json entry = {{"name", shape.name}, {"atoms", shape.key()}, {"counted_by", Json::array()}};
      for (const Atom& atom : shape.query.atoms())
        entry["edges"].push_back({atom.first, atom.second});
      for (const Method& method : config.methods) {
        if (method.counts(shape.query)) entry["counted_by"].push_back(method.name);
      }
      json["shapes"].push_back(entry);
    }
  }
  for (const Method& method : config.methods) json["methods"].push_back(describe_method(method));
  if (const auto& reference = config.reference) {
    json["reference"] = {{"label", reference->label},
                         {"method", reference->method},
                         {"slope", reference->slope},
                         {"r2", reference->r2}};
  }
  return json;
}

Json describe_queries(std::span<const QueryRow> rows, const Results& results,
                      std::span<const std::string> methods) {
  Overestimates all;
  std::map<std::size_t, Overestimates> by_size;
  std::set<std::string> published;
  std::string keys;
  Json queries = Json::array();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const QueryRow& row = rows[i];
    queries.push_back({{"name", row.name}, {"size", row.size}, {"published", row.published}});
    for (const auto& [column, estimate] : row.published) published.insert(column);
    keys += digest(row.key);
    all.add(row, results[i], methods);
    if (row.refusal.empty()) by_size[row.size].add(row, results[i], methods);
  }
  Json json = all.json();
  json["by_size"] = Json::array();
  for (const auto& [size, means] : by_size)
    json["by_size"].emplace_back(Json{{"size", size}}).update(means.json());
  json["published"] = published;
  json["queries_digest"] = digest(keys);
  json["queries"] = std::move(queries);
  return json;
}

}  // namespace hombound
