// Bounds on the number of groups of an inner join.
#pragma once

#include "estimator/sql/join_program.hpp"

namespace hombound::sql {

// The columns are of sources that the join has.
Part bound_groups(const InnerJoin& join, std::span<const ColumnRef> columns,
                  const PairRowsOf& pair_rows, const EstimateOptions& options);

}  // namespace hombound::sql
