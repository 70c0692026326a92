// The commands on one graph, or on the tables of one query.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "harness/base/text.hpp"
#include "harness/cli/commands.hpp"
#include "harness/cli/explain.hpp"
#include "harness/compute/counts.hpp"
#include "harness/run/job.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

std::pair<std::string, std::string> name_and_value(const std::string& text,
                                                   const std::string& form) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || equals == 0 || equals + 1 == text.size()) {
    throw InputError("expected " + form + ", not " + in_quotes(text));
  }
  return {text.substr(0, equals), text.substr(equals + 1)};
}

DatasetSpec dataset_of(const Arguments& arguments) {
  DatasetSpec spec;
  const bool join = !arguments.queries.empty() || !arguments.tables.empty();
  if (join == !arguments.input.empty() || (join && !arguments.patterns.empty())) {
    throw InputError("give either a GRAPH, with any patterns, or --query and its --table files");
  }
  ReadOptions options = arguments.read;
  for (const std::string& text : arguments.columns) {
    if (!join || text.find('=') == std::string::npos)
      options.columns = parse_columns(split(text, ','));
  }
  for (const std::string& text : arguments.input_formats) {
    if (!join || text.find('=') == std::string::npos) options.format = parse_input_format(text);
  }
  if (!join) {
    spec.name = arguments.input == "-" ? "standard input" : arguments.input;
    spec.file = {arguments.input, options};
    return spec;
  }
  std::vector<std::string> names;
  std::size_t from_standard_input = 0;
  for (const std::string& text : arguments.tables) {
    const auto [name, path] = name_and_value(text, "--table NAME=FILE");
    if (!spec.tables.emplace(name, FileSpec{path, options}).second)
      throw InputError("the table " + in_quotes(name) + " is given twice");
    if (path == "-" && ++from_standard_input > 1)
      throw InputError("only one table can come from standard input");
    names.push_back(name);
  }
  const auto for_one_table = [&](const std::string& flag, const std::vector<std::string>& texts,
                                 const auto& set) {
    for (const std::string& text : texts) {
      if (text.find('=') == std::string::npos) continue;
      const auto [name, value] = name_and_value(text, flag + " NAME=VALUE");
      if (!spec.tables.contains(name))
        throw InputError(flag + " names an " + unknown_name("table", name, names));
      set(spec.tables[name].options, value);
    }
  };
  for_one_table("--columns", arguments.columns, [](ReadOptions& own, const std::string& value) {
    own.columns = parse_columns(split(value, ','));
  });
  for_one_table(
      "--input-format", arguments.input_formats,
      [](ReadOptions& own, const std::string& value) { own.format = parse_input_format(value); });
  for (const std::string& text : arguments.queries) spec.queries.push_back(Shape::join(text));
  require_matching_tables(spec);
  return spec;
}

std::vector<Shape> shapes_of(const Arguments& arguments, const DatasetSpec& spec,
                             std::vector<Shape> usual) {
  if (!spec.queries.empty()) return spec.queries;
  if (!arguments.patterns.empty()) usual.clear();
  for (const std::string& text : arguments.patterns) usual.push_back(Shape::pattern(text));
  return usual;
}

void report(const Dataset& data, const Arguments& arguments) {
  data.remarks.print();
  note(fmt::format("vector target {}, threads {}", vector_target_name(arguments.target),
                   worker_count()));
}

void output(const Arguments& arguments, const Table& table, const Json& json) {
  print(arguments.format == "json"
            ? dump(json, 2) + "\n"
            : render(table, arguments.format == "csv" ? Style::kComma : Style::kAligned));
}

// Never below the bound; text if it passes the range of a double.
Json json_number(long double bound) {
  const auto nearest = static_cast<double>(bound);
  if (std::isinf(nearest)) return format_upward(bound);
  // The shortest decimal of a double may lie below it, unless it is a small whole number.
  const bool exact = nearest == bound && nearest == std::floor(nearest) && nearest < 0x1p53;
  return exact ? nearest : std::nextafter(std::nextafter(nearest, HUGE_VAL), HUGE_VAL);
}

void note_triangle_methods(std::span<const Shape> shapes, std::span<const Method> methods) {
  for (const Method& method : methods) {
    if (!method.uses_triangles()) continue;
    std::vector<std::string> counted;
    for (const Shape& shape : shapes) {
      if (statistic_is_the_count(shape, method)) counted.push_back(shape.name);
    }
    note(method.name + " is not linear-time" +
         (counted.empty() ? ""
                          : fmt::format(", and a statistic is the count itself for {}",
                                        fmt::join(counted, ", "))));
  }
}

}  // namespace

ExitStatus count_command(const Arguments& arguments, Cluster& cluster) {
  const DatasetSpec spec = dataset_of(arguments);
  const std::vector<Shape> shapes = shapes_of(arguments, spec, Shape::all_patterns());
  const auto piped = [](const auto& table) { return table.second.path == "-"; };
  if (cluster.size() > 1 && (arguments.input == "-" || std::ranges::any_of(spec.tables, piped))) {
    throw InputError("several ranks need a file: only the first of them gets standard input");
  }
  const Dataset data(spec);
  if (cluster.size() > 1) {
    const std::vector<std::string> seen = cluster.all_gather(data.fingerprint());
    if (std::ranges::count(seen, seen[0]) != std::ssize(seen))
      throw InputError("the ranks read different data");
  }
  if (cluster.rank() == 0) report(data, arguments);
  const Counts counts =
      count_shapes(data, shapes, arguments.target, arguments.time_limit, &cluster);
  if (cluster.rank() != 0) return kDone;
  Table table = {{"shape", "true"}};
  Json json = Json::array();
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    if (counts[i].empty()) note("the time limit was reached for " + shapes[i].name);
    table.push_back({shapes[i].name, counts[i]});
    json.push_back(
        {{"shape", shapes[i].name}, {"true", counts[i].empty() ? Json() : Json(counts[i])}});
  }
  output(arguments, table, json);
  return kDone;
}

ExitStatus bound_command(const Arguments& arguments) {
  const DatasetSpec spec = dataset_of(arguments);
  const Config config =
      arguments.config.empty() ? parse_config("{}", "bound") : load_config(arguments.config);
  const std::vector<Shape> shapes = shapes_of(arguments, spec, config.patterns);
  std::vector<Method> methods = arguments.methods.empty() ? config.methods : std::vector<Method>();
  for (const std::string& name : arguments.methods) {
    if (std::ranges::count(methods, name, &Method::name) == 0)
      methods.push_back(config.library.named(name));
  }
  for (const Shape& shape : shapes) require_boundable(shape, methods);
  if (!arguments.lp_file.empty() && shapes.size() != 1)
    throw InputError("--write-lp needs one --pattern or --query");
  const Dataset data(spec);
  report(data, arguments);
  note_triangle_methods(shapes, methods);

  std::vector<std::vector<Certificate>> certificates(shapes.size());
  const auto observe = [&](std::size_t shape, std::size_t method, const BoundSolver& solver) {
    if (arguments.explain || arguments.format == "json")
      certificates[shape].push_back(solver.certificate());
    if (arguments.lp_file.empty() || method + 1 != methods.size()) return;
    std::ostringstream text;
    solver.write_lp(text);
    write_atomically(arguments.lp_file, text.str());
  };
  const Bounds bounds = bound_shapes(data, prepare(shapes), methods, arguments.target, observe);

  Table table = {method_names(methods)};
  table[0].insert(table[0].begin(), "shape");
  Json json = Json::array();
  std::string proofs;
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    auto& cells = table.emplace_back(1, shapes[i].name);
    Json& row = json.emplace_back(Json{{"shape", shapes[i].name}, {"bounds", Json::object()}});
    for (std::size_t m = 0; m < methods.size(); ++m) {
      const long double bound = bound_value(bounds.logs[i][m]);
      cells.push_back(format_upward(bound));
      row["bounds"][methods[m].name] = json_number(bound);
      if (arguments.format == "json") {
        row["certificates"][methods[m].name] =
            certificate_json(shapes[i].query, certificates[i][m]);
      } else if (arguments.explain) {
        proofs += fmt::format("\n{}, by {}: at most {}\n", shapes[i].name, methods[m].name,
                              cells.back()) +
                  explanation(shapes[i].query, certificates[i][m]);
      }
    }
  }
  output(arguments, table, json);
  if (!proofs.empty()) (arguments.format == "csv" ? note : print)(proofs);
  return kDone;
}

ExitStatus moments_command(const Arguments& arguments) {
  if (arguments.input.empty()) throw InputError("give a GRAPH");
  std::vector<Exponents> grid;
  for (std::string text : arguments.moments) {
    if (text.find(',') == std::string::npos) std::ranges::replace(text = trimmed(text), ' ', ',');
    Exponents& exponents = grid.emplace_back();
    for (const std::string& part : split(text, ',')) {
      exponents.push_back(parse_number(part).value_or(-1));
      if (exponents.back() < 0 || exponents.back() > kMaxPathExponent ||
          exponents.size() > kMaxPathLength) {
        throw InputError("--moment takes up to 64 numbers from 0 to 1000000, not " +
                         in_quotes(text));
      }
    }
  }
  const Dataset data(dataset_of(arguments));
  report(data, arguments);
  const std::vector<LogValue> values = path_moments(data.relation("E"), grid, {arguments.target});
  Table table = {{"exponents", "ln_moment"}};
  Json json = Json::array();
  for (std::size_t i = 0; i < grid.size(); ++i) {
    table.push_back(
        {fmt::format("{}", fmt::join(grid[i], " ")), fmt::format("{:.12f}", values[i].nearest)});
    json.push_back(
        {{"exponents", grid[i]}, {"ln_moment", values[i].nearest}, {"error", values[i].error}});
  }
  output(arguments, table, json);
  return kDone;
}

ExitStatus generate_command(const Arguments& arguments) {
  GeneratorSpec spec{arguments.input, {}};
  for (const std::string& text : arguments.inputs) {
    const auto [name, value] = name_and_value(text, "name=number");
    spec.parameters[name] = parse_number(value).value_or(-1);
  }
  require_valid(spec);
  std::string text =
      fmt::format("# hombound generate {} {}\n", spec.kind, fmt::join(arguments.inputs, " "));
  for (const auto [first, second] : without_loops_and_repeats(generate(spec))) {
    fmt::format_to(std::back_inserter(text), "{} {}\n", first, second);
    if (text.size() > 65536) print(std::exchange(text, {}));
  }
  print(text);
  return kDone;
}

}  // namespace hombound
