#include "estimator/core/split.hpp"

#include <algorithm>

#include "estimator/bounding/query_solver.hpp"
#include "estimator/core/placement.hpp"

namespace hombound {
namespace {

class LevelSplit {
 public:
  explicit LevelSplit(const SplitRequest& request)
      : request_(request), query_(request.query.prepared.query()), pattern_(query_) {
    group_by_roles();
  }

  std::vector<Term> terms() {
    if (!read(Scope::kWholeGraph, kAllLevels)) return {};
    // A forest has no 2-core to split by, but it gains from the moments that join two degrees.
    if (pattern_.core == 0) return {solve(placements_of(pattern_, 0, role_lists_))};
    const std::vector<Permutation> generators = automorphism_generators(query_);
    std::set<unsigned> seen;
    std::vector<Term> terms;
    for (VariableSet rest = pattern_.core; rest != 0; rest &= rest - 1) {
      const auto root = static_cast<unsigned>(std::countr_zero(rest));
      const std::size_t alike =
          new_orbit(root, generators, seen, [](unsigned x, const Permutation& to) {
            return to[x];
          }).size();
      if (alike > 0 && !add_terms(root, alike, terms)) return {};
    }
    return terms;
  }

 private:
  // The statistics that have one list of roles.
  struct Alike {
    std::vector<std::size_t> columns;
    Inequalities inequalities;
    std::array<std::vector<double>, kScopes> log_values = {};
  };

  void group_by_roles() {
    const Part& part = request_.part;
    const auto exponents = [&](std::size_t i) -> const Exponents& {
      return part.section->points[part.columns[i]].exponents;
    };
    std::map<std::vector<Role>, std::vector<std::size_t>> groups;
    for (std::size_t i = 0; i < part.columns.size(); ++i)
      groups[roles_of(exponents(i))].push_back(i);
    for (const auto& [roles, columns] : groups) {
      std::vector<Statistic> statistics;
      for (const std::size_t i : columns) statistics.push_back(level_inequality(exponents(i)));
      role_lists_.push_back(roles);
      groups_.push_back({columns, Inequalities(std::move(statistics))});
    }
  }

  // False if the view was left out of the synopsis.
  bool read(Scope scope, const View& view) {
    std::vector<double> row;
    if (!request_.part.section->find(view) || !request_.part.read(view, row)) return false;
    views_[static_cast<std::size_t>(scope)] = view;
    for (Alike& group : groups_) {
      std::vector<double>& log_values = group.log_values[static_cast<std::size_t>(scope)];
      log_values.clear();
      for (const std::size_t column : group.columns) log_values.push_back(row[column]);
    }
    return true;
  }

  // False once the split cannot beat the bound.
  bool add_terms(unsigned root, std::size_t multiplicity, std::vector<Term>& terms) {
    const std::vector<Placement> placements =
        placements_of(pattern_, only_variable(root), role_lists_);
    for (std::uint32_t level = 0; level < request_.part.section->settings.at("levels"); ++level) {
      if (!read(Scope::kUpward, view_of_level(LevelView::kUpward, level)) ||
          !read(Scope::kWithin, view_of_level(LevelView::kWithin, level))) {
        return false;
      }
      Term& term = terms.emplace_back(solve(placements));
      term.condition =
          query_.variables()[root] + " is lowest in the 2-core, in level " + std::to_string(level);
      term.multiplicity = multiplicity;
      share_of_bound_ +=
          static_cast<double>(multiplicity) * std::exp(term.log_value - request_.log_bound);
      if (share_of_bound_ >= 1) return false;
    }
    return true;
  }

  [[nodiscard]] Term solve(std::span<const Placement> placements) const {
    QuerySolver solver(request_.query);
    // Elsewhere, the method's other statistics are too loose to be worth their rows.
    if (request_.query.labelled || pattern_.has_distant_atom()) solver.add(request_.plan);
    for (const Placement& placement : placements) {
      const auto scope = static_cast<std::size_t>(placement.scope);
      const Alike& group = groups_[placement.roles];
      solver.add(
          solver.origin_of(*request_.part.section->family, {views_[scope], placement.variables}),
          group.inequalities, group.log_values[scope]);
    }
    Estimate estimate = solver.estimate({}, request_.options);
    return estimate.terms.empty() ? Term{.log_value = estimate.bound.log_value}
                                  : std::move(estimate.terms.front());
  }

  const SplitRequest& request_;
  const Query& query_;
  PatternCore pattern_;
  std::vector<std::vector<Role>> role_lists_;
  std::vector<Alike> groups_;  // by list of roles
  std::array<View, kScopes> views_ = {};
  double share_of_bound_ = 0;
};

}  // namespace

std::vector<Term> split_by_level(const SplitRequest& request) {
  try {
    return LevelSplit(request).terms();
  } catch (const BoundError&) {
    return {};  // so few statistics that they do not bound a part, but the whole has its bound
  }
}

}  // namespace hombound
