// Where a data set comes from, and its own queries, as a config or the command line gives them.
#pragma once

#include <map>

#include "harness/base/files.hpp"
#include "harness/config/shape.hpp"
#include "harness/data/catalogue.hpp"
#include "harness/data/generators.hpp"
#include "harness/input/query_file.hpp"
#include "harness/input/reader.hpp"

namespace hombound {

struct Yaml;

struct FileSpec {
  std::string path;
  ReadOptions options;
};

struct DatasetSpec {
  std::string name;

  // One source is set. A catalogue entry gets its `file` when it has been found.
  std::optional<FileSpec> file;
  std::optional<CatalogueEntry> catalogue;
  std::optional<GeneratorSpec> generator;
  std::map<std::string, FileSpec> tables;
  std::optional<FileSpec> database;
  std::uint32_t forum_users = 0;  // of a generated database
  std::string synopsis;

  std::optional<FileSpec> labels;
  std::uint32_t generated_labels = 0;  // how many, for a generated graph

  std::vector<Shape> queries;
  std::vector<QueryText> sql;
  std::vector<std::string> query_files;
  bool sub_queries = false;
  std::vector<std::string> joins;  // for a database's synopsis, beside those of the queries

  // Every file and folder that it reads.
  [[nodiscard]] std::vector<std::string*> paths();
  [[nodiscard]] bool is_database() const { return database || forum_users > 0; }
  // If so, a row means nothing in another data set, and a run averages it with no other.
  [[nodiscard]] bool has_workload() const {
    return is_database() || !query_files.empty() || (tables.empty() && !queries.empty());
  }
};

// Paths are relative to `folder`. Both throw InputError.
DatasetSpec read_dataset(const Yaml& item, const fs::path& folder);
std::vector<Shape> read_shapes(const Yaml& list, bool patterns);

// Throws std::invalid_argument for a table that the queries lack, or do not use.
void require_matching_tables(const DatasetSpec& dataset);

}  // namespace hombound
