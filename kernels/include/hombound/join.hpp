// The exact size of any join of binary relations.
#pragma once

#include <span>
#include <string>

#include "hombound/execution.hpp"
#include "hombound/relation.hpp"

namespace hombound {

inline constexpr unsigned kMaxJoinVariables = 64;

// relation(first, second), on variables numbered from 0. Values match across relations by id.
struct JoinAtom {
  Relation relation;
  unsigned first;
  unsigned second;
};

// The size in decimal, however large. Acyclic joins take linear time. The results of all the
// shares of an Execution add up to the size. Throws DeadlineExceeded.
std::string count_join(std::span<const JoinAtom> atoms, const Execution& execution = {});

}  // namespace hombound
