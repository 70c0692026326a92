// The tables and views of an SQLite file. A column's type is that of its values, not the declared
// one, since SQLite lets any column hold anything.
#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <deque>
#include <map>

#include "harness/base/errors.hpp"
#include "harness/base/installation.hpp"
#include "harness/sql/database.hpp"
#include "harness/sql/sqlite.hpp"
#include "harness/sql/values.hpp"

namespace hombound::sql {
namespace {

constexpr std::string_view kSqliteSignature("SQLite format 3\0", 16);
constexpr std::size_t kJournalModeByte = 18;
constexpr char kWriteAheadLog = 2;

std::string between_marks(std::string_view text, char mark) {
  std::string result(1, mark);
  for (const char c : text) result.append(c == mark ? 2 : 1, c);
  return result + mark;
}

std::string text_in(const SqliteValue& value) {
  const auto* text = std::get_if<std::string_view>(&value);
  return std::string(text != nullptr ? *text : "");
}

std::string uri_of(const std::string& path) {
  const std::optional<std::string> start = read_file(path, kJournalModeByte + 1);
  if (!start) throw InputError(path + ": cannot read the database: " + std::strerror(errno));
  if (!start->starts_with(kSqliteSignature)) {
    throw InputError(
        path +
        ": a database is an SQLite file or a folder of delimited files, and this is neither");
  }
  const std::string full = fs::canonical(path).string();
  std::string uri = "file://";
  for (const char c : full)
    uri += c == '/' ? "/" : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  // Even a reader would make a log beside the file, or fail where it may not write.
  const bool idle_log = start->back() == kWriteAheadLog && !fs::exists(full + "-wal");
  return idle_log ? uri + "?immutable=1" : uri;
}

class StoredColumn {
 public:
  void add(const SqliteValue& value) {
    if (const auto* blob = std::get_if<Blob>(&value)) {
      // No text in UTF-8 has this byte, so blobs follow all text and equal none, as in SQLite.
      values_.emplace_back(
          std::string_view(texts_.emplace_back('\xFF' + std::string(blob->bytes))));
    } else if (const auto* text = std::get_if<std::string_view>(&value)) {
      values_.emplace_back(std::string_view(texts_.emplace_back(*text)));
    } else {
      values_.push_back(value);
    }
  }

  [[nodiscard]] Column typed(bool declared_as_time) const {
    if (const auto integers = all_of_type<std::int64_t>()) return Column::integers(*integers);
    if (const auto reals = all_of_type<double>()) return Column::reals(*reals);
    if (const auto texts = all_of_type<std::string_view>()) {
      std::vector<std::optional<std::int64_t>> times;
      for (const std::optional<std::string_view>& text : *texts) {
        if (!declared_as_time || (!times.emplace_back(parse_timestamp(text.value_or(""))) && text))
          return Column::texts(*texts);
      }
      return Column::timestamps(times);
    }
    std::vector<std::optional<Value>> mixed(values_.size());
    for (std::size_t row = 0; row < values_.size(); ++row) {
      if (const auto* integer = std::get_if<std::int64_t>(&values_[row]))
        mixed[row] = Number(*integer);
      if (const auto* real = std::get_if<double>(&values_[row])) mixed[row] = Number(*real);
      if (const auto* text = std::get_if<std::string_view>(&values_[row]))
        mixed[row] = std::string(*text);
    }
    return Column::mixed(mixed);
  }

 private:
  template <class T>
  [[nodiscard]] std::optional<std::vector<std::optional<T>>> all_of_type() const {
    std::vector<std::optional<T>> rows;
    for (const SqliteValue& value : values_) {
      const T* own = std::get_if<T>(&value);
      if (own == nullptr && value.index() != 0) return std::nullopt;
      rows.push_back(own != nullptr ? std::optional(*own) : std::nullopt);
    }
    return rows;
  }

  std::vector<SqliteValue> values_;
  std::deque<std::string> texts_;
};

class SqliteFile final : public DatabaseFile {
 public:
  explicit SqliteFile(std::string path) : path_(std::move(path)) {
    const std::string uri = uri_of(path_);
    try {
      sqlite_.reset(HOMBOUND_FROM_MODULE("sqlite", hombound_open_sqlite)(uri.c_str()));
    } catch (const SqliteError& error) {
      throw InputError(path_ + ": " + error.cause);
    }
    run("SELECT name, type = 'view' OR rootpage = 0, sql FROM sqlite_master "
        "WHERE type IN ('table', 'view') AND substr(name, 1, 7) <> 'sqlite_' ORDER BY name",
        [&](SqliteRow row) {
          names.push_back(text_in(row[0]));
          const auto* computed = std::get_if<std::int64_t>(&row[1]);
          only_if_named.push_back(computed == nullptr || *computed != 0);
          definitions_.push_back(lower_case(text_in(row[2])));
        });
    if (names.empty()) throw InputError(path_ + ": the database has no tables");
    for (std::size_t table = 0; table < names.size(); ++table) {
      if (!only_if_named[table]) add_foreign_keys(names[table]);
    }
  }

  Table read(std::size_t place, Remarks& remarks) override {
    Table table{names[place]};
    std::vector<std::string> declared;
    std::string list;
    run("SELECT name, type FROM pragma_table_xinfo(" + between_marks(table.name, '\'') +
            ") WHERE hidden <> 1",
        [&](SqliteRow row) {
          list += (list.empty() ? "" : ", ") +
                  between_marks(table.column_names.emplace_back(text_in(row[0])), '"');
          declared.push_back(lower_case(text_in(row[1])));
        });
    std::vector<StoredColumn> stored(declared.size());
    run("SELECT " + list + " FROM " + between_marks(table.name, '"'), [&](SqliteRow row) {
      for (std::size_t c = 0; c < row.size(); ++c) stored[c].add(row[c]);
    });
    const auto warn = [&](const std::string& text) {
      remarks.warnings.push_back(
          fmt::format("{}: the table {} {}", path_, in_quotes(table.name), text));
    };
    for (std::size_t c = 0; c < stored.size(); ++c) {
      const bool time = declared[c].find("date") != std::string::npos ||
                        declared[c].find("time") != std::string::npos;
      if (table.columns.emplace_back(std::exchange(stored[c], {}).typed(time)).type() !=
          Type::kMixed)
        continue;
      warn(fmt::format(
          "has both numbers and text, such as {}, in {}; text equals no number and sorts after all",
          in_quotes(table.columns[c].texts()[0]), in_quotes(table.column_names[c])));
    }
    const auto mentions = [&](const char* word) {
      return definitions_[place].find(word) != std::string::npos;
    };
    if (mentions("collate") && (mentions("nocase") || mentions("rtrim")))
      warn("declares a collation, but text is compared by its bytes");
    return table;
  }

 private:
  void run(const std::string& sql, const std::function<void(SqliteRow)>& take) {
    try {
      sqlite_->run(sql, take);
    } catch (const SqliteError& error) {
      throw InputError(path_ + ": " + error.cause);
    }
  }

  // A key that names no columns refers to the primary key.
  void add_foreign_keys(const std::string& table) {
    std::map<std::string, ForeignKey> by_id;
    run("SELECT k.id || '', k.\"table\", k.\"from\", coalesce(k.\"to\", (SELECT name FROM "
        "pragma_table_info(k.\"table\") "
        "WHERE pk = k.seq + 1)) FROM pragma_foreign_key_list(" +
            between_marks(table, '\'') + ") k ORDER BY k.id, k.seq",
        [&](SqliteRow row) {
          ForeignKey& key = by_id[text_in(row[0])];
          key.tables = {table, text_in(row[1])};
          key.columns[0].push_back(text_in(row[2]));
          key.columns[1].push_back(text_in(row[3]));
        });
    for (auto& entry : by_id) foreign_keys.push_back(std::move(entry.second));
  }

  std::string path_;
  std::unique_ptr<Sqlite> sqlite_;
  std::vector<std::string> definitions_;  // by table, in lower case
};

}  // namespace

std::unique_ptr<DatabaseFile> open_sqlite_file(const std::string& path) {
  return std::make_unique<SqliteFile>(path);
}

}  // namespace hombound::sql
