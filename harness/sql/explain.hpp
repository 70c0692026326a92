// The proof of a bound on a statement, with the conditions that it ignores.
#pragma once

#include "harness/compute/workload.hpp"
#include "harness/sql/statement.hpp"
#include "hombound/sql.hpp"

namespace hombound::sql {

// As RowBound::proof. The estimate must have been made with `explain` or `write_lp`.
std::string proof_of(const Statement& statement, const Estimate& estimate, Proof form);

}  // namespace hombound::sql
