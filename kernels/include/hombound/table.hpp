// Wide tables in memory: bags of rows, with NULLs. They are immutable, cheap to copy and safe to
// share between threads.
#pragma once

#include <compare>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace hombound::sql {

// Holds every 64-bit integer and every double exactly, so that the two compare without rounding.
// A timestamp is its microseconds since 1970.
using Number = long double;
static_assert(std::numeric_limits<Number>::digits >= 64);

// Numbers come before text, and text is ordered by its bytes.
using Value = std::variant<Number, std::string>;

// A column of kNull has no value to tell its type by. One of kMixed has both numbers and text.
enum class Type : std::uint8_t { kNull, kInteger, kReal, kTimestamp, kText, kMixed };

// A value's rank in its column, from 1.
using Code = std::uint32_t;
inline constexpr Code kNullCode = 0;

// Constructors throw std::length_error past this.
inline constexpr std::size_t kMaxRows = 2'000'000'000;

class Column {
 public:
  // Each takes a row's value, or nothing for NULL. NaN is NULL too.
  static Column integers(std::span<const std::optional<std::int64_t>> rows);
  static Column timestamps(std::span<const std::optional<std::int64_t>> rows);
  static Column reals(std::span<const std::optional<double>> rows);
  static Column texts(std::span<const std::optional<std::string_view>> rows);
  static Column mixed(std::span<const std::optional<Value>> rows);

  [[nodiscard]] Type type() const { return data_->type; }
  // By row.
  [[nodiscard]] std::span<const Code> codes() const { return data_->codes; }
  // The distinct values, ascending. The numbers take the first codes.
  [[nodiscard]] std::span<const Number> numbers() const { return data_->numbers; }
  [[nodiscard]] std::span<const std::string> texts() const { return data_->texts; }
  [[nodiscard]] std::size_t distinct() const { return numbers().size() + texts().size(); }
  [[nodiscard]] Value value(Code code) const;
  // How many of the distinct values are below this one, or at most this one.
  [[nodiscard]] Code rank(const Value& value, bool or_equal) const;

 private:
  struct Data {
    Type type;
    std::vector<Code> codes;
    std::vector<Number> numbers;
    std::vector<std::string> texts;
  };
  explicit Column(Data data);

  std::shared_ptr<const Data> data_;
};

struct Table {
  std::string name;
  std::vector<std::string> column_names;
  std::vector<Column> columns;  // at least one, and all of one length

  [[nodiscard]] std::size_t rows() const { return columns.at(0).codes().size(); }
};

using Database = std::vector<Table>;

// Columns of one table that are joined together.
struct Key {
  std::size_t table;
  std::vector<std::size_t> columns;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const Key&) const = default;
};

// What a query's names and constants are resolved against.
struct TableSchema {
  std::string name;
  std::vector<std::string> column_names;
  std::vector<Type> types;
};
using Schema = std::vector<TableSchema>;

// Throws std::invalid_argument if a table's columns do not fit together.
Schema schema_of(const Database& database);

}  // namespace hombound::sql
