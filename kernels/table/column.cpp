// A column is its sorted distinct values and each row's rank among them, so that filters, joins and
// bins all work on small integers, whatever the type.
#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>
#include <unordered_map>

#include "hombound/table.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound::sql {
namespace {

constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;

void require_row_limit(std::size_t rows) {
  if (rows > kMaxRows) throw std::length_error("a table may have at most 2,000,000,000 rows");
}

// key_of() gives nothing for NULL. Returns the distinct keys, ascending.
template <class KeyOf>
std::vector<std::uint64_t> rank_keys(std::size_t rows, KeyOf key_of, std::vector<Code>& codes) {
  require_row_limit(rows);
  codes.resize(rows);
  std::vector<std::uint64_t> keys;
  keys.reserve(rows);
  for (std::size_t row = 0; row < rows; ++row) {
    if (const auto key = key_of(row)) keys.push_back(*key);
  }
  if (keys.empty()) return keys;
  const auto range = std::ranges::minmax(keys);
  const auto assign = [&](auto code_of) {
    parallel_ranges(rows, kLightGrain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) {
        if (const auto key = key_of(row)) codes[row] = code_of(*key);
      }
    });
  };
  // Ids and counts are usually dense enough to need no sort.
  constexpr std::size_t kSlotsPerRow = 8;
  if (range.max - range.min < kSlotsPerRow * rows) {
    std::vector<Code> slots(range.max - range.min + 1);
    for (const std::uint64_t key : keys) slots[key - range.min] = 1;
    keys.clear();
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      if (slots[slot] == 0) continue;
      keys.push_back(range.min + slot);
      slots[slot] = static_cast<Code>(keys.size());
    }
    assign([&](std::uint64_t key) { return slots[key - range.min]; });
    return keys;
  }
  if (!std::ranges::is_sorted(keys)) parallel_sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  assign([&](std::uint64_t key) {
    return static_cast<Code>(std::ranges::upper_bound(keys, key) - keys.begin());
  });
  return keys;
}

std::vector<Number> rank_integers(std::span<const std::optional<std::int64_t>> rows,
                                  std::vector<Code>& codes) {
  const auto key_of = [&](std::size_t row) -> std::optional<std::uint64_t> {
    if (!rows[row]) return std::nullopt;
    return static_cast<std::uint64_t>(*rows[row]) ^ kSignBit;
  };
  const std::vector<std::uint64_t> keys = rank_keys(rows.size(), key_of, codes);
  std::vector<Number> numbers;
  numbers.reserve(keys.size());
  for (const std::uint64_t key : keys) numbers.push_back(static_cast<std::int64_t>(key ^ kSignBit));
  return numbers;
}

template <class Values, class Wanted>
Code count_below(const Values& values, const Wanted& wanted, bool or_equal) {
  const auto end = or_equal ? std::ranges::upper_bound(values, wanted)
                            : std::ranges::lower_bound(values, wanted);
  return static_cast<Code>(end - values.begin());
}

}  // namespace

Column::Column(Data data) {
  if (data.numbers.empty() && data.texts.empty()) data.type = Type::kNull;
  data_ = std::make_shared<const Data>(std::move(data));
}

Column Column::integers(std::span<const std::optional<std::int64_t>> rows) {
  Data data{Type::kInteger};
  data.numbers = rank_integers(rows, data.codes);
  return Column(std::move(data));
}

Column Column::timestamps(std::span<const std::optional<std::int64_t>> rows) {
  Data data{Type::kTimestamp};
  data.numbers = rank_integers(rows, data.codes);
  return Column(std::move(data));
}

Column Column::reals(std::span<const std::optional<double>> rows) {
  const auto key_of = [&](std::size_t row) -> std::optional<std::uint64_t> {
    if (!rows[row] || std::isnan(*rows[row])) return std::nullopt;
    const auto bits = std::bit_cast<std::uint64_t>(*rows[row] + 0.0);  // turns -0 into 0
    return (bits & kSignBit) != 0 ? ~bits : bits | kSignBit;
  };
  Data data{Type::kReal};
  for (const std::uint64_t key : rank_keys(rows.size(), key_of, data.codes)) {
    data.numbers.push_back(std::bit_cast<double>((key & kSignBit) != 0 ? key ^ kSignBit : ~key));
  }
  return Column(std::move(data));
}

Column Column::texts(std::span<const std::optional<std::string_view>> rows) {
  require_row_limit(rows.size());
  Data data{Type::kText, std::vector<Code>(rows.size())};
  // Numbered by first use, so that only the distinct texts are sorted.
  std::unordered_map<std::string_view, Code> first_use;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (!rows[row]) continue;
    data.codes[row] = first_use.try_emplace(*rows[row], first_use.size() + 1).first->second;
  }
  std::vector<std::pair<std::string_view, Code>> sorted(first_use.begin(), first_use.end());
  std::ranges::sort(sorted);
  std::vector<Code> ranks(sorted.size() + 1);
  for (const auto& [text, number] : sorted) {
    data.texts.emplace_back(text);
    ranks[number] = static_cast<Code>(data.texts.size());
  }
  for (Code& code : data.codes) code = ranks[code];
  return Column(std::move(data));
}

Column Column::mixed(std::span<const std::optional<Value>> rows) {
  require_row_limit(rows.size());
  const auto present = [](const std::optional<Value>& row) {
    return row && (row->index() == 1 || !std::isnan(std::get<Number>(*row)));
  };
  std::vector<Value> values;
  for (const auto& row : rows) {
    if (present(row)) values.push_back(*row);
  }
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  Data data{Type::kMixed};
  for (const auto& row : rows) {
    data.codes.push_back(present(row) ? count_below(values, *row, true) : kNullCode);
  }
  for (Value& value : values) {
    if (const Number* number = std::get_if<Number>(&value)) {
      data.numbers.push_back(*number);
    } else {
      data.texts.push_back(std::get<std::string>(std::move(value)));
    }
  }
  if (data.numbers.empty()) data.type = Type::kText;
  if (data.texts.empty()) data.type = Type::kReal;
  return Column(std::move(data));
}

Value Column::value(Code code) const {
  if (code <= numbers().size()) return data_->numbers.at(code - 1);
  return data_->texts.at(code - 1 - numbers().size());
}

Code Column::rank(const Value& value, bool or_equal) const {
  if (const Number* number = std::get_if<Number>(&value)) {
    return count_below(numbers(), *number, or_equal);
  }
  return static_cast<Code>(numbers().size()) +
         count_below(texts(), std::get<std::string>(value), or_equal);
}

Schema schema_of(const Database& database) {
  Schema schema;
  for (const Table& table : database) {
    bool fits = !table.columns.empty() && table.columns.size() == table.column_names.size();
    TableSchema& described = schema.emplace_back(TableSchema{table.name, table.column_names});
    for (const Column& column : table.columns) {
      fits = fits && column.codes().size() == table.rows();
      described.types.push_back(column.type());
    }
    if (!fits) {
      throw std::invalid_argument("the table " + table.name +
                                  " needs columns of one length, and a name for each");
    }
  }
  return schema;
}

}  // namespace hombound::sql
