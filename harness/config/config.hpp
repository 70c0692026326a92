// An experiment, as a YAML file describes it. docs/configs.md is the reference.
#pragma once

#include <map>

#include "harness/base/files.hpp"
#include "harness/config/method.hpp"
#include "harness/config/shape.hpp"
#include "harness/data/catalogue.hpp"
#include "harness/data/generators.hpp"
#include "harness/input/reader.hpp"

namespace hombound {

struct FileSpec {
  std::string path;
  ReadOptions options;
};

// One of the four sources is set. A catalogue entry gets its `file` when it has been found.
struct DatasetSpec {
  std::string name;
  std::optional<FileSpec> file;
  std::optional<CatalogueEntry> catalogue;
  std::optional<GeneratorSpec> generator;
  std::map<std::string, FileSpec> tables;
  std::vector<Shape> queries;  // with tables
};

// A published fit, to show beside the run's own.
struct Reference {
  std::string label;
  std::string method;
  double slope;
  double r2;
};

struct Config {
  std::string name;
  std::string description;
  std::vector<DatasetSpec> datasets;
  std::vector<Shape> patterns;
  std::vector<Method> methods;
  MethodLibrary library;
  std::size_t repeats = 0;  // of each method's timing
  std::optional<double> time_limit;
  std::optional<Reference> reference;

  [[nodiscard]] const std::vector<Shape>& shapes_of(const DatasetSpec& dataset) const {
    return dataset.tables.empty() ? patterns : dataset.queries;
  }
};

// Relative paths in the text are relative to `path`'s folder. Both throw InputError.
Config parse_config(std::string_view text, const fs::path& path);
// A file, or the name of an installed config.
Config load_config(const std::string& name);

// Throws std::invalid_argument for a table that the queries lack, or do not use.
void require_matching_tables(const DatasetSpec& dataset);
// Throws std::invalid_argument if a method cannot bound the shape.
void require_boundable(const Shape& shape, std::span<const Method> methods);

}  // namespace hombound
