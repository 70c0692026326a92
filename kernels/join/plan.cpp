#include "kernels/join/plan.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>
#include <stdexcept>

namespace hombound {
namespace {

using Set = std::uint64_t;

constexpr Set only(unsigned variable) { return Set{1} << variable; }
unsigned lowest(Set set) { return static_cast<unsigned>(std::countr_zero(set)); }

std::vector<unsigned> members(Set set) {
  std::vector<unsigned> list;
  for (; set != 0; set &= set - 1) list.push_back(lowest(set));
  return list;
}

template <class Keep>
Relation filtered(const Relation& relation, Keep keep) {
  const Csr& csr = relation.csr(Column::kFirst);
  std::vector<Pair> pairs;
  for (Vertex a = 0; a < csr.vertex_count(); ++a) {
    for (const Vertex b : csr.neighbours(a)) {
      if (keep(a, b)) pairs.push_back({a, b});
    }
  }
  return Relation(pairs);
}

class Planner {
 public:
  Planner(std::span<const JoinAtom> atoms, JoinPlan& plan) : plan_(plan) {
    for (const JoinAtom& atom : atoms) add(atom);
    const auto on_one_graph = [&](const JoinAtom& atom) {
      return atom.relation.undirected() && atom.first != atom.second &&
             &atom.relation.csr(Column::kFirst) == &atoms[0].relation.csr(Column::kFirst);
    };
    if (std::all_of(atoms.begin(), atoms.end(), on_one_graph)) order_twins(atoms[0].relation);
    remove_leaves();
    for (const Set part : components(left_)) plan_.roots.push_back(build(part, {}));
    for (const auto& [ends, relation] : pairs_) plan_.derived.push_back(relation);
  }

 private:
  struct Choice {
    double cost = HUGE_VAL;
    unsigned variable = 0;
  };

  void add(const JoinAtom& atom) {
    const auto [x, y] = std::minmax(atom.first, atom.second);
    if (y >= kMaxJoinVariables) throw std::invalid_argument("a join has at most 64 variables");
    const Relation relation = x == atom.first ? atom.relation : atom.relation.transposed();
    const Csr& lists = relation.csr(Column::kFirst);
    plan_.domain = std::max(plan_.domain, lists.vertex_count());
    fan_out_ = std::max(fan_out_, std::sqrt(static_cast<double>(lists.max_degree)));
    left_ |= only(x) | only(y);
    if (x == y) {
      plan_.loops.push_back({x, &lists});
      return;
    }
    adjacent_[x] |= only(y);
    adjacent_[y] |= only(x);
    const auto [place, added] = pairs_.try_emplace({x, y}, relation);
    if (added || &place->second.csr(Column::kFirst) == &lists) return;
    place->second = filtered(place->second, [&](Vertex a, Vertex b) {
      const auto list = Lookup{0, &lists}.of(a);
      return std::binary_search(list.begin(), list.end(), b);
    });
  }

  // In a graph, k adjacent variables with the same neighbours take distinct values in any of k!
  // orders, so only the ascending one is searched.
  void order_twins(const Relation& graph) {
    std::optional<Relation> ascending;
    for (const unsigned y : members(left_)) {
      unsigned twins = 1;
      for (const unsigned x : members(adjacent_[y] & (only(y) - 1))) {
        if ((adjacent_[x] | only(x)) != (adjacent_[y] | only(y))) continue;
        if (!ascending) ascending = filtered(graph, std::less());
        pairs_.at({x, y}) = *ascending;
        ++twins;
      }
      plan_.factors.push_back(twins);
    }
  }

  [[nodiscard]] Lookup lookup(unsigned from, unsigned to) const {
    const Relation& relation = pairs_.at(std::minmax(from, to));
    return {from, &relation.csr(from < to ? Column::kFirst : Column::kSecond)};
  }

  // Follows each branch up at once, so that few variables hold weights at one time.
  void remove_leaves() {
    for (unsigned x : members(left_)) {
      while ((left_ & only(x)) != 0 && std::popcount(adjacent_[x]) <= 1) {
        left_ &= ~only(x);
        if (adjacent_[x] == 0) {
          plan_.singles.push_back(x);
          break;
        }
        const unsigned parent = lowest(adjacent_[x]);
        plan_.leaves.push_back({x, lookup(parent, x)});
        adjacent_[parent] &= ~only(x);
        x = parent;
      }
    }
  }

  [[nodiscard]] Set around(Set set) const {
    Set reached = 0;
    for (Set rest = set; rest != 0; rest &= rest - 1) reached |= adjacent_[lowest(rest)];
    return reached & ~set;
  }

  [[nodiscard]] std::vector<Set> components(Set set) const {
    std::vector<Set> parts;
    for (; set != 0; set &= ~parts.back()) {
      Set part = only(lowest(set));
      while ((around(part) & set) != 0) part |= around(part) & set;
      parts.push_back(part);
    }
    return parts;
  }

  // A rough number of assignments to a bag. It only has to rank plans.
  [[nodiscard]] double estimate(Set bag) const {
    constexpr double kClosingOdds = 0.3;
    const auto parts = static_cast<double>(components(bag).size());
    const double tree_edges = std::popcount(bag) - parts;
    double edges = 0;
    for (const unsigned x : members(bag)) edges += std::popcount(adjacent_[x] & bag) / 2.0;
    return std::pow(plan_.domain + 2.0, parts) * std::pow(fan_out_, tree_edges) *
           std::pow(kClosingOdds, std::sqrt(edges - tree_edges));
  }

  // The first variable to assign in a connected part whose neighbours have values.
  Choice choose(Set part) {
    constexpr int kSearchedFully = 12;
    if (const auto known = choices_.find(part); known != choices_.end()) return known->second;
    const Set context = around(part);
    Choice best{HUGE_VAL, lowest(context == 0 ? part : around(context) & part)};
    for (const unsigned x : members(context == 0 ? part : around(context) & part)) {
      double cost = estimate(context | only(x));
      for (const Set rest : components(part & ~only(x))) {
        cost += std::popcount(part) <= kSearchedFully ? choose(rest).cost : estimate(around(rest));
      }
      if (cost < best.cost) best = {cost, x};
    }
    return choices_[part] = best;
  }

  unsigned build(Set part, std::vector<unsigned> ancestors, Set parent_bag = 0) {
    const unsigned x = choose(part).variable;
    const Set context = around(part);
    Step& step = plan_.steps[x];
    for (const unsigned from : members(adjacent_[x] & context)) {
      step.lookups.push_back(lookup(from, x));
    }
    all_lookups_[x] = step.lookups;
    reuse_candidates(step, ancestors);
    if (context != parent_bag) {
      Set key = context;
      for (std::size_t i = 0; (key & only(ancestors[i])) != 0 && key != only(ancestors[i]); ++i) {
        key &= ~only(ancestors[i]);
        step.scope = ancestors[i];
      }
      step.key = members(key);
    }
    ancestors.push_back(x);
    for (const Set rest : components(part & ~only(x))) {
      step.children.push_back(build(rest, ancestors, context | only(x)));
    }
    return x;
  }

  // An ancestor may have intersected some of the same lists already.
  void reuse_candidates(Step& step, const std::vector<unsigned>& ancestors) const {
    const auto contains = [](const std::vector<Lookup>& list) {
      return [&list](const Lookup& item) { return std::count(list.begin(), list.end(), item) > 0; };
    };
    for (auto ancestor = ancestors.rbegin(); ancestor != ancestors.rend(); ++ancestor) {
      const std::vector<Lookup>& done = all_lookups_[*ancestor];
      if (done.size() < 2 || !std::all_of(done.begin(), done.end(), contains(step.lookups))) {
        continue;
      }
      step.within = *ancestor;
      std::erase_if(step.lookups, contains(done));
      return;
    }
  }

  JoinPlan& plan_;
  std::map<std::pair<unsigned, unsigned>, Relation> pairs_;  // from the lower variable
  std::array<Set, kMaxJoinVariables> adjacent_{};
  std::array<std::vector<Lookup>, kMaxJoinVariables> all_lookups_;
  std::map<Set, Choice> choices_;
  Set left_ = 0;
  double fan_out_ = 4;
};

}  // namespace

JoinPlan::JoinPlan(std::span<const JoinAtom> atoms) : steps(kMaxJoinVariables) {
  if (atoms.empty()) throw std::invalid_argument("a join needs an atom");
  const Planner planner(atoms, *this);
}

}  // namespace hombound
