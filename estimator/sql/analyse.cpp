// Takes the statistics that the plans ask for. Each sum is added up by one task in the order of the
// rows, so the result does not depend on the number of threads.
#include <algorithm>
#include <cfloat>
#include <cmath>

#include "estimator/sql/plan.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound::sql {
namespace {

constexpr std::size_t kBinsIfUnfiltered = 33;
constexpr std::size_t kLongestBinEnd = 32;
// A bound reads every box of a histogram, so their number sets its time.
constexpr std::size_t kMaxBoxes = 4096;
// Boxes summarise the rows, and are not to be a copy of them.
constexpr std::size_t kRowsPerBox = 8;

using LastCodes = std::vector<std::vector<std::vector<Code>>>;  // by table, column and bin

Value shortened(Value value, bool upward) {
  std::string* text = std::get_if<std::string>(&value);
  if (text == nullptr || text->size() <= kLongestBinEnd) return value;
  const std::size_t last =
      upward ? text->find_first_not_of('\xFF', kLongestBinEnd - 1) : kLongestBinEnd - 1;
  if (last == std::string::npos) return value;
  text->resize(last + 1);
  if (upward) text->back() = static_cast<char>(static_cast<unsigned char>(text->back()) + 1);
  return value;
}

ColumnStatistics describe_column(const Column& column, std::span<const Code> last_codes) {
  ColumnStatistics statistics{static_cast<std::uint32_t>(column.distinct()),
                              std::ranges::count(column.codes(), kNullCode) > 0};
  for (std::size_t bin = 1; bin < last_codes.size(); ++bin) {
    Value high = shortened(column.value(last_codes[bin]), true);
    if (bin > 1) high = std::max(high, statistics.bins.back().high);
    statistics.bins.push_back({shortened(column.value(last_codes[bin - 1] + 1), false),
                               std::move(high), last_codes[bin] - last_codes[bin - 1]});
  }
  return statistics;
}

KeyNorms norms_of(std::span<const Code> ids, std::size_t id_count) {
  std::vector<std::uint32_t> degree(id_count);
  for (const Code id : ids) ++degree[id];
  degree[kNullCode] = 0;
  std::vector<std::uint32_t> with_degree(std::size_t{std::ranges::max(degree)} + 1);
  for (const std::uint32_t rows : degree) ++with_degree[rows];
  std::array<long double, kNormPowers.size()> sums{};
  for (std::size_t rows = 1; rows < with_degree.size(); ++rows) {
    for (std::size_t i = 0; i < sums.size() && with_degree[rows] > 0; ++i) {
      sums[i] += with_degree[rows] * std::pow(static_cast<long double>(rows), kNormPowers[i]);
    }
  }
  KeyNorms norms;
  std::ranges::transform(sums, norms.begin(), log_upward);
  norms.back() = log_upward(with_degree.size() - 1);
  return norms;
}

// Fills in the histograms of one table.
class Summer {
 public:
  Summer(std::size_t table, TablePlan& plan, const Database& database, const LastCodes& last_codes)
      : table_(table),
        plan_(plan),
        database_(database),
        last_codes_(last_codes),
        rows_(database[table].rows()),
        cells_(histograms_.size()) {}

  void run() {
    if (rows_ == 0) return histograms_.clear();
    // Boxes come last and take longest.
    parallel_tasks(histograms_.size(), [&](std::size_t task, std::size_t /*worker*/) {
      cut(histograms_.size() - 1 - task);
    });
    parallel_tasks(plan_.statistics.weights.size(),
                   [&](std::size_t weight, std::size_t /*worker*/) { add_up(weight); });
  }

 private:
  struct Cells {
    std::vector<std::uint16_t> of_row;
    std::vector<Code> looked_up;  // the codes of the one column, if it is not the table's own
  };

  [[nodiscard]] const Column& column_at(WideColumn wide) const {
    return database_[plan_.statistics.table_of(wide.node, table_)].columns[wide.column];
  }
  [[nodiscard]] const std::vector<Code>& last_codes_at(WideColumn wide) const {
    return last_codes_[plan_.statistics.table_of(wide.node, table_)][wide.column];
  }

  [[nodiscard]] std::vector<BinNumber> bins_by_row(WideColumn wide) const {
    auto bins = gather<BinNumber>(bins_of_codes(last_codes_at(wide)), column_at(wide).codes(), 0);
    return wide.node == 0 ? bins : gather<BinNumber>(bins, plan_.rows_of_node[wide.node], 0);
  }

  [[nodiscard]] WeightedRows weigh(std::size_t weight) const {
    std::vector<Power> powers;
    for (const auto [fan_out, exponent] : plan_.statistics.weights[weight]) {
      powers.push_back({plan_.fan_outs[fan_out], exponent});
    }
    return {rows_, powers};
  }

  // A row's shares of all the weights. The first weight makes each mass positive.
  [[nodiscard]] std::vector<float> masses(const Histogram& histogram) const {
    std::vector<float> masses(rows_);
    for (const std::size_t weight : histogram.weights) {
      const WeightedRows weighted = weigh(weight);
      const double scale = 1 / weighted.total();
      for (std::size_t i = 0; i < weighted.rows.size(); ++i) {
        masses[weighted.rows[i]] += static_cast<float>(weighted.weights[i] * scale);
      }
    }
    return masses;
  }

  void cut(std::size_t place) {
    Histogram& histogram = histograms_[place];
    std::vector<std::vector<BinNumber>> bins;
    for (const WideColumn wide : histogram.columns) bins.push_back(bins_by_row(wide));
    if (bins.size() > 1) {
      Boxes boxes =
          cut_into_boxes(bins, masses(histogram), std::min(kMaxBoxes, rows_ / kRowsPerBox));
      histogram.cells = boxes.count;
      histogram.ranges = std::move(boxes.ranges);
      cells_[place].of_row = std::move(boxes.of_row);
    } else if (bins.size() == 1) {
      const WideColumn wide = histogram.columns[0];
      histogram.cells = last_codes_at(wide).size();
      for (std::size_t bin = 0; bin < histogram.cells; ++bin) {
        histogram.ranges.push_back({static_cast<BinNumber>(bin), static_cast<BinNumber>(bin)});
      }
      cells_[place].of_row.assign(bins[0].begin(), bins[0].end());
      if (column_at(wide).distinct() >= histogram.cells) reserve_peaks(place);
    }
    histogram.sums.resize(histogram.weights.size() * histogram.cells);
  }

  void reserve_peaks(std::size_t place) {
    Histogram& histogram = histograms_[place];
    const WideColumn wide = histogram.columns[0];
    const auto linear = std::ranges::lower_bound(histogram.weights, plan_.linear_weights);
    histogram.peaks.resize((linear - histogram.weights.begin()) * histogram.cells);
    if (wide.node == 0) return;
    cells_[place].looked_up =
        gather(column_at(wide).codes(), plan_.rows_of_node[wide.node], kNullCode);
  }

  void add_up(std::size_t weight) {
    const WeightedRows weighted = weigh(weight);
    for (std::size_t place = 0; place < histograms_.size(); ++place) {
      Histogram& histogram = histograms_[place];
      const auto found = std::ranges::find(histogram.weights, weight);
      if (found == histogram.weights.end()) continue;
      const std::size_t first = (found - histogram.weights.begin()) * histogram.cells;
      if (histogram.columns.empty()) {
        histogram.sums[first] = rounded_up(weighted.total());
      } else if (first >= histogram.peaks.size()) {
        std::ranges::transform(
            weighted.by_cell<std::uint16_t>(cells_[place].of_row, histogram.cells),
            &histogram.sums[first], rounded_up);
      } else {
        add_up_by_value(weighted, place, first);
      }
    }
  }

  void add_up_by_value(const WeightedRows& weighted, std::size_t place, std::size_t first) {
    Histogram& histogram = histograms_[place];
    const WideColumn wide = histogram.columns[0];
    const std::vector<double> by_value =
        weighted.by_cell<Code>(wide.node == 0 ? column_at(wide).codes() : cells_[place].looked_up,
                               column_at(wide).distinct() + 1);
    Code code = 0;
    for (std::size_t bin = 0; bin < histogram.cells; ++bin) {
      double sum = 0;
      double peak = 0;
      for (const Code last = last_codes_at(wide)[bin]; code <= last; ++code) {
        sum += by_value[code];
        peak = std::max(peak, by_value[code]);
      }
      histogram.sums[first + bin] = rounded_up(sum);
      histogram.peaks[first + bin] = rounded_up(peak);
    }
  }

  std::size_t table_;
  TablePlan& plan_;
  const Database& database_;
  const LastCodes& last_codes_;
  std::size_t rows_;
  std::vector<Histogram>& histograms_ = plan_.statistics.histograms;
  std::vector<Cells> cells_;  // by histogram
};

void require_known_columns(const Usage& usage, const Schema& schema) {
  const auto require = [&](const Key& key, std::size_t size) {
    if (key.table >= schema.size() || key.columns.size() != size || size == 0 ||
        std::ranges::max(key.columns) >= schema[key.table].types.size()) {
      throw std::invalid_argument("the usage names columns that the database lacks");
    }
  };
  for (const auto& [from, to] : usage.joins) {
    require(from, to.columns.size());
    require(to, from.columns.size());
  }
  for (const Key& pair : usage.pairs) require(pair, 2);
}

// Returns the methods for the sets of pairs.
std::vector<Method> serve(std::span<const Method> methods, Statistics& statistics) {
  if (methods.empty()) throw std::invalid_argument("a synopsis needs a method");
  std::vector<Method> on_pairs;
  const auto add = [&](const Method& method, bool asked_for) {
    const auto known = std::ranges::find(statistics.methods, method.name, &ServedMethod::name);
    if (known != statistics.methods.end()) return;
    // The fan-outs do the work of the family `mixed`.
    const Method& other = method.name == "mixed" ? Method::named("norm") : method;
    statistics.methods.push_back({method.name, asked_for, method.uses("mixed"), other.name});
    if (asked_for && std::ranges::count(on_pairs, other.name, &Method::name) == 0) {
      on_pairs.push_back(other);
    }
  };
  for (const Method& method : methods) {
    method.require_applicable(DataKind::kTables);
    if (!method.adaptive.empty()) {
      throw std::invalid_argument("the method " + method.name +
                                  " is adaptive, and SQL takes none that is");
    }
    add(method, true);
  }
  for (const Method& method : methods) {
    for (const Method& built_in : Method::built_in()) {
      if (std::ranges::count(method.ancestors, built_in.name) > 0) add(built_in, false);
    }
  }
  return on_pairs;
}

void analyse_pairs(const Database& database, const Usage& usage, std::span<const Method> methods,
                   const Execution& execution, Statistics& statistics) {
  std::map<std::string, Relation> relations;
  for (const Key& key : usage.pairs) {
    const auto first = database[key.table].columns[key.columns[0]].codes();
    const auto second = database[key.table].columns[key.columns[1]].codes();
    std::vector<Pair> pairs;
    for (std::size_t row = 0; row < first.size(); ++row) {
      if (first[row] != kNullCode && second[row] != kNullCode)
        pairs.push_back({first[row], second[row]});
    }
    const Relation relation(pairs);
    if (pairs.empty() || relation.size() != pairs.size()) continue;
    statistics.pairs.push_back(key);
    relations.emplace(pair_table_name(key), relation);
  }
  if (relations.empty()) return;
  statistics.of_pairs = hombound::Synopsis::analyse(Data(std::move(relations)), methods, execution);
}

}  // namespace

float rounded_up(double sum) {
  // Past 2^53, each of up to 2^31 additions, and a few products, may have rounded downward.
  if (sum >= 0x1p53) sum *= 1 + 1e-6;
  if (sum > FLT_MAX) return HUGE_VALF;
  const auto nearest = static_cast<float>(sum);
  return nearest < sum ? std::nextafter(nearest, HUGE_VALF) : nearest;
}

double log_upward(long double value) {
  if (value == 0 || value == 1) return value == 0 ? -HUGE_VAL : 0;
  // Enough for the logarithm, and for sums of some 65,000 powers in long doubles.
  return static_cast<double>(std::log(value)) * (1 + 2 * DBL_EPSILON) + 32 * DBL_EPSILON;
}

std::string pair_table_name(const Key& pair) {
  return std::to_string(pair.table) + "." + std::to_string(pair.columns[0]) + "." +
         std::to_string(pair.columns[1]);
}

Statistics analyse_database(const Database& database, const Usage& usage,
                            std::span<const Method> methods, const Execution& execution) {
  Statistics statistics{schema_of(database)};
  require_known_columns(usage, statistics.schema);
  analyse_pairs(database, usage, serve(methods, statistics), execution, statistics);
  const bool mixed = std::ranges::any_of(statistics.methods, &ServedMethod::mixed);

  LastCodes last_codes;
  std::set<Key> key_set;
  for (std::size_t table = 0; table < database.size(); ++table) {
    const std::size_t width = database[table].columns.size();
    last_codes.emplace_back(width);
    statistics.tables.push_back({database[table].rows(), std::vector<ColumnStatistics>(width)});
    for (std::size_t column = 0; column < width; ++column) key_set.insert({table, {column}});
  }
  for (const Join& join : usage.joins) key_set.insert(join.first);
  const std::vector<Key> keys(key_set.begin(), key_set.end());
  for (const Key& key : keys) statistics.tables[key.table].norms[key.columns];

  Matches matches(database);
  parallel_tasks(keys.size(), [&](std::size_t task, std::size_t /*worker*/) {
    const auto& [table, columns] = keys[task];
    KeyNorms& norms = statistics.tables[table].norms.at(columns);
    if (columns.size() > 1) {
      const Match& match = matches.between(keys[task], keys[task]);
      norms = norms_of(match.to, match.ids);
      return;
    }
    const Column& column = database[table].columns[columns[0]];
    norms = norms_of(column.codes(), column.distinct() + 1);
    std::vector<Code>& cuts = last_codes[table][columns[0]];
    cuts = cut_into_bins(
        column, counts_as_filtered(usage, table, columns[0]) ? kMaxBins : kBinsIfUnfiltered);
    statistics.tables[table].columns[columns[0]] = describe_column(column, cuts);
  });
  parallel_tasks(database.size(), [&](std::size_t table, std::size_t /*worker*/) {
    TablePlan plan = plan_table(table, usage, mixed, matches);
    Summer(table, plan, database, last_codes).run();
    TableStatistics& own = statistics.tables[table];
    plan.statistics.rows = own.rows;
    plan.statistics.columns = std::move(own.columns);
    plan.statistics.norms = std::move(own.norms);
    own = std::move(plan.statistics);
  });
  return statistics;
}

}  // namespace hombound::sql
