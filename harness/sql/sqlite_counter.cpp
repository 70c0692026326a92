#include "harness/sql/sqlite_counter.hpp"

#include <fmt/format.h>

#include "harness/base/installation.hpp"
#include "harness/sql/values.hpp"

namespace hombound::sql {
namespace {

// `text` holds a timestamp's.
SqliteValue stored_value(const Column& column, Code code, std::string& text) {
  if (code == kNullCode) return {};
  if (code > column.numbers().size())
    return std::string_view(column.texts()[code - 1 - column.numbers().size()]);
  const Number number = column.numbers()[code - 1];
  const std::optional<std::int64_t> whole = as_integer(number);
  if (column.type() == Type::kTimestamp) return std::string_view(text = timestamp_text(*whole));
  const auto real = static_cast<double>(number);
  if (!whole || (column.type() == Type::kReal && real == number)) return real;
  return *whole;
}

}  // namespace

Sqlite::Deadline deadline_after(std::optional<double> seconds) {
  constexpr double kLongest = 1e9;  // the clock counts nanoseconds in 64 bits
  if (!seconds || *seconds > kLongest) return std::nullopt;
  return std::chrono::steady_clock::now() +
         std::chrono::duration_cast<std::chrono::steady_clock::duration>(
             std::chrono::duration<double>(*seconds));
}

SqliteCounter::SqliteCounter(Database database)
    : database_(std::move(database)),
      sqlite_(HOMBOUND_FROM_MODULE("sqlite", hombound_open_sqlite)(nullptr)) {
  for (const char* setup :
       {"PRAGMA case_sensitive_like = ON", "PRAGMA temp_store = MEMORY", "BEGIN"})
    sqlite_->run(setup);
}

void SqliteCounter::copy(std::size_t table) {
  const std::vector<Column>& columns = database_[table].columns;
  std::string names = "c0";
  std::string marks = "?";
  for (std::size_t c = 1; c < columns.size(); ++c) {
    names += fmt::format(", c{}", c);
    marks += ", ?";
  }
  sqlite_->run(fmt::format("CREATE TABLE t{} ({})", table, names));
  std::vector<SqliteValue> values(columns.size());
  std::vector<std::string> texts(columns.size());
  sqlite_->repeat(fmt::format("INSERT INTO t{} VALUES ({})", table, marks), database_[table].rows(),
                  [&](std::size_t row) {
                    for (std::size_t c = 0; c < columns.size(); ++c)
                      values[c] = stored_value(columns[c], columns[c].codes()[row], texts[c]);
                    return SqliteRow(values);
                  });
  sqlite_->run(fmt::format("ANALYZE t{}", table));
}

void SqliteCounter::prepare(const Statement& statement) {
  for (const std::size_t table : statement.tables) {
    if (copied_.contains(table)) continue;
    copy(table);
    copied_.insert(table);
  }
  for (const Key& key : statement.compared) {
    if (!indexed_.insert(key).second) continue;
    sqlite_->run(fmt::format("CREATE INDEX i{0}_{1} ON t{0} (c{1})", key.table, key.columns[0]));
    sqlite_->run(fmt::format("ANALYZE i{}_{}", key.table, key.columns[0]));
  }
}

std::optional<std::string> SqliteCounter::count(const Statement& statement,
                                                std::optional<double> seconds) {
  prepare(statement);
  std::optional<std::string> size;
  sqlite_->run(
      statement.count_sql,
      [&](SqliteRow row) { size = std::to_string(std::get<std::int64_t>(row[0])); },
      deadline_after(seconds));
  return size;
}

}  // namespace hombound::sql
