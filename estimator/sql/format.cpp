// The bytes of a database's synopsis: the fields of statistics.hpp in order, each list after its
// length. The reader checks every index, so that no file can make a bound read out of range.
#include <algorithm>
#include <bit>
#include <cmath>

#include "estimator/sql/statistics.hpp"
#include "estimator/synopsis/bytes.hpp"

namespace hombound::sql {
namespace {

enum ValueTag : std::uint8_t { kIntegerTag, kRealTag, kTextTag };

constexpr std::size_t kMaxStoredCells = 65536;
constexpr unsigned kMaxStoredExponent = 16;
constexpr std::size_t kMaxStoredFactors = 7;  // their roles must fit one statistic
constexpr std::uint32_t kExactCodes = 1 << 24;
constexpr auto kFirstInexactBits = std::bit_cast<std::uint32_t>(kExactFloats);
constexpr auto kInfiniteBits = std::bit_cast<std::uint32_t>(HUGE_VALF);

// A small sum is its own code, so most take a byte or two.
void write_sums(std::span<const float> sums, ByteWriter& out) {
  for (const float sum : sums) {
    out.whole(sum < kExactFloats
                  ? static_cast<std::uint32_t>(sum)
                  : std::bit_cast<std::uint32_t>(sum) - kFirstInexactBits + kExactCodes);
  }
}

std::vector<float> read_sums(std::size_t count, ByteReader& in) {
  std::vector<float> sums;
  while (sums.size() < count) {
    const auto code =
        static_cast<std::uint32_t>(in.whole(kInfiniteBits - kFirstInexactBits + kExactCodes));
    sums.push_back(code < kExactCodes
                       ? static_cast<float>(code)
                       : std::bit_cast<float>(code - kExactCodes + kFirstInexactBits));
  }
  return sums;
}

void write_value(const Value& value, ByteWriter& out) {
  if (const std::string* text = std::get_if<std::string>(&value)) {
    out.whole(kTextTag);
    return out.text(*text);
  }
  const Number number = std::get<Number>(value);
  const bool integer = number == std::floor(number) && number >= -0x1p63L && number < 0x1p63L;
  out.whole(integer ? kIntegerTag : kRealTag);
  integer ? out.integer(static_cast<std::int64_t>(number)) : out.real(static_cast<double>(number));
}

Value read_value(ByteReader& in) {
  const std::uint64_t tag = in.whole(kTextTag);
  if (tag == kTextTag) return std::string(in.text());
  return tag == kIntegerTag ? static_cast<Number>(in.integer()) : static_cast<Number>(in.real());
}

std::size_t read_index(std::size_t size, ByteReader& in) {
  in.require(size > 0);
  return in.whole(size - 1);
}

void write_indexes(std::span<const std::size_t> indexes, ByteWriter& out) {
  out.whole(indexes.size());
  for (const std::size_t index : indexes) out.whole(index);
}

std::vector<std::size_t> read_indexes(std::size_t size, ByteReader& in) {
  std::vector<std::size_t> indexes(in.count());
  in.require(!indexes.empty());
  for (std::size_t& index : indexes) index = read_index(size, in);
  return indexes;
}

void write_key(const Key& key, ByteWriter& out) {
  out.whole(key.table);
  write_indexes(key.columns, out);
}

Key read_key(const Schema& schema, ByteReader& in) {
  const std::size_t table = read_index(schema.size(), in);
  return {table, read_indexes(schema[table].types.size(), in)};
}

void write_histogram(const Histogram& histogram, ByteWriter& out) {
  out.whole(histogram.columns.size());
  for (const auto [node, column] : histogram.columns) out.whole(node), out.whole(column);
  write_indexes(histogram.weights, out);
  out.whole(histogram.cells);
  for (const auto [low, high] : histogram.ranges) out.whole(low), out.whole(high - low);
  write_sums(histogram.sums, out);
  out.whole(histogram.weights_with_peaks());
  write_sums(histogram.peaks, out);
}

Histogram read_histogram(const Statistics& statistics, std::size_t own, ByteReader& in) {
  const TableStatistics& table = statistics.tables[own];
  Histogram histogram{std::vector<WideColumn>(in.whole(kMaxBoxColumns))};
  for (auto& [node, column] : histogram.columns) {
    node = in.whole(table.lookups.size());
    column = read_index(statistics.schema[table.table_of(node, own)].types.size(), in);
  }
  histogram.weights = read_indexes(table.weights.size(), in);
  histogram.cells = in.whole(histogram.columns.empty() ? 1 : kMaxStoredCells);
  in.require(histogram.cells > 0 && std::ranges::is_sorted(histogram.weights));
  for (const auto [node, column] : histogram.columns) {
    const std::size_t bins =
        statistics.tables[table.table_of(node, own)].columns[column].bins.size();
    in.require(bins > 0);
    for (std::size_t cell = 0; cell < histogram.cells; ++cell) {
      const auto low = static_cast<BinNumber>(in.whole(bins));
      histogram.ranges.push_back({low, static_cast<BinNumber>(low + in.whole(bins - low))});
    }
  }
  histogram.sums = read_sums(histogram.weights.size() * histogram.cells, in);
  const std::size_t with_peaks =
      in.whole(histogram.columns.size() == 1 ? histogram.weights.size() : 0);
  histogram.peaks = read_sums(with_peaks * histogram.cells, in);
  return histogram;
}

void write_columns(const TableSchema& schema, const TableStatistics& table, ByteWriter& out) {
  out.text(schema.name);
  out.whole(table.rows);
  out.whole(schema.types.size());
  for (std::size_t c = 0; c < schema.types.size(); ++c) {
    out.text(schema.column_names[c]);
    out.whole(static_cast<std::uint64_t>(schema.types[c]));
    out.whole(table.columns[c].distinct);
    out.whole(table.columns[c].has_null ? 1 : 0);
    out.whole(table.columns[c].bins.size());
    for (const Bin& bin : table.columns[c].bins) {
      out.whole(bin.distinct);
      write_value(bin.low, out);
      write_value(bin.high, out);
    }
  }
  out.whole(table.norms.size());
  for (const auto& [columns, norms] : table.norms) {
    write_indexes(columns, out);
    for (const double norm : norms) out.logarithm(norm, kExact);
  }
}

void read_columns(TableSchema& schema, TableStatistics& table, ByteReader& in) {
  schema.name = in.text();
  table.rows = in.whole(kMaxRows);
  for (std::size_t left = in.count(); left > 0; --left) {
    schema.column_names.emplace_back(in.text());
    schema.types.push_back(static_cast<Type>(in.whole(static_cast<std::uint64_t>(Type::kMixed))));
    ColumnStatistics& column = table.columns.emplace_back();
    column.distinct = in.whole(table.rows);
    column.has_null = in.whole(1) == 1;
    for (std::size_t bins = in.whole(kMaxBins - 1); bins > 0; --bins) {
      const auto distinct = static_cast<std::uint32_t>(in.whole(column.distinct));
      column.bins.push_back({read_value(in), read_value(in), distinct});
    }
  }
  in.require(!table.columns.empty());
  for (std::size_t left = in.count(); left > 0; --left) {
    KeyNorms& norms = table.norms[read_indexes(table.columns.size(), in)];
    for (double& norm : norms) norm = in.logarithm(kExact);
  }
}

void write_fan_outs(const TableStatistics& table, ByteWriter& out) {
  for (const std::vector<Step>* steps : {&table.lookups, &table.fan_outs}) {
    out.whole(steps->size());
    for (const Step& step : *steps) {
      out.whole(step.node);
      write_key(step.from, out);
      write_key(step.to, out);
    }
  }
  out.whole(table.weights.size());
  for (const Weight& weight : table.weights) {
    out.whole(weight.size());
    for (const auto [fan_out, exponent] : weight) out.whole(fan_out), out.whole(exponent);
  }
  out.whole(table.histograms.size());
  for (const Histogram& histogram : table.histograms) write_histogram(histogram, out);
}

void read_fan_outs(Statistics& statistics, std::size_t own, ByteReader& in) {
  TableStatistics& table = statistics.tables[own];
  for (std::vector<Step>* steps : {&table.lookups, &table.fan_outs}) {
    for (std::size_t left = in.count(); left > 0; --left) {
      Step step{in.whole(table.lookups.size()), read_key(statistics.schema, in),
                read_key(statistics.schema, in)};
      in.require(step.from.table == table.table_of(step.node, own) &&
                 step.from.columns.size() == step.to.columns.size());
      steps->push_back(std::move(step));
    }
  }
  for (std::size_t left = in.count(); left > 0; --left) {
    for (auto& [fan_out, exponent] : table.weights.emplace_back(in.whole(kMaxStoredFactors))) {
      fan_out = read_index(table.fan_outs.size(), in);
      exponent = in.whole(kMaxStoredExponent);
    }
  }
  for (std::size_t left = in.count(); left > 0; --left) {
    table.histograms.push_back(read_histogram(statistics, own, in));
  }
}

}  // namespace

std::size_t written_size(const Histogram& histogram) {
  ByteWriter out;
  write_histogram(histogram, out);
  return out.bytes().size();
}

std::string write_statistics(const Statistics& statistics) {
  ByteWriter out;
  out.whole(statistics.methods.size());
  for (const ServedMethod& method : statistics.methods) {
    out.text(method.name);
    out.whole(method.asked_for ? 1 : 0);
    out.whole(method.mixed ? 1 : 0);
    out.text(method.on_pairs);
  }
  out.whole(statistics.tables.size());
  for (std::size_t i = 0; i < statistics.tables.size(); ++i) {
    write_columns(statistics.schema[i], statistics.tables[i], out);
  }
  for (const TableStatistics& table : statistics.tables) write_fan_outs(table, out);
  out.whole(statistics.pairs.size());
  for (const Key& pair : statistics.pairs) write_key(pair, out);
  if (!statistics.pairs.empty()) out.text(statistics.of_pairs->to_bytes());
  return seal(DataKind::kDatabase, out.bytes());
}

Statistics read_statistics(std::string_view bytes) {
  if (synopsis_kind(bytes) != DataKind::kDatabase) {
    throw SynopsisError("the synopsis is not of a database, so it cannot bound SQL");
  }
  ByteReader in(unseal(bytes));
  Statistics statistics;
  for (std::size_t left = in.count(); left > 0; --left) {
    statistics.methods.push_back(
        {std::string(in.text()), in.whole(1) == 1, in.whole(1) == 1, std::string(in.text())});
  }
  in.require(std::ranges::any_of(statistics.methods, &ServedMethod::asked_for));
  for (std::size_t left = in.count(); left > 0; --left) {
    read_columns(statistics.schema.emplace_back(), statistics.tables.emplace_back(), in);
  }
  for (std::size_t table = 0; table < statistics.tables.size(); ++table) {
    read_fan_outs(statistics, table, in);
  }
  for (std::size_t left = in.count(); left > 0; --left) {
    in.require(statistics.pairs.emplace_back(read_key(statistics.schema, in)).columns.size() == 2);
  }
  if (!statistics.pairs.empty()) statistics.of_pairs = hombound::Synopsis::from_bytes(in.text());
  for (const Key& pair : statistics.pairs) {
    in.require(statistics.of_pairs->kind() == DataKind::kTables &&
               std::ranges::count(statistics.of_pairs->names(), pair_table_name(pair)) > 0);
  }
  in.require_end();
  return statistics;
}

}  // namespace hombound::sql
