// SQL: parsing, analysis as the tables grow, one bound, and exact counts beside SQLite's.
#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "harness/bench/sql_workload.hpp"
#include "harness/bench/suite.hpp"
#include "harness/sql/batch.hpp"
#include "harness/sql/sqlite_counter.hpp"

namespace hombound::bench {
namespace {

constexpr std::size_t kForumUsers = 40'000;  // about as many rows as the five tables of STATS
constexpr std::size_t kBriefForumUsers = 4'000;
constexpr std::size_t kForumQueries = 28;

struct ResolvedSql {
  explicit ResolvedSql(SqlWorkload given)
      : workload(std::move(given)),
        batch(workload.queries, false, sql::schema_of(workload.database)) {
    for (std::size_t row = 0; row < batch.rows().size(); ++row) {
      if (!batch.rows()[row].refusal.empty()) throw std::runtime_error(batch.rows()[row].refusal);
      statements.push_back(batch.statement(row));
      rows.push_back(row);
    }
    for (const RowCount& count : batch.count(workload.database, rows, {}))
      sizes.push_back(count.value);
  }

  SqlWorkload workload;
  sql::Batch batch;
  std::vector<sql::Statement> statements;
  std::vector<std::size_t> rows;
  std::vector<std::string> sizes;
};

void time_sql_analysis(benchmark::State& state, const ResolvedSql& given, std::size_t times) {
  const sql::Usage usage = given.batch.usage();
  const sql::Database database = replicated(given.workload.database, usage, times);
  std::size_t bytes = 0;
  for ([[maybe_unused]] auto iteration : state)
    bytes = sql::Synopsis::analyse(database, usage).to_bytes().size();
  double rows = 0;
  for (const sql::Table& table : database) rows += static_cast<double>(table.rows());
  set_rate(state, "rows", rows);
  state.counters["bytes"] = static_cast<double>(bytes);
}

void time_sql_bounds(benchmark::State& state, const ResolvedSql& given, const char* method) {
  const auto synopsis = sql::Synopsis::from_bytes(
      sql::Synopsis::analyse(given.workload.database, given.batch.usage()).to_bytes());
  std::vector<Bound> bounds;
  for ([[maybe_unused]] auto iteration : state) {
    bounds.clear();
    for (const sql::Statement& statement : given.statements)
      bounds.push_back(synopsis.bound(statement.query, method).bound);
  }
  long double log_ratios = 0;
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    const long double size = std::stold(given.sizes[i]);
    if (bounds[i].value() < size) throw std::logic_error("a bound is below its count");
    log_ratios += std::log(std::max(bounds[i].value(), 1.0L) / std::max(size, 1.0L));
  }
  set_time_for_each(state, "one_bound", bounds.size());
  state.counters["overestimate"] = static_cast<double>(std::exp(log_ratios / bounds.size()));
}

// Its tables and indexes are ready before the clock starts.
void time_sqlite_counts(benchmark::State& state, const ResolvedSql& given) {
  try {
    sql::SqliteCounter sqlite(given.workload.database);
    for (const sql::Statement& statement : given.statements) sqlite.prepare(statement);
    for ([[maybe_unused]] auto iteration : state) {
      for (const std::size_t row : given.rows) {
        if (sqlite.count(given.statements[row]) != given.sizes[row])
          throw std::logic_error("SQLite has another count for " + given.batch.rows()[row].name);
      }
    }
  } catch (const sql::SqliteError& error) {
    throw std::runtime_error(error.cause);
  }
  set_time_for_each(state, "one_count", given.rows.size());
}

}  // namespace

void add_sql(Suite& suite) {
  const bool generated = suite.database.empty();
  const auto loaded = std::make_shared<std::optional<ResolvedSql>>();
  const auto add = [&](const std::string& name, std::size_t threads, auto body) {
    suite.add(fmt::format("sql/{}/{}", generated ? "forum" : "given", name), threads,
              [&suite, generated, loaded, body](benchmark::State& state) {
                if (!*loaded) {
                  loaded->emplace(generated
                                      ? generate_forum(suite.brief ? kBriefForumUsers : kForumUsers,
                                                       kForumQueries)
                                      : read_sql_workload(suite.database, suite.queries));
                }
                body(state, **loaded);
              });
  };
  add("parse", 1, [](benchmark::State& state, const ResolvedSql& given) {
    const sql::Schema schema = sql::schema_of(given.workload.database);
    for ([[maybe_unused]] auto iteration : state)
      benchmark::DoNotOptimize(sql::Batch(given.workload.queries, false, schema));
    set_time_for_each(state, "one_query", given.rows.size());
  });
  for (const char* method : {"star", "mixed"}) {
    add(fmt::format("bound/{}", method), 1,
        [method](benchmark::State& state, const ResolvedSql& given) {
          time_sql_bounds(state, given, method);
        });
  }
  for (const std::size_t threads : suite.thread_counts) {
    for (const std::size_t times : {1, 10}) {
      add(fmt::format("analyse/x{}", times), threads,
          [times](benchmark::State& state, const ResolvedSql& given) {
            time_sql_analysis(state, given, times);
          });
    }
    add("count", threads, [](benchmark::State& state, const ResolvedSql& given) {
      for ([[maybe_unused]] auto iteration : state)
        benchmark::DoNotOptimize(given.batch.count(given.workload.database, given.rows, {}));
      set_time_for_each(state, "one_count", given.rows.size());
    });
  }
  add("count_in_sqlite", 1, time_sqlite_counts);
}

}  // namespace hombound::bench
