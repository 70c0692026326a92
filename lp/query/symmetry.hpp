// The renamings of a query's variables that leave it as it is.
#pragma once

#include <bit>
#include <cstdint>
#include <set>
#include <vector>

#include "hombound/query.hpp"

namespace hombound {

using VariableSet = std::uint64_t;
using Permutation = std::vector<unsigned>;

constexpr VariableSet only_variable(unsigned variable) { return VariableSet{1} << variable; }

template <class Visit>
void for_each_variable(VariableSet set, Visit visit) {
  for (; set != 0; set &= set - 1) visit(static_cast<unsigned>(std::countr_zero(set)));
}

// At most n - 1 permutations that generate the whole group, which may be too large to list.
std::vector<Permutation> automorphism_generators(const Query& query);

inline VariableSet permuted(VariableSet set, const Permutation& permutation) {
  VariableSet image = 0;
  for_each_variable(set, [&](unsigned x) { image |= only_variable(permutation[x]); });
  return image;
}

// The images of `item` under the group, itself first. All are added to `seen`; if the item is
// there already, the result is empty.
template <class Item, class Apply>
std::vector<Item> new_orbit(const Item& item, const std::vector<Permutation>& generators,
                            std::set<Item>& seen, Apply apply) {
  if (!seen.insert(item).second) return {};
  std::vector<Item> orbit = {item};
  for (std::size_t i = 0; i < orbit.size(); ++i) {
    for (const Permutation& generator : generators) {
      const Item image = apply(orbit[i], generator);
      if (seen.insert(image).second) orbit.push_back(image);
    }
  }
  return orbit;
}

}  // namespace hombound
