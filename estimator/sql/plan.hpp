// Chooses a table's look-ups, fan-outs, weights and histograms, before any sum is taken.
#pragma once

#include "estimator/sql/statistics.hpp"
#include "kernels/table/fan_out.hpp"

namespace hombound::sql {

struct TablePlan {
  // What the sums are taken from, by row of the table.
  std::vector<std::vector<Row>> rows_of_node;  // empty for node 0
  std::vector<std::vector<std::uint32_t>> fan_outs;

  // The first weights have no exponent but 1. They give the size of a star join exactly.
  std::size_t linear_weights = 0;
  TableStatistics statistics;  // from `lookups` on; the histograms have columns and weights only
};

bool counts_as_filtered(const Usage& usage, std::size_t table, std::size_t column);

// Without `mixed`, a table is its own only neighbour.
TablePlan plan_table(std::size_t table, const Usage& usage, bool mixed, Matches& matches);

}  // namespace hombound::sql
