#include "estimator/core/placement.hpp"

#include <algorithm>

namespace hombound {
namespace {

// Leaving a placement out only loosens a bound. A dense pattern has millions, so each role after
// the first gets the most of these choices that keeps them few. Seven variables never need more.
constexpr std::array kChoicesForARole = {6, 3, 2, 1};
constexpr std::size_t kMostPlacements = 3000;

class Placements {
 public:
  Placements(const PatternCore& pattern, int choices) : pattern_(pattern), choices_(choices) {}

  void add_from(unsigned x, VariableSet root, std::span<const std::vector<Role>> role_lists) {
    const bool in_core = (pattern_.core & only_variable(x)) != 0;
    above_ = in_core ? pattern_.core : pattern_.all;
    // An atom at the root has the tighter statistics of the upward view.
    ends_ = pattern_.neighbours[x] & above_ & ~(in_core ? root : 0);
    const Scope in_level = only_variable(x) == root ? Scope::kUpward : Scope::kWithin;
    for (std::size_t i = 0; i < role_lists.size(); ++i) {
      Placement placement = {in_core ? in_level : Scope::kWholeGraph, i, {x}};
      extend(placement, role_lists[i], 0);
    }
  }

  std::vector<Placement> list;

 private:
  // `taken` are the end and the apex. A second role for either of them adds next to nothing.
  [[nodiscard]] VariableSet candidates(Role role, std::span<const unsigned> variables,
                                       VariableSet taken) const {
    const std::vector<VariableSet>& neighbours = pattern_.neighbours;
    const unsigned start = variables[0];
    const unsigned end = variables.size() > 1 ? variables[1] : start;
    switch (role) {
      case Role::kEnd:
        return ends_;
      case Role::kApex:
        return ends_ & neighbours[end];
      case Role::kBeside:
        return ends_ & ~taken;
      case Role::kBeyond:
        return neighbours[end] & above_ & ~taken & ~only_variable(start);
      case Role::kBelowStart:
        return neighbours[start] & ~above_;
      default:
        return neighbours[end] & ~above_;
    }
  }

  void extend(Placement& placement, std::span<const Role> roles, VariableSet taken) {
    if (roles.empty()) return list.push_back(placement);
    if (choices_ > 1 && list.size() > kMostPlacements) return;
    std::vector<unsigned>& variables = placement.variables;
    const bool takes = roles[0] == Role::kEnd || roles[0] == Role::kApex;
    // From the last variable on, so that the choices differ between placements.
    const unsigned start = variables.back();
    VariableSet rest = std::rotr(candidates(roles[0], variables, taken), static_cast<int>(start));
    for (int tried = 0; rest != 0 && (variables.size() == 1 || tried < choices_); ++tried) {
      const unsigned next = (std::countr_zero(rest) + start) % 64;
      rest &= rest - 1;
      variables.push_back(next);
      extend(placement, roles.subspan(1), takes ? taken | only_variable(next) : taken);
      variables.pop_back();
    }
  }

  const PatternCore& pattern_;
  int choices_;
  VariableSet above_ = 0;  // the variables known to be in the view's level or above
  VariableSet ends_ = 0;   // those to which X has an edge of the view
};

}  // namespace

PatternCore::PatternCore(const Query& pattern)
    : neighbours(pattern.variables().size()),
      all(~VariableSet{0} >> (64 - neighbours.size())),
      core(all) {
  for (const Atom& atom : pattern.atoms()) {
    neighbours[atom.first] |= only_variable(atom.second);
    neighbours[atom.second] |= only_variable(atom.first);
  }
  for (VariableSet before = 0; std::exchange(before, core) != core;) {
    for_each_variable(core, [&](unsigned x) {
      if (std::popcount(neighbours[x] & core) < 2) core &= ~only_variable(x);
    });
  }
}

bool PatternCore::has_distant_atom() const {
  VariableSet reached = 0;
  for_each_variable(all & ~core, [&](unsigned x) { reached |= neighbours[x]; });
  return (reached & ~core) != 0;
}

std::vector<Placement> placements_of(const PatternCore& pattern, VariableSet root,
                                     std::span<const std::vector<Role>> role_lists) {
  std::vector<Placement> list;
  for (const int choices : kChoicesForARole) {
    Placements placements(pattern, choices);
    for_each_variable(pattern.all, [&](unsigned x) { placements.add_from(x, root, role_lists); });
    list = std::move(placements.list);
    if (list.size() <= kMostPlacements) break;
  }
  return list;
}

}  // namespace hombound
