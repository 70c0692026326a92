#include "lp/program/model.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "hombound/bound.hpp"

namespace hombound {
namespace {

using Tuple = std::vector<unsigned>;

std::vector<VariableSet> neighbours_of(const Query& query) {
  std::vector<VariableSet> neighbours(query.variables().size());
  for (const Atom& atom : query.atoms()) {
    if (atom.first == atom.second) continue;
    neighbours[atom.first] |= only_variable(atom.second);
    neighbours[atom.second] |= only_variable(atom.first);
  }
  return neighbours;
}

std::vector<Tuple> ordered_triangles(const Query& query) {
  std::vector<Tuple> triangles;
  if (!query.undirected()) return triangles;
  const std::vector<VariableSet> neighbours = neighbours_of(query);
  for (const Atom& atom : query.atoms()) {
    for (unsigned z = 0; z < neighbours.size(); ++z) {
      if ((neighbours[atom.first] & neighbours[atom.second] & only_variable(z)) == 0) continue;
      triangles.push_back({atom.first, atom.second, z});
      triangles.push_back({atom.second, atom.first, z});
    }
  }
  return triangles;
}

std::vector<Site> find_sites(const Query& query, const std::vector<Permutation>& generators,
                             bool with_triangles) {
  std::vector<Site> sites;
  std::vector<std::set<Tuple>> seen(query.tables().size());
  const auto add = [&](std::size_t table, const Tuple& tuple) {
    auto orbit = new_orbit(tuple, generators, seen[table], [](Tuple image, const Permutation& map) {
      for (unsigned& variable : image) variable = map[variable];
      return image;
    });
    if (!orbit.empty()) sites.push_back({table, std::move(orbit), {}});
  };
  for (const Atom& atom : query.atoms()) {
    add(atom.table, {atom.first, atom.second});
    if (query.undirected()) add(atom.table, {atom.second, atom.first});
  }
  if (with_triangles) {
    for (const Tuple& triangle : ordered_triangles(query)) add(0, triangle);
  }
  return sites;
}

VariableSet subset_of(const Tuple& tuple, unsigned bits) {
  VariableSet set = 0;
  for (std::size_t i = 0; i < tuple.size(); ++i) {
    if ((bits >> i & 1) != 0) set |= only_variable(tuple[i]);
  }
  return set;
}

// Builds a model whose columns are entropies h(S).
class EntropyModel {
 public:
  EntropyModel(std::string_view name, const std::vector<Permutation>& generators)
      : model_{name, generators} {}

  void require(Information information) {
    if (information.a > information.b) std::swap(information.a, information.b);
    if (new_orbit(information, model_.generators, seen_rows_, permuted_information).empty()) return;
    const auto [a, b, given] = information;
    LinearForm form;
    add(form, a | given, -1);
    add(form, b | given, -1);
    add(form, a | b | given, 1);
    add(form, given, 1);
    combine_entries(form);
    if (!form.empty()) model_.rows.push_back({information, std::move(form)});
  }

  void add_to_objective(VariableSet set, double value) { add(model_.objective, set, value); }

  Model finish(const Query& query, bool with_triangles) {
    combine_entries(model_.objective);
    model_.sites = find_sites(query, model_.generators, with_triangles);
    for (Site& site : model_.sites) {
      for (unsigned bits = 1; bits < 1U << site.members[0].size(); ++bits) {
        add(site.entropy[bits], subset_of(site.members[0], bits), 1);
      }
    }
    return std::move(model_);
  }

 private:
  void add(LinearForm& form, VariableSet set, double value) {
    if (set == 0) return;
    const auto orbit = new_orbit(set, model_.generators, seen_sets_, permuted);
    for (const VariableSet image : orbit)
      column_of_[image] = static_cast<int>(model_.columns.size());
    if (!orbit.empty()) model_.columns.push_back(set);
    form.push_back({column_of_[set], value});
  }

  Model model_;
  std::set<VariableSet> seen_sets_;
  std::set<Information> seen_rows_;
  std::map<VariableSet, int> column_of_;
};

bool is_forest(std::vector<VariableSet> neighbours) {
  for (std::size_t round = 0; round < neighbours.size(); ++round) {
    for (unsigned x = 0; x < neighbours.size(); ++x) {
      if (std::popcount(neighbours[x]) != 1) continue;
      neighbours[static_cast<unsigned>(std::countr_zero(neighbours[x]))] &= ~only_variable(x);
      neighbours[x] = 0;
    }
  }
  return std::ranges::all_of(neighbours, [](VariableSet set) { return set == 0; });
}

// LpBound's LP_Berge: on a forest, h(all) is at most the sum of h over the edges, less h of each
// variable for every edge after its first, and a Markov tree attains that.
Model berge_model(const Query& query, const std::vector<VariableSet>& neighbours,
                  const std::vector<Permutation>& generators) {
  EntropyModel model("berge", generators);
  for (unsigned x = 0; x < neighbours.size(); ++x) {
    const VariableSet here = only_variable(x);
    model.add_to_objective(here, 1 - std::popcount(neighbours[x]));
    for (unsigned y = 0; y < neighbours.size(); ++y) {
      const VariableSet there = only_variable(y);
      if ((neighbours[x] & there) == 0) continue;
      model.add_to_objective(here | there, 0.5);
      model.require({here, here, there});
      model.require({here, there, 0});
    }
  }
  return model.finish(query, false);
}

std::vector<VariableSet> connected_sets(const std::vector<VariableSet>& neighbours) {
  std::vector<VariableSet> sets;
  for (unsigned x = 0; x < neighbours.size(); ++x) sets.push_back(only_variable(x));
  std::set<VariableSet> seen(sets.begin(), sets.end());
  for (std::size_t i = 0; i < sets.size(); ++i) {
    for (unsigned x = 0; x < neighbours.size(); ++x) {
      const VariableSet grown = sets[i] | only_variable(x);
      if ((neighbours[x] & sets[i]) != 0 && seen.insert(grown).second) sets.push_back(grown);
    }
    if (sets.size() > kMaxConnectedSets) {
      throw std::length_error(
          "the query is too large to bound: the limit for a cyclic query is 16,384 connected sets "
          "of variables, which any query of 14 variables meets");
    }
  }
  return sets;
}

// Where statistics condition on one variable at most, some optimum is a sum of step functions, the
// entropies of one random bit shared by a set of variables. These obey every Shannon inequality,
// so no such row is needed. A disconnected set does less than its parts, at the same cost.
Model step_function_model(const Query& query, const std::vector<VariableSet>& neighbours,
                          const std::vector<Permutation>& generators) {
  Model model{"step-functions", generators};
  std::set<VariableSet> seen;
  for (const VariableSet set : connected_sets(neighbours)) {
    if (new_orbit(set, generators, seen, permuted).empty()) continue;
    model.objective.push_back({static_cast<int>(model.columns.size()), 1});
    model.columns.push_back(set);
  }
  model.sites = find_sites(query, generators, false);
  for (Site& site : model.sites) {
    for (unsigned bits = 1; bits < 4; ++bits) {
      std::vector<VariableSet> subsets;
      for (const Tuple& member : site.members) subsets.push_back(subset_of(member, bits));
      for (const auto [column, one] : model.objective) {
        const VariableSet set = model.columns[static_cast<std::size_t>(column)];
        const auto met = static_cast<double>(std::ranges::count_if(
            subsets, [&](VariableSet subset) { return (subset & set) != 0; }));
        if (met > 0) site.entropy[bits].push_back({column, met / std::ssize(subsets)});
      }
    }
  }
  return model;
}

}  // namespace

Information permuted_information(const Information& information, const Permutation& permutation) {
  const VariableSet a = permuted(information.a, permutation);
  const VariableSet b = permuted(information.b, permutation);
  return {std::min(a, b), std::max(a, b), permuted(information.given, permutation)};
}

void combine_entries(LinearForm& form) {
  std::ranges::stable_sort(form, {}, &Entry::column);
  LinearForm combined;
  for (const Entry entry : form) {
    if (combined.empty() || combined.back().column != entry.column) {
      combined.push_back({entry.column, 0});
    }
    combined.back().value += entry.value;
  }
  std::erase_if(combined, [](Entry entry) { return entry.value == 0; });
  form = std::move(combined);
}

bool has_triangle(const Query& query) { return !ordered_triangles(query).empty(); }

Model edge_model(const Query& query, const std::vector<Permutation>& generators) {
  const std::vector<VariableSet> neighbours = neighbours_of(query);
  return is_forest(neighbours) ? berge_model(query, neighbours, generators)
                               : step_function_model(query, neighbours, generators);
}

Model shannon_model(const Query& query, const std::vector<Permutation>& generators) {
  const auto size = static_cast<unsigned>(query.variables().size());
  const VariableSet all = only_variable(size) - 1;
  EntropyModel model("shannon", generators);
  model.add_to_objective(all, 1);
  for (unsigned x = 0; x < size; ++x) {
    const VariableSet a = only_variable(x);
    model.require({a, a, all & ~a});
    for (unsigned y = 0; y < x; ++y) {
      for (VariableSet given = 0; given < all; ++given) {
        if ((given & (a | only_variable(y))) == 0) model.require({only_variable(y), a, given});
      }
    }
  }
  return model.finish(query, true);
}

}  // namespace hombound
