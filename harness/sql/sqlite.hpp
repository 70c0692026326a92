// What the program needs of SQLite, whose library is in the sqlite module.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

namespace hombound::sql {

struct SqliteError {
  std::string cause;
};

struct Blob {
  std::string_view bytes;
};
using SqliteValue = std::variant<std::monostate, std::int64_t, double, std::string_view, Blob>;
using SqliteRow = std::span<const SqliteValue>;

// For one thread at a time. Everything throws SqliteError.
class Sqlite {
 public:
  using Deadline = std::optional<std::chrono::steady_clock::time_point>;

  Sqlite() = default;
  Sqlite(const Sqlite&) = delete;
  Sqlite& operator=(const Sqlite&) = delete;
  virtual ~Sqlite() = default;

  // Runs one statement. A row lasts until `take` returns. False if the deadline stopped it.
  virtual bool run(const std::string& sql, const std::function<void(SqliteRow)>& take = {},
                   Deadline deadline = std::nullopt) = 0;
  // Runs it `times` times, with parameters that last until the next call of `parameters`.
  virtual void repeat(const std::string& sql, std::size_t times,
                      const std::function<SqliteRow(std::size_t)>& parameters) = 0;
};

// In the sqlite module. Opens a file: URI read-only, or for null a database in memory.
extern "C" Sqlite* hombound_open_sqlite(const char* uri);

}  // namespace hombound::sql
