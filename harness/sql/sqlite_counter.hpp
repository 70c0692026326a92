// Counts any statement in SQLite, on a copy of the tables as we read them. So its types and its
// order of text are ours, whatever the tables came from.
#pragma once

#include "harness/sql/sqlite.hpp"
#include "harness/sql/statement.hpp"

namespace hombound::sql {

// For one thread at a time. Everything throws SqliteError.
class SqliteCounter {
 public:
  explicit SqliteCounter(Database database);

  // Copies and indexes what the statement needs, unless that is done.
  void prepare(const Statement& statement);
  // Nothing if the time ran out. The time starts after prepare().
  std::optional<std::string> count(const Statement& statement,
                                   std::optional<double> seconds = std::nullopt);

 private:
  void copy(std::size_t table);

  Database database_;
  std::unique_ptr<Sqlite> sqlite_;
  std::set<std::size_t> copied_;
  std::set<Key> indexed_;
};

Sqlite::Deadline deadline_after(std::optional<double> seconds);

}  // namespace hombound::sql
