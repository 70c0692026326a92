// count, bound and analyze, on a workload of any kind.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "harness/base/progress.hpp"
#include "harness/cli/commands.hpp"
#include "harness/cli/output.hpp"
#include "harness/cli/sources.hpp"
#include "harness/compute/open.hpp"
#include "harness/config/config.hpp"

namespace hombound {
namespace {

// Names the queries that got no answer, while the others keep their rows.
class Refusals {
 public:
  explicit Refusals(std::size_t rows) : rows_(rows) {}

  void add(const QueryRow& row, const std::string& cause, Json& json) {
    const std::string message = rows_ > 1 ? in_quotes(row.name) + ": " + cause : cause;
    if (messages_.empty() || messages_.back() != message) messages_.push_back(message);
    if (!json.contains("error")) json["error"] = cause;
  }

  // Prints the rows unless none has an answer.
  ExitStatus conclude(const Arguments& arguments, const Table& table, const Json& json) const {
    for (const std::string& message : messages_) note("hombound: " + message);
    if (answered || messages_.empty()) output(arguments, table, json);
    if (messages_.empty()) return kDone;
    return solver_failed ? kFailed : answered ? kIncomplete : kBadInput;
  }

  bool answered = false;
  bool solver_failed = false;

 private:
  std::size_t rows_;
  std::vector<std::string> messages_;
};

std::unique_ptr<Workload> open_queries(const DatasetSpec& spec, std::span<const Shape> usual) {
  const auto require = [&](bool given) {
    if (given) return;
    throw InputError("give a query: --sql for a database, --query for tables, or --queries");
  };
  require(spec.file || !spec.synopsis.empty() || !spec.queries.empty() || !spec.sql.empty() ||
          !spec.query_files.empty());
  std::unique_ptr<Workload> workload = open_workload(spec, usual);
  require(!workload->rows.empty());
  return workload;
}

Config config_of(const Arguments& arguments) {
  return arguments.config.empty() ? parse_config("{}", "bound") : load_config(arguments.config);
}

// Empty if the choice is left to the data. A name is looked for in `first`, then in the config.
std::vector<Method> chosen_methods(const Arguments& arguments, const Config& config,
                                   std::span<const Method> first = {}) {
  if (arguments.methods.empty() && !arguments.config.empty()) return config.methods;
  std::vector<Method> methods;
  for (const std::string& name : arguments.methods) {
    if (std::ranges::count(methods, name, &Method::name) > 0) continue;
    const auto known = std::ranges::find(first, name, &Method::name);
    methods.push_back(known != first.end() ? *known : config.library.named(name));
  }
  return methods;
}

// Never below the bound; text if it passes the range of a double.
Json json_number(long double bound) {
  const auto nearest = static_cast<double>(bound);
  if (std::isinf(nearest)) return format_upward(bound);
  // The shortest decimal of a double may lie below it, unless it is a small whole number.
  const bool exact = nearest == bound && nearest == std::floor(nearest) && nearest < 0x1p53;
  return exact ? nearest : std::nextafter(std::nextafter(nearest, HUGE_VAL), HUGE_VAL);
}

void note_slow_methods(std::span<const Shape> shapes, std::span<const Method> methods) {
  for (const Method& method : methods) {
    if (method.linear_time()) continue;
    std::vector<std::string> counted;
    for (const Shape& shape : shapes) {
      if (method.counts(shape.query)) counted.push_back(shape.name);
    }
    note(method.name + " is not linear-time" +
         (counted.empty() ? ""
                          : fmt::format(", and a statistic is the count itself for {}",
                                        fmt::join(counted, ", "))));
  }
}

RowBounds bound_in_sight(const Workload& workload, std::span<const Method> methods,
                         const BoundOptions& options) {
  const ProgressLine line("bounding", ProgressLine::Unit::kWork);
  return workload.bound(methods, options);
}

void write_linear_program(const Workload& workload, const Method& method,
                          const Arguments& arguments) {
  const RowBound bound =
      bound_in_sight(workload, {&method, 1}, {arguments.target, Proof::kLinearProgram}).cells[0][0];
  if (!bound.log_value) return;  // the row is refused in its turn
  if (bound.proof.empty()) {
    throw InputError(std::isinf(*bound.log_value)
                         ? "--write-lp: a statistic is 0, so there is no LP to write"
                         : "--write-lp: the bound by " + in_quotes(method.name) +
                               " is not the optimum of one LP; --format json has its terms");
  }
  write_atomically(arguments.lp_file, bound.proof);
}

ExitStatus print_bounds(const Arguments& arguments, std::span<const QueryRow> rows,
                        const std::vector<std::string>& methods, const RowBounds& bounds) {
  Table table = {methods};
  table[0].insert(table[0].begin(), "shape");
  Json json = Json::array();
  std::string proofs;
  Refusals refusals(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    auto& cells = table.emplace_back(1, rows[i].name);
    Json& row = json.emplace_back(Json{
        {"shape", rows[i].name}, {"bounds", Json::object()}, {"certificates", Json::object()}});
    for (std::size_t m = 0; m < methods.size(); ++m) {
      const RowBound& cell = bounds.cells[i][m];
      if (!cell.log_value) {
        cells.emplace_back();
        row["bounds"][methods[m]] = nullptr;
        refusals.add(rows[i], cell.refusal.empty() ? rows[i].refusal : cell.refusal, row);
        refusals.solver_failed |= cell.failed;
        continue;
      }
      refusals.answered = true;
      const long double bound = bound_value(*cell.log_value);
      cells.push_back(format_upward(bound));
      row["bounds"][methods[m]] = json_number(bound);
      if (arguments.format == "json") {
        row["certificates"][methods[m]] = Json::parse(cell.proof);
      } else if (arguments.explain) {
        proofs += fmt::format("\n{}, by {}: at most {}\n{}", rows[i].name, methods[m], cells.back(),
                              cell.proof);
      }
    }
  }
  const ExitStatus status = refusals.conclude(arguments, table, json);
  if (!proofs.empty()) (arguments.format == "csv" ? note : print)(proofs);
  return status;
}

// Before the analysis, which may be long.
void require_safe_output(DatasetSpec spec, const fs::path& out) {
  std::error_code absent;
  if (fs::is_directory(out, absent) || !fs::is_directory(out.parent_path() / ".", absent))
    throw InputError(out.string() + ": -o needs the name of a file, in a folder that exists");
  const auto refuse_if_same = [&](const fs::path& input) {
    if (fs::equivalent(input, out, absent))
      throw InputError(out.string() + ": -o names an input, which the synopsis would replace");
  };
  for (const std::string* path : spec.paths()) {
    refuse_if_same(*path);
    if (!fs::is_directory(*path, absent) || holds_synopsis(out)) continue;
    for (const fs::directory_entry& entry : fs::directory_iterator(*path, absent))
      refuse_if_same(entry);
  }
}

}  // namespace

ExitStatus count_command(const Arguments& arguments, Cluster& cluster) {
  DatasetSpec spec = dataset_of(arguments);
  if (cluster.size() > 1 &&
      std::ranges::any_of(spec.paths(), [](auto* path) { return *path == "-"; }))
    throw InputError("several ranks need a file: only the first of them gets standard input");
  const std::unique_ptr<Workload> workload = open_queries(spec, Shape::all_patterns());
  const std::vector<QueryRow>& rows = workload->rows;
  if (cluster.size() > 1) {
    std::string work = workload->fingerprint();
    for (const QueryRow& row : rows) work += digest(row.key);
    const std::vector<std::string> seen = cluster.all_gather(digest(work));
    if (std::ranges::count(seen, seen[0]) != std::ssize(seen))
      throw InputError("the ranks read different data");
  }
  if (cluster.rank() == 0) report(workload->remarks, arguments);
  const std::vector<std::size_t> places = accepted_rows(*workload);
  const std::vector<RowCount> found =
      workload->count(places, {arguments.target, arguments.time_limit, &cluster});
  if (cluster.rank() != 0) return kDone;
  std::vector<RowCount> counts;
  counts.reserve(rows.size());
  for (const QueryRow& row : rows) counts.push_back({"", row.refusal});
  for (std::size_t i = 0; i < places.size(); ++i) counts[places[i]] = found[i];
  note_other_counts(*workload, counts);

  Table table = {{"shape", "true"}};
  Json json = Json::array();
  Refusals refusals(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& [value, refusal] = counts[i];
    table.push_back({rows[i].name, value});
    json.push_back({{"shape", rows[i].name}, {"true", value.empty() ? Json() : Json(value)}});
    if (!refusal.empty()) {
      refusals.add(rows[i], refusal, json.back());
      continue;
    }
    refusals.answered = true;
    if (value.empty()) note("the time limit was reached for " + rows[i].name);
  }
  return refusals.conclude(arguments, table, json);
}

ExitStatus bound_command(const Arguments& arguments) {
  const DatasetSpec spec = dataset_of(arguments);
  const Config config = config_of(arguments);
  // A synopsis may hold methods of its own. Otherwise a fault is named before the data is read.
  const bool saved_methods = !spec.synopsis.empty() && arguments.config.empty();
  std::vector<Method> methods;
  if (!saved_methods) methods = chosen_methods(arguments, config);
  if (!spec.tables.empty()) require_fit_for_tables(methods);
  const std::unique_ptr<Workload> workload = open_queries(spec, config.patterns);
  if (saved_methods) methods = chosen_methods(arguments, config, workload->usual_methods());
  if (methods.empty()) methods = workload->usual_methods();
  if (!arguments.lp_file.empty() && workload->rows.size() != 1)
    throw InputError("--write-lp needs one --pattern or --query");
  report(workload->remarks, arguments);
  const bool usual_patterns = spec.queries.empty() && spec.query_files.empty();
  if (spec.file) note_slow_methods(usual_patterns ? config.patterns : spec.queries, methods);

  if (!arguments.lp_file.empty()) write_linear_program(*workload, methods.back(), arguments);
  const Proof proof = arguments.format == "json" ? Proof::kJson
                      : arguments.explain        ? Proof::kText
                                                 : Proof::kNone;
  return print_bounds(arguments, workload->rows, method_names(methods),
                      bound_in_sight(*workload, methods, {arguments.target, proof}));
}

ExitStatus analyze_command(const Arguments& arguments) {
  const DatasetSpec spec = dataset_of(arguments);
  if (!spec.database && !spec.query_files.empty())
    throw InputError("analyze takes --queries for a --database; other synopses serve any query");
  std::vector<Method> methods = chosen_methods(arguments, config_of(arguments));
  if (arguments.out != "-") require_safe_output(spec, arguments.out);
  const std::unique_ptr<Workload> workload = open_workload(spec, {});
  if (methods.empty()) methods = workload->usual_methods();
  report(workload->remarks, arguments);
  for (const QueryRow& row : workload->rows) {
    if (!row.refusal.empty())
      note("nothing is learnt from " + in_quotes(row.name) + ": " + row.refusal);
  }
  const Stopwatch watch;
  std::string bytes;
  try {
    const ProgressLine line("analysing", ProgressLine::Unit::kWork);
    bytes = workload->analyze(methods, arguments.max_size, arguments.target);
  } catch (const std::length_error& error) {
    throw InputError((arguments.max_size ? "--max-size: " : "") + std::string(error.what()));
  }
  const double seconds = watch.seconds();
  if (arguments.out == "-") {
    print(bytes);
  } else {
    write_atomically(arguments.out, bytes);
  }
  note(fmt::format("{}: {} bytes for {}, analysed in {:.2f} s", arguments.out, bytes.size(),
                   fmt::join(method_names(methods), ", "), seconds));
  return kDone;
}

}  // namespace hombound
