// The public face of a database's statistics.
#include <algorithm>
#include <mutex>

#include "estimator/sql/groups.hpp"
#include "estimator/sql/outer_joins.hpp"

namespace hombound::sql {
namespace {

Part limit_part(std::uint64_t limit) {
  const double log_value = log_upward(limit);
  return {{},         log_value,     0,
          {"result"}, {"the query"}, {"shannon", {{0, {"LIMIT", {{1, 1}}, log_value}, {0}, 1}}}};
}

// A size is a whole number.
double log_of_floor(double log_value) {
  return std::min(log_value, log_upward(std::floor(Bound{log_value}.value())));
}

}  // namespace

struct Synopsis::State {
  explicit State(Statistics made) : statistics(std::move(made)) {}

  [[nodiscard]] const ServedMethod& method(std::string_view name) const {
    const ServedMethod* found = nullptr;
    std::string names;
    for (const ServedMethod& served : statistics.methods) {
      if (name.empty() ? served.asked_for : served.name == name) found = &served;
    }
    if (found != nullptr) return *found;
    for (const ServedMethod& served : statistics.methods)
      names += (names.empty() ? "" : ", ") + served.name;
    throw SynopsisError("the synopsis lacks the method " + std::string(name) + "; it has " + names);
  }

  const PairRows& pair_rows(std::size_t pair, const std::string& method) const {
    const std::lock_guard lock(mutex_);
    if (const auto known = pair_rows_.find({pair, method}); known != pair_rows_.end())
      return known->second;
    std::vector<Statistic> list =
        statistics.of_pairs->statistics(pair_table_name(statistics.pairs[pair]), method);
    std::vector<double> log_values(list.size());
    std::ranges::transform(list, log_values.begin(), &Statistic::log_value);
    return pair_rows_
        .emplace(std::pair(pair, method),
                 PairRows{Inequalities(std::move(list)), std::move(log_values)})
        .first->second;
  }

  [[nodiscard]] Estimate bound(const Query& query, const ServedMethod& method,
                               const EstimateOptions& options, Readings& readings) const {
    const PairRowsOf rows_of_pair = [&](std::size_t pair) -> const PairRows& {
      return pair_rows(pair, method.on_pairs);
    };
    const auto parts_of = [&](bool grouped) {
      return bound_by_parts(
          query, grouped, statistics, [&](Sources present, const Conditions& conditions) {
            const InnerJoin join(query, present, conditions, method.mixed, readings);
            if (!grouped) return bound_rows(join, present, rows_of_pair, options);
            std::vector<ColumnRef> columns = *query.groups;
            std::erase_if(columns, [&](ColumnRef column) {
              return (present & only_source(column.source)) == 0;
            });
            return bound_groups(join, columns, rows_of_pair, options);
          });
    };
    std::vector<Part> parts = parts_of(query.groups.has_value());
    const auto consider = [&](std::vector<Part> others) {
      if (log_sum(others) < log_sum(parts)) parts = std::move(others);
    };
    if (query.groups && !query.outer_joins.empty()) consider(parts_of(false));
    if (query.limit) consider({limit_part(*query.limit)});
    Estimate estimate{{log_of_floor(log_sum(parts))}};
    if (options.explain || options.write_lp) estimate.parts = std::move(parts);
    return estimate;
  }

  Statistics statistics;

 private:
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::size_t, std::string>, PairRows> pair_rows_;
};

Synopsis::Synopsis(Statistics statistics)
    : state_(std::make_shared<const State>(std::move(statistics))) {}

Synopsis Synopsis::analyse(const Database& database, const Usage& usage) {
  return analyse(database, usage, {&Method::named("mixed"), 1});
}

Synopsis Synopsis::analyse(const Database& database, const Usage& usage,
                           std::span<const Method> methods, const Execution& execution) {
  return Synopsis(analyse_database(database, usage, methods, execution));
}

Synopsis Synopsis::from_bytes(std::string_view bytes) { return Synopsis(read_statistics(bytes)); }

std::string Synopsis::to_bytes(std::size_t max_size) const {
  return write_within(state_->statistics, max_size);
}

const Schema& Synopsis::schema() const { return state_->statistics.schema; }

std::size_t Synopsis::statistic_count() const {
  const Statistics& statistics = state_->statistics;
  std::size_t count = statistics.of_pairs ? statistics.of_pairs->statistic_count() : 0;
  for (const TableStatistics& table : statistics.tables) {
    count += 1 + table.norms.size() * std::tuple_size_v<KeyNorms>;
    for (const Histogram& histogram : table.histograms)
      count += histogram.sums.size() + histogram.peaks.size();
  }
  return count;
}

std::vector<std::string> Synopsis::method_names() const {
  std::vector<std::string> names;
  for (const ServedMethod& method : state_->statistics.methods) {
    if (method.asked_for) names.push_back(method.name);
  }
  return names;
}

void Synopsis::require_method(std::string_view name) const {
  static_cast<void>(state_->method(name));
}

Estimate Synopsis::bound(const Query& query, std::string_view method,
                         const EstimateOptions& options) const {
  require_valid(query, schema());
  Readings readings(state_->statistics);
  return state_->bound(query, state_->method(method), options, readings);
}

std::vector<Estimate> Synopsis::bound_sub_joins(const Query& query,
                                                std::span<const Sources> sub_joins,
                                                std::string_view method,
                                                const EstimateOptions& options) const {
  require_valid(query, schema());
  Readings readings(state_->statistics);
  std::vector<Estimate> estimates;
  for (const Sources sources : sub_joins) {
    const Query part = sub_join(query, sources);
    require_valid(part, schema());
    estimates.push_back(state_->bound(part, state_->method(method), options, readings));
  }
  return estimates;
}

}  // namespace hombound::sql
