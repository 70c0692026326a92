// A folder of delimited files or an SQLite file, whose tables are read as they are needed.
#pragma once

#include <array>
#include <filesystem>
#include <memory>

#include "harness/base/text.hpp"
#include "harness/input/reader.hpp"
#include "hombound/table.hpp"

namespace hombound::sql {

struct ForeignKey {
  std::array<std::string, 2> tables;
  std::array<std::vector<std::string>, 2> columns;
};

// Everything throws InputError.
class DatabaseFile {
 public:
  DatabaseFile() = default;
  DatabaseFile(const DatabaseFile&) = delete;
  DatabaseFile& operator=(const DatabaseFile&) = delete;
  virtual ~DatabaseFile() = default;

  // By a place in `names`.
  virtual Table read(std::size_t table, Remarks& remarks) = 0;

  std::vector<std::string> names;
  // By table. Such a one, a view or a file that does not look like a table, is read only by name.
  std::vector<bool> only_if_named;
  std::vector<ForeignKey> foreign_keys;
};

// Generated tables, the same on every machine.
std::unique_ptr<DatabaseFile> open_forum(std::size_t users);
std::unique_ptr<DatabaseFile> open_folder(const std::string& path, const ReadOptions& options);
std::unique_ptr<DatabaseFile> open_sqlite_file(const std::string& path);
// Either of the last two.
inline std::unique_ptr<DatabaseFile> open_database_file(const std::string& path,
                                                        const ReadOptions& options) {
  std::error_code absent;
  return std::filesystem::is_directory(path, absent) ? open_folder(path, options)
                                                     : open_sqlite_file(path);
}

std::string_view type_name(Type type);

}  // namespace hombound::sql
