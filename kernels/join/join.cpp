// Turns atoms into constraints: one for each pair of variables, and an order among twins.
#include <algorithm>
#include <map>
#include <optional>
#include <stdexcept>

#include "kernels/join/pattern.hpp"
#include "kernels/join/problem.hpp"

namespace hombound {
namespace {

using RelationsByPair = std::map<std::pair<unsigned, unsigned>, Relation>;  // from the lower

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

void add_atom(const JoinAtom& atom, RelationsByPair& relations, JoinProblem& problem) {
  const auto [x, y] = std::minmax(atom.first, atom.second);
  if (y >= kMaxJoinVariables) throw std::invalid_argument("a join has at most 64 variables");
  const Relation relation = x == atom.first ? atom.relation : atom.relation.transposed();
  const Csr& lists = relation.csr(Column::kFirst);
  // A number that no atom uses is a variable with one value.
  problem.sizes.resize(std::max<std::size_t>(problem.sizes.size(), y + 1), 1);
  for (const unsigned v : {x, y})
    problem.sizes[v] = std::max(problem.sizes[v], lists.vertex_count());
  if (x == y) return problem.loops.push_back({x, &lists});
  const auto [place, added] = relations.try_emplace({x, y}, relation);
  if (added || &place->second.csr(Column::kFirst) == &lists) return;
  place->second = filtered(place->second, [&](Vertex a, Vertex b) {
    const auto list = Lookup{0, &lists}.of(a);
    return std::binary_search(list.begin(), list.end(), b);
  });
}

void order_twins(const Relation& graph, RelationsByPair& relations, JoinProblem& problem) {
  PatternGraph pattern;
  for (const auto& [ends, relation] : relations) pattern.connect(ends.first, ends.second);
  problem.factors.assign(problem.sizes.size(), 1);
  std::optional<Relation> ascending;
  for (auto& [ends, relation] : relations) {
    if (!pattern.twins(ends.first, ends.second)) continue;
    if (!ascending) ascending = filtered(graph, std::less());
    relation = *ascending;
    ++problem.factors[ends.second];
  }
}

}  // namespace

std::string count_join(std::span<const JoinAtom> atoms, const Execution& execution) {
  require_valid_share(execution.share);
  if (atoms.empty()) throw std::invalid_argument("a join needs an atom");
  JoinProblem problem;
  RelationsByPair relations;
  for (const JoinAtom& atom : atoms) add_atom(atom, relations, problem);
  const auto on_one_graph = [&](const JoinAtom& atom) {
    return atom.relation.undirected() && atom.first != atom.second &&
           &atom.relation.csr(Column::kFirst) == &atoms[0].relation.csr(Column::kFirst);
  };
  if (std::all_of(atoms.begin(), atoms.end(), on_one_graph)) {
    order_twins(atoms[0].relation, relations, problem);
  }
  for (const auto& [ends, relation] : relations) {
    problem.constraints.push_back({{ends.first, &relation.csr(Column::kFirst)},
                                   {ends.second, &relation.csr(Column::kSecond)}});
  }
  return count_assignments(problem, execution);
}

}  // namespace hombound
