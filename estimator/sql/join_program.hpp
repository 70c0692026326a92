// The entropy LP of an inner join.
#pragma once

#include <functional>

#include "estimator/sql/inner_join.hpp"

namespace hombound::sql {

// Of a set of pairs, with its first column as X.
struct PairRows {
  Inequalities inequalities;
  std::vector<double> log_values;
};
// By a place in Statistics::pairs.
using PairRowsOf = std::function<const PairRows&(std::size_t)>;

// Bounds the combinations of rows of the `counted` sources that occur in the join.
Part bound_rows(const InnerJoin& join, Sources counted, const PairRowsOf& pair_rows,
                const EstimateOptions& options);

}  // namespace hombound::sql
