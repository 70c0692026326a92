// Reads SQLite files, and runs the queries that our own kernels do not cover.
#include "harness/sql/sqlite.hpp"

#include <sqlite3.h>

#include <vector>

namespace hombound::sql {
namespace {

constexpr int kStepsBetweenClockReadings = 10'000;
constexpr int kMillisecondsToWaitForWriter = 5000;

SqliteValue value_at(sqlite3_stmt* statement, int column) {
  const int type = sqlite3_column_type(statement, column);
  if (type == SQLITE_NULL) return {};
  if (type == SQLITE_INTEGER) return std::int64_t{sqlite3_column_int64(statement, column)};
  if (type == SQLITE_FLOAT) return sqlite3_column_double(statement, column);
  const void* data = type == SQLITE_TEXT ? sqlite3_column_text(statement, column)
                                         : sqlite3_column_blob(statement, column);
  const std::string_view bytes(static_cast<const char*>(data),
                               sqlite3_column_bytes(statement, column));
  return type == SQLITE_TEXT ? SqliteValue(bytes) : Blob{bytes};
}

int bind_value(sqlite3_stmt* statement, int place, const SqliteValue& value) {
  if (const auto* integer = std::get_if<std::int64_t>(&value))
    return sqlite3_bind_int64(statement, place, *integer);
  if (const auto* real = std::get_if<double>(&value))
    return sqlite3_bind_double(statement, place, *real);
  if (const auto* text = std::get_if<std::string_view>(&value)) {
    return sqlite3_bind_text64(statement, place, text->empty() ? "" : text->data(), text->size(),
                               nullptr, SQLITE_UTF8);
  }
  return sqlite3_bind_null(statement, place);
}

class Connection final : public Sqlite {
 public:
  explicit Connection(const char* uri) {
    sqlite3* opened = nullptr;
    const int flags =
        uri != nullptr ? SQLITE_OPEN_READONLY | SQLITE_OPEN_URI : SQLITE_OPEN_READWRITE;
    const int status = sqlite3_open_v2(uri != nullptr ? uri : ":memory:", &opened,
                                       flags | SQLITE_OPEN_NOMUTEX, nullptr);
    database_.reset(opened);
    require(status == SQLITE_OK);
    sqlite3_busy_timeout(opened, kMillisecondsToWaitForWriter);
    // A file's views may call only functions that have no side effects.
    sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 0, nullptr);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER, 0, nullptr);
    const auto is_late = [](void* self) {
      const Deadline& deadline = static_cast<Connection*>(self)->deadline_;
      return deadline && std::chrono::steady_clock::now() > *deadline ? 1 : 0;
    };
    sqlite3_progress_handler(opened, kStepsBetweenClockReadings, is_late, this);
  }

  bool run(const std::string& sql, const std::function<void(SqliteRow)>& take,
           Deadline deadline) override {
    const Prepared statement = prepare(sql);
    deadline_ = deadline;
    std::vector<SqliteValue> row(sqlite3_column_count(statement.get()));
    int status = SQLITE_OK;
    while ((status = sqlite3_step(statement.get())) == SQLITE_ROW) {
      for (std::size_t i = 0; i < row.size(); ++i)
        row[i] = value_at(statement.get(), static_cast<int>(i));
      if (take) take(row);
    }
    require(status == SQLITE_DONE || status == SQLITE_INTERRUPT);
    return status == SQLITE_DONE;
  }

  void repeat(const std::string& sql, std::size_t times,
              const std::function<SqliteRow(std::size_t)>& parameters) override {
    const Prepared statement = prepare(sql);
    for (std::size_t time = 0; time < times; ++time) {
      int place = 0;
      for (const SqliteValue& value : parameters(time))
        require(bind_value(statement.get(), ++place, value) == SQLITE_OK);
      require(sqlite3_step(statement.get()) == SQLITE_DONE);
      sqlite3_reset(statement.get());
    }
  }

 private:
  using Prepared = std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)>;

  void require(bool success) const {
    if (!success) throw SqliteError{sqlite3_errmsg(database_.get())};
  }

  Prepared prepare(const std::string& sql) {
    deadline_.reset();
    sqlite3_stmt* statement = nullptr;
    require(sqlite3_prepare_v2(database_.get(), sql.c_str(), -1, &statement, nullptr) == SQLITE_OK);
    return {statement, sqlite3_finalize};
  }

  std::unique_ptr<sqlite3, decltype(&sqlite3_close)> database_{nullptr, sqlite3_close};
  Deadline deadline_;
};

}  // namespace

extern "C" Sqlite* hombound_open_sqlite(const char* uri) { return new Connection(uri); }

}  // namespace hombound::sql
