// What a synopsis of a database holds.
//
// A table is widened by look-ups, the joins that give each of its rows at most one row of another
// table. A weight is a product of powers of the wide row's fan-outs, and a histogram has the sums
// of some weights by cell. Over any set of rows that holds those of a query's result,
//
//   H(row) + sum of exponent * H(neighbour's row | joined columns)  <=  ln sum of the weight
#pragma once

#include <array>
#include <map>

#include "hombound/sql.hpp"
#include "kernels/table/cells.hpp"

namespace hombound::sql {

// The p of each sum of degree^p that a key has. The largest degree follows them.
inline constexpr std::array kNormPowers = {0.0, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0,
                                           5.0, 6.0, 7.0, 8.0, 9.0, 10.0};
using KeyNorms = std::array<double, kNormPowers.size() + 1>;  // logarithms, rounded upward

// The ends ascend from bin to bin. Those of long texts are cut short, outward.
struct Bin {
  Value low;
  Value high;
  std::uint32_t distinct;
};

struct ColumnStatistics {
  std::uint32_t distinct = 0;
  bool has_null = false;
  std::vector<Bin> bins;  // from bin 1; none if they are left out
};

// Node 0 is the table itself, and node i + 1 the row that look-up i finds. A step leads from a node
// to the rows of `to` that match it.
struct Step {
  std::size_t node;
  Key from;
  Key to;

  [[nodiscard]] bool to_itself() const { return from == to; }
};

struct Factor {
  std::size_t fan_out;
  unsigned exponent;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const Factor&) const = default;
};
using Weight = std::vector<Factor>;  // with no factor, it counts rows

// It is NULL where a look-up finds nothing.
struct WideColumn {
  std::size_t node;
  std::size_t column;

  bool operator==(const WideColumn&) const = default;
};

struct Histogram {
  [[nodiscard]] std::span<const BinRange> ranges_of(std::size_t column) const {
    return std::span(ranges).subspan(column * cells, cells);
  }
  [[nodiscard]] std::size_t weights_with_peaks() const { return peaks.size() / cells; }

  std::vector<WideColumn> columns;   // with none, its one cell is the whole table
  std::vector<std::size_t> weights;  // ascending
  std::size_t cells = 1;
  std::vector<BinRange> ranges = {};  // by column, then by cell
  std::vector<float> sums = {};       // by weight, then by cell; see rounded_up()
  // For one column and the first weights: the most that a single value adds to a cell's sum.
  std::vector<float> peaks = {};
};

// Whole numbers below this are exact as floats.
inline constexpr float kExactFloats = 0x1p24F;
// Never below a sum that was added up in doubles, and above it by less than kSumError of it.
float rounded_up(double sum);
inline constexpr double kSumError = 1e-4;  // enough for a sum to be rounded at each merge of cells
double log_upward(long double value);

struct TableStatistics {
  [[nodiscard]] std::size_t table_of(std::size_t node, std::size_t own) const {
    return node == 0 ? own : lookups[node - 1].to.table;
  }

  std::size_t rows = 0;
  std::vector<ColumnStatistics> columns;
  std::map<std::vector<std::size_t>, KeyNorms> norms;  // by the key's columns
  std::vector<Step> lookups;                           // each from an earlier node
  std::vector<Step> fan_outs;
  std::vector<Weight> weights;
  std::vector<Histogram> histograms;
};

struct ServedMethod {
  std::string name;
  bool asked_for;        // and not just extended by one that was
  bool mixed;            // it takes the fan-outs into other tables
  std::string on_pairs;  // the method for sets of pairs
};

struct Statistics {
  Schema schema;
  std::vector<TableStatistics> tables;
  std::vector<ServedMethod> methods;
  // Two columns, ascending, in which no pair of values repeats. Each is a table of `of_pairs`.
  std::vector<Key> pairs;
  std::optional<hombound::Synopsis> of_pairs;
};

std::string pair_table_name(const Key& pair);

Statistics analyse_database(const Database& database, const Usage& usage,
                            std::span<const Method> methods, const Execution& execution);

std::string write_statistics(const Statistics& statistics);
std::size_t written_size(const Histogram& histogram);
// Throws SynopsisError.
Statistics read_statistics(std::string_view bytes);
// Leaves out what it must. Throws std::length_error.
std::string write_within(Statistics statistics, std::size_t max_size);

}  // namespace hombound::sql
