// An experiment, as a YAML file describes it. docs/configs.md is the reference.
#pragma once

#include "harness/config/dataset_spec.hpp"
#include "harness/config/method.hpp"

namespace hombound {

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
};

// Relative paths in the text are relative to `path`'s folder. Both throw InputError.
Config parse_config(std::string_view text, const fs::path& path);
// A file, or the name of an installed config.
Config load_config(const std::string& name);

}  // namespace hombound
