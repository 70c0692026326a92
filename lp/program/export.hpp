// An LP and a proof, written out for readers and for other solvers.
#pragma once

#include "hombound/bound.hpp"
#include "lp/program/rows.hpp"

namespace hombound {

// Spreads each weight over its orbit, so that the result holds without any appeal to symmetry.
Certificate spell_out(const Proof& proof, const StatisticRows& statistics);

void write_cplex(std::ostream& out, const Query& query, const Model& model,
                 const StatisticRows& statistics);

}  // namespace hombound
