#include "harness/compute/open.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "harness/base/errors.hpp"
#include "harness/base/progress.hpp"
#include "harness/compute/shape_workload.hpp"
#include "harness/sql/open.hpp"

namespace hombound {
namespace {

constexpr std::size_t kLargestSynopsis = std::size_t{1} << 31;

struct GivenQueries {
  std::vector<QueryText> texts;
  std::vector<std::vector<std::string>> columns;  // by text, the names of its `others`
  Remarks remarks;
};

GivenQueries read_given_queries(const DatasetSpec& spec, bool sql) {
  if (!sql && (!spec.sql.empty() || spec.sub_queries || !spec.joins.empty()))
    throw InputError("--sql, --sub-queries and --join need --database, or its synopsis");
  if (sql && !spec.queries.empty())
    throw InputError("a database takes --sql or --queries, not --pattern or --query");
  GivenQueries given = {spec.sql, std::vector<std::vector<std::string>>(spec.sql.size())};
  for (const std::string& path : spec.query_files) {
    QueryFile file = read_queries(path);
    if (file.queries.empty()) throw InputError(path + ": there is no query in it");
    if (file.sql != sql) {
      throw InputError(path + (sql ? ": it holds patterns, and a database needs SQL"
                                   : ": it holds SQL, which needs --database, or its synopsis"));
    }
    std::ranges::move(file.queries, std::back_inserter(given.texts));
    given.columns.resize(given.texts.size(), file.other_columns);
    std::ranges::move(file.notes, std::back_inserter(given.remarks.notes));
    std::ranges::move(file.warnings, std::back_inserter(given.remarks.warnings));
  }
  return given;
}

void add_stated_figures(QueryRow& row, const QueryText& text,
                        std::span<const std::string> columns) {
  for (std::size_t i = 0; i < std::min(columns.size(), text.others.size()); ++i) {
    const std::string_view cell = trimmed(text.others[i]);
    if (lower_case(columns[i]) == "true") {
      row.stated_count = cell;
    } else if (const auto value = parse_number(cell); value && !columns[i].empty()) {
      row.published[on_one_line(columns[i])] = *value;
    }
  }
}

std::unique_ptr<sql::DatabaseFile> tables_of(const DatasetSpec& spec) {
  return spec.database ? sql::open_database_file(spec.database->path, spec.database->options)
                       : sql::open_forum(spec.forum_users);
}

std::unique_ptr<Workload> open_with(const DatasetSpec& spec, std::span<const Shape> usual,
                                    const std::optional<std::string>& synopsis) {
  const DataKind kind = synopsis               ? synopsis_kind(*synopsis)
                        : spec.is_database()   ? DataKind::kDatabase
                        : !spec.tables.empty() ? DataKind::kTables
                                               : DataKind::kGraph;
  const GivenQueries given = read_given_queries(spec, kind == DataKind::kDatabase);
  std::unique_ptr<Workload> workload;
  if (kind == DataKind::kDatabase) {
    const ProgressLine line("reading " + (spec.database ? spec.database->path : spec.synopsis),
                            ProgressLine::Unit::kWork);
    const sql::Request request = {given.texts, spec.sub_queries, spec.joins};
    workload = synopsis ? sql::open_synopsis(*synopsis, spec.synopsis, request)
                        : sql::open_database(tables_of(spec), request);
  } else {
    const bool own = kind == DataKind::kTables || !spec.queries.empty() || !given.texts.empty();
    workload =
        open_shapes(spec, synopsis ? std::optional(Synopsis::from_bytes(*synopsis)) : std::nullopt,
                    own ? spec.queries : usual, given.texts);
  }
  for (QueryRow& row : workload->rows) {
    row.name = std::string(trimmed(on_one_line(row.name)));
    for (const std::string& text : row.notes)
      workload->remarks.notes.push_back(row.name + ": " + text);
    if (row.given) add_stated_figures(row, given.texts[*row.given], given.columns[*row.given]);
  }
  std::ranges::copy(given.remarks.notes, std::back_inserter(workload->remarks.notes));
  std::ranges::copy(given.remarks.warnings, std::back_inserter(workload->remarks.warnings));
  return workload;
}

std::unique_ptr<Workload> open_data(const DatasetSpec& spec, std::span<const Shape> usual) {
  try {
    return open_with(spec, usual, std::nullopt);
  } catch (const InputError&) {
    const std::optional<FileSpec>& data = spec.file ? spec.file : spec.database;
    if (!data || !holds_synopsis(data->path)) throw;
    throw InputError(data->path + ": this is a synopsis, which only 'bound --synopsis' reads");
  }
}

}  // namespace

bool holds_synopsis(const fs::path& file) {
  constexpr std::uintmax_t kWorthReading = 256 << 20;
  std::error_code no_file;  // whose size is the largest number
  if (fs::file_size(file, no_file) > kWorthReading) return false;
  try {
    synopsis_kind(read_file(file).value_or(""));
    return true;
  } catch (const SynopsisError&) {
    return false;
  }
}

std::unique_ptr<Workload> open_workload(const DatasetSpec& spec, std::span<const Shape> usual) {
  if (spec.synopsis.empty()) return open_data(spec, usual);
  const std::optional<std::string> bytes =
      read_file(spec.synopsis == "-" ? "/dev/stdin" : spec.synopsis, kLargestSynopsis);
  if (!bytes)
    throw InputError(spec.synopsis + ": cannot read the synopsis: " + std::strerror(errno));
  try {
    return open_with(spec, usual, bytes);
  } catch (const SynopsisError& error) {
    throw InputError(spec.synopsis + ": " + error.what());
  }
}

std::vector<std::size_t> accepted_rows(const Workload& workload) {
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < workload.rows.size(); ++i) {
    if (workload.rows[i].refusal.empty()) places.push_back(i);
  }
  return places;
}

void note_other_counts(const Workload& workload, std::span<const RowCount> counts) {
  std::size_t differing = 0;
  std::string first;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const QueryRow& row = workload.rows[i];
    const std::string& stated = row.stated_count;
    // One such as 1.2e9 may have been rounded.
    const bool exact = !stated.empty() && stated.find_first_not_of("0123456789") == stated.npos;
    if (!exact || counts[i].value.empty() || counts[i].value == stated) continue;
    if (differing++ == 0) first = fmt::format("{} for {}", stated, row.name);
  }
  if (differing > 0)
    note(fmt::format("the query file states other counts for {} rows, such as {}", differing,
                     first));
}

}  // namespace hombound
