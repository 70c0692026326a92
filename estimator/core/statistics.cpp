#include "estimator/core/statistics.hpp"

#include <algorithm>

namespace hombound {

std::vector<Role> roles_of(const Exponents& e) {
  if (e.size() == 2) return {Role::kEnd};
  std::vector<Role> roles;
  if (e.size() == 5 || e[0] > 0) roles.push_back(Role::kEnd);
  if (e[0] > 0) roles.push_back(Role::kApex);
  if (e[1] > 0) roles.push_back(Role::kBeside);
  if (e.size() == 5 && e[2] > 0) roles.push_back(Role::kBeyond);
  if (e[e.size() == 5 ? 3 : 2] > 0) roles.push_back(Role::kBelowStart);
  if (e.size() == 5 && e[4] > 0) roles.push_back(Role::kBelowEnd);
  return roles;
}

Statistic level_inequality(const Exponents& e) {
  const std::vector<Role> roles = roles_of(e);
  // The term of a role that is absent has the coefficient 0, and is dropped.
  const auto bit = [&](Role role) {
    return 2U << (std::ranges::find(roles, role) - roles.begin());
  };
  const unsigned x = EntropyTerm::kX;
  const unsigned y = bit(Role::kEnd);
  std::vector<EntropyTerm> terms;
  if (e.size() == 2) {
    terms = Statistic::norm(e[0], e[1], 0).terms;
  } else if (e.size() == 3) {
    terms = {{1, x},
             {e[0], y | bit(Role::kApex), x},
             {e[1], bit(Role::kBeside), x},
             {e[2], bit(Role::kBelowStart), x}};
  } else {
    terms = {{1, x | y},
             {e[0], bit(Role::kApex), x | y},
             {e[1], bit(Role::kBeside), x},
             {e[2], bit(Role::kBeyond), y},
             {e[3], bit(Role::kBelowStart), x},
             {e[4], bit(Role::kBelowEnd), y}};
  }
  return Statistic::named("core", e, std::move(terms), 0);
}

}  // namespace hombound
