#include "lp/program/model.hpp"

#include <algorithm>

namespace hombound {
namespace {

std::vector<Tuple> ordered_triangles(const Query& query) {
  std::vector<Tuple> triangles;
  const std::vector<VariableSet> neighbours = neighbours_of(query);
  for (unsigned x = 0; x < neighbours.size(); ++x) {
    for_each_variable(neighbours[x], [&](unsigned y) {
      for_each_variable(neighbours[x] & neighbours[y], [&](unsigned z) {
        triangles.push_back({x, y, z});
      });
    });
  }
  return triangles;
}

Tuple permuted_tuple(Tuple tuple, const Permutation& permutation) {
  for (unsigned& variable : tuple) variable = permutation[variable];
  return tuple;
}

}  // namespace

void combine_entries(LinearForm& form) {
  std::ranges::sort(form);
  std::size_t size = 0;
  for (const Entry entry : form) {
    if (size > 0 && form[size - 1].column == entry.column) {
      form[size - 1].value += entry.value;
    } else {
      form[size++] = entry;
    }
  }
  form.resize(size);
  std::erase_if(form, [](Entry entry) { return entry.value == 0; });
}

Information permuted_information(const Information& information, const Permutation& permutation) {
  const VariableSet a = permuted(information.a, permutation);
  const VariableSet b = permuted(information.b, permutation);
  return {std::min(a, b), std::max(a, b), permuted(information.given, permutation)};
}

Model::Model(const Query& query, Reach reach, std::vector<Permutation> generators)
    : reach(reach), generators(std::move(generators)), neighbours(neighbours_of(query)) {
  const VariableSet all = ~VariableSet{0} >> (64 - neighbours.size());
  objective = add_column(all);
  std::set<Information> seen;
  if (reach == Reach::kAllSets) {
    add_elemental_rows(all, seen);
    return;
  }
  for (unsigned x = 0; x < neighbours.size(); ++x) {
    const VariableSet before = only_variable(x) - 1;
    add_column(only_variable(x));
    for_each_variable(neighbours[x] & before, [&](unsigned y) {
      const VariableSet edge = only_variable(x) | only_variable(y);
      add_elemental_rows(edge, seen);
      if (reach == Reach::kEdges) return;
      for_each_variable(neighbours[x] & neighbours[y] & (only_variable(y) - 1),
                        [&](unsigned z) { add_elemental_rows(edge | only_variable(z), seen); });
    });
  }
}

int Model::column(VariableSet set) const {
  const auto found = column_of_.find(set);
  if (found != column_of_.end()) return found->second;
  throw std::invalid_argument("a statistic joins variables that share no atom or triangle");
}

int Model::add_column(VariableSet set) {
  const auto [entry, added] = column_of_.emplace(set, static_cast<int>(columns.size()));
  const int column = entry->second;
  if (!added) return column;
  columns.push_back(set);
  if (generators.empty()) return column;
  std::set<VariableSet> seen;
  for (const VariableSet image : new_orbit(set, generators, seen, permuted)) {
    column_of_[image] = column;
  }
  return column;
}

// The elemental inequalities among the variables of `set`, which imply all of Shannon's there.
void Model::add_elemental_rows(VariableSet set, std::set<Information>& seen) {
  const auto require = [&](VariableSet a, VariableSet b, VariableSet given) {
    const Information information = {a, b, given};
    // Every triangle on an edge asks for its I(x;y) again.
    const bool may_repeat = reach == Reach::kTriangles || !generators.empty();
    if (may_repeat && new_orbit(information, generators, seen, permuted_information).empty())
      return;
    LinearForm form = {
        {add_column(a | given), -1}, {add_column(b | given), -1}, {add_column(a | b | given), 1}};
    if (given != 0) form.push_back({add_column(given), 1});
    combine_entries(form);
    if (!form.empty()) rows.push_back({information, std::move(form)});
  };
  for_each_variable(set, [&](unsigned x) {
    const VariableSet b = only_variable(x);
    require(b, b, set & ~b);
    for_each_variable(set & (b - 1), [&](unsigned y) {
      const VariableSet others = set & ~b & ~only_variable(y);
      VariableSet given = 0;
      do {
        require(only_variable(y), b, given);
        given = (given - others) & others;  // the next subset
      } while (given != 0);
    });
  });
}

std::vector<VariableSet> neighbours_of(const Query& query) {
  std::vector<VariableSet> neighbours(query.variables().size());
  for (const Atom& atom : query.atoms()) {
    if (atom.first == atom.second) continue;
    neighbours[atom.first] |= only_variable(atom.second);
    neighbours[atom.second] |= only_variable(atom.first);
  }
  return neighbours;
}

bool has_triangle(const Query& query) { return !ordered_triangles(query).empty(); }

std::vector<Orbit> atom_orbits(const Query& query, const std::vector<Permutation>& generators) {
  std::vector<Orbit> orbits;
  std::vector<std::set<Tuple>> seen(query.tables().size());
  const auto add = [&](std::size_t table, const Tuple& tuple) {
    auto members = new_orbit(tuple, generators, seen[table], permuted_tuple);
    if (!members.empty()) orbits.push_back({table, std::move(members)});
  };
  for (const Atom& atom : query.atoms()) {
    add(atom.table, {atom.first, atom.second});
    if (query.undirected()) add(atom.table, {atom.second, atom.first});
  }
  return orbits;
}

std::vector<Orbit> triangle_orbits(const Query& query, const std::vector<Permutation>& generators) {
  std::vector<Orbit> orbits;
  std::set<Tuple> seen;
  for (const Tuple& triangle : ordered_triangles(query)) {
    auto members = new_orbit(triangle, generators, seen, permuted_tuple);
    if (!members.empty()) orbits.push_back({0, std::move(members)});
  }
  return orbits;
}

}  // namespace hombound
