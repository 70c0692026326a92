#include "harness/cli/sources.hpp"

#include <algorithm>

#include "harness/base/text.hpp"

namespace hombound {
namespace {

void require_one_source(const Arguments& arguments) {
  const bool graph = !arguments.input.empty();
  const bool tables = !arguments.tables.empty();
  const bool database = !arguments.database.empty();
  const bool synopsis = !arguments.synopsis.empty();
  if (std::ranges::count(std::array{graph, tables, database, synopsis}, true) != 1 ||
      (graph && !arguments.queries.empty()) || (tables && !arguments.patterns.empty())) {
    throw InputError(
        std::string("give one of these: a GRAPH, with any patterns; --query and its --table files; "
                    "a --database") +
        (arguments.command == "bound" ? "; a --synopsis" : ""));
  }
  if (!arguments.labels.empty() && !graph) throw InputError("--labels needs a GRAPH");
  if ((database || synopsis) && (!arguments.columns.empty() || !arguments.input_formats.empty()))
    throw InputError("--columns and --input-format need a GRAPH or a --table");
}

// An option of the form NAME=VALUE is for one table.
ReadOptions common_options(const Arguments& arguments) {
  const auto for_all = [&](const std::string& text) {
    return arguments.tables.empty() || text.find('=') == std::string::npos;
  };
  ReadOptions options = arguments.read;
  for (const std::string& text : arguments.columns) {
    if (for_all(text)) options.columns = parse_columns(split(text, ','));
  }
  for (const std::string& text : arguments.input_formats) {
    if (for_all(text)) options.format = parse_input_format(text);
  }
  return options;
}

std::map<std::string, FileSpec> tables_of(const Arguments& arguments, const ReadOptions& options) {
  std::map<std::string, FileSpec> tables;
  std::vector<std::string> names;
  for (const std::string& text : arguments.tables) {
    const auto [name, path] = name_and_value(text, "--table NAME=FILE");
    if (!tables.emplace(name, FileSpec{path, options}).second)
      throw InputError("the table " + in_quotes(name) + " is given twice");
    names.push_back(name);
  }
  const auto for_one_table = [&](const std::string& flag, const std::vector<std::string>& texts,
                                 const auto& set) {
    for (const std::string& text : texts) {
      if (text.find('=') == std::string::npos) continue;
      const auto [name, value] = name_and_value(text, flag + " NAME=VALUE");
      if (!tables.contains(name))
        throw InputError(flag + " names an " + unknown_name("table", name, names));
      set(tables[name].options, value);
    }
  };
  for_one_table("--columns", arguments.columns, [](ReadOptions& own, const std::string& value) {
    own.columns = parse_columns(split(value, ','));
  });
  for_one_table(
      "--input-format", arguments.input_formats,
      [](ReadOptions& own, const std::string& value) { own.format = parse_input_format(value); });
  return tables;
}

}  // namespace

std::pair<std::string, std::string> name_and_value(const std::string& text,
                                                   const std::string& form) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == text.size()) {
    throw InputError("expected " + form + ", not " + in_quotes(text));
  }
  return {text.substr(0, equals), text.substr(equals + 1)};
}

DatasetSpec dataset_of(const Arguments& arguments) {
  require_one_source(arguments);
  DatasetSpec spec = {.synopsis = arguments.synopsis,
                      .query_files = arguments.query_files,
                      .sub_queries = arguments.sub_queries,
                      .joins = arguments.joins};
  const ReadOptions options = common_options(arguments);
  if (!arguments.input.empty()) {
    spec.name = arguments.input == "-" ? "standard input" : arguments.input;
    spec.file = {arguments.input, options};
  }
  if (!arguments.labels.empty()) spec.labels = {arguments.labels, {}};
  if (!arguments.database.empty()) spec.database = {spec.name = arguments.database, options};
  for (const std::string& text : arguments.patterns) spec.queries.push_back(Shape::pattern(text));
  for (const std::string& text : arguments.queries) spec.queries.push_back(Shape::join(text));
  for (const std::string& text : arguments.sql) spec.sql.push_back({.text = text, .file = "--sql"});
  if (!arguments.tables.empty()) {
    spec.tables = tables_of(arguments, options);
    require_matching_tables(spec);
  }
  if (std::ranges::count(spec.paths(), "-", [](const std::string* path) { return *path; }) > 1)
    throw InputError("only one table or file can come from standard input");
  return spec;
}

}  // namespace hombound
