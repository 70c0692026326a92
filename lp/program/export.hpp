// An LP and a proof, written out for readers and for other solvers.
#pragma once

#include "hombound/bound.hpp"
#include "lp/program/simplex.hpp"

namespace hombound {

// Spreads each weight over its orbit, so that the result holds without any appeal to symmetry.
Certificate spell_out(const Program& program, const Proof& proof);

void write_cplex(std::ostream& out, const Query& query, const Program& program);

}  // namespace hombound
