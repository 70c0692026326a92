// The graph of a join's variables, with sets of them as bits.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "hombound/join.hpp"

namespace hombound {

using VariableSet = std::uint64_t;

constexpr VariableSet only(unsigned variable) { return VariableSet{1} << variable; }
constexpr unsigned lowest(VariableSet set) { return static_cast<unsigned>(std::countr_zero(set)); }

// for (const unsigned variable : Members{set})
struct Members {
  VariableSet rest;

  [[nodiscard]] Members begin() const { return *this; }
  [[nodiscard]] static Members end() { return {0}; }
  unsigned operator*() const { return lowest(rest); }
  void operator++() { rest &= rest - 1; }
  bool operator==(const Members&) const = default;
};

struct PatternGraph {
  void connect(unsigned x, unsigned y) {
    adjacent[x] |= only(y);
    adjacent[y] |= only(x);
  }

  [[nodiscard]] VariableSet around(VariableSet set) const {
    VariableSet reached = 0;
    for (const unsigned x : Members{set}) reached |= adjacent[x];
    return reached & ~set;
  }

  // The connected part of a set that holds its lowest member.
  [[nodiscard]] VariableSet first_part(VariableSet set) const {
    VariableSet part = 0;
    for (VariableSet fresh = only(lowest(set)); fresh != 0; fresh = around(fresh) & set & ~part) {
      part |= fresh;
    }
    return part;
  }

  // In a graph without loops, k adjacent variables that are alike and have the same neighbours
  // take distinct values in any of k! orders, so only the ascending one needs to be searched.
  [[nodiscard]] bool twins(unsigned x, unsigned y) const {
    return (adjacent[x] | only(x)) == (adjacent[y] | only(y));
  }

  std::array<VariableSet, kMaxJoinVariables> adjacent{};
};

}  // namespace hombound
