// An inner join of some of a query's sources, and the statistics that apply to each of them.
#pragma once

#include <bit>

#include "estimator/sql/reading.hpp"

namespace hombound::sql {

inline constexpr std::size_t kNone = SIZE_MAX;

inline std::vector<std::size_t> members_of(std::uint64_t set) {
  std::vector<std::size_t> members;
  for (; set != 0; set &= set - 1) members.push_back(std::countr_zero(set));
  return members;
}

// A source's statistics, where the join has the look-ups and the neighbours that they are about.
struct SourceView {
  struct Sum {
    std::size_t weight;
    double value;
    const Reading* reading;  // that gave the value
  };

  // An upper bound on how many of its rows are in the result.
  [[nodiscard]] double rows() const;

  const TableStatistics* table = nullptr;
  std::vector<std::size_t> source_of_node;           // kNone if the join lacks the look-up
  std::vector<std::vector<std::size_t>> neighbours;  // by fan-out
  std::vector<Reading*> readings;
  std::vector<Sum> sums;
};

class InnerJoin {
 public:
  // The conditions name only those sources. Without `mixed`, a source's view is of its table alone.
  InnerJoin(const Query& query, Sources present, const Conditions& conditions, bool mixed,
            Readings& readings);

  [[nodiscard]] const Statistics& statistics() const { return readings_.statistics(); }
  [[nodiscard]] Sources present() const { return present_; }
  [[nodiscard]] std::size_t table_of(std::size_t source) const {
    return query_.sources[source].table;
  }
  [[nodiscard]] const std::vector<std::vector<ColumnRef>>& classes() const { return classes_; }
  // Or kNone.
  [[nodiscard]] std::size_t class_of(ColumnRef column) const {
    return class_of_[column.source][column.column];
  }
  // As bits.
  [[nodiscard]] std::uint64_t classes_of(std::size_t source) const { return classes_of_[source]; }
  // Null if it has no condition. A class shares its filters, and rejects NULL.
  [[nodiscard]] const BinFilter* filter_on(ColumnRef column) const {
    return filters_[column.source][column.column];
  }
  [[nodiscard]] const BinFilter& values_of(ColumnRef column) const;
  [[nodiscard]] const SourceView& view(std::size_t source) const { return views_[source]; }
  // One of the source's histograms under the join's filters. Null if fewer of them apply, or if the
  // method does not take it.
  [[nodiscard]] Reading* read(std::size_t source, const Histogram& histogram,
                              std::size_t least_filters = 0) const;

  // For certificates.
  [[nodiscard]] const std::string& name_of(std::size_t source) const {
    return query_.sources[source].alias;
  }
  [[nodiscard]] std::string name_of(ColumnRef column) const;
  [[nodiscard]] std::string name_of(std::size_t source, std::span<const std::size_t> columns) const;
  // Such as "posts p, filtered on p.Score".
  [[nodiscard]] std::string describe(std::size_t source, const Reading* reading = nullptr) const;

 private:
  void add_filters(std::span<const Filter> filters);
  [[nodiscard]] std::vector<std::size_t> neighbours(std::size_t source, const Step& step) const;
  [[nodiscard]] std::vector<const BinFilter*> filters_for(std::size_t source,
                                                          const Histogram& histogram) const;
  void add_view(std::size_t source);

  const Query& query_;
  Sources present_;
  bool mixed_;
  Readings& readings_;
  std::vector<std::vector<ColumnRef>> classes_;
  // By source.
  std::vector<std::vector<std::size_t>> class_of_;
  std::vector<std::uint64_t> classes_of_;
  std::vector<std::vector<const BinFilter*>> filters_;
  std::vector<SourceView> views_;
};

}  // namespace hombound::sql
