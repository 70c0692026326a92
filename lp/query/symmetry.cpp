// Isomorphisms by Boost's VF2. Colours refined from the neighbourhoods keep it from backtracking
// through the many orders of interchangeable variables.
#include "lp/query/symmetry.hpp"

#include <algorithm>
#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/vf2_sub_graph_iso.hpp>
#include <cstdint>
#include <numeric>
#include <optional>

namespace hombound {
namespace {

using Colours = std::vector<std::uint64_t>;

std::uint64_t mix(std::uint64_t a, std::uint64_t b) {
  const std::uint64_t product = (a ^ a >> 31 ^ b * 0x9E3779B97F4A7C15) * 0xBF58476D1CE4E5B9 + 1;
  return product ^ product >> 29;
}

class Shape {
 public:
  explicit Shape(const Query& query)
      : size_(query.variables().size()), graph_(size_), tables_(size_ * size_) {
    for (const Atom& atom : query.atoms()) {
      add(atom.first, atom.second, query.tables()[atom.table]);
      if (query.undirected()) add(atom.second, atom.first, query.tables()[atom.table]);
    }
    for (unsigned x = 0; x < size_; ++x) {
      if (!query.labels()[x].empty()) add(x, x, ":" + query.labels()[x]);
    }
  }

  // A map to `other` that takes each variable of `from` to its match in `to`.
  [[nodiscard]] std::optional<Permutation> map_to(const Shape& other, const Permutation& from,
                                                  const Permutation& to) const {
    const Colours mine = colours(from);
    const Colours theirs = other.colours(to);
    if (!std::ranges::is_permutation(mine, theirs)) return std::nullopt;
    std::optional<Permutation> found;
    const auto keep_first = [&](const auto& forward, const auto& /*backward*/) {
      found.emplace(size_);
      for (std::size_t v = 0; v < size_; ++v) {
        (*found)[v] = static_cast<unsigned>(boost::get(forward, v));
      }
      return false;
    };
    const auto same_edge = [&](const auto& a, const auto& b) {
      return tables(boost::source(a, graph_), boost::target(a, graph_)) ==
             other.tables(boost::source(b, other.graph_), boost::target(b, other.graph_));
    };
    const auto same_vertex = [&](std::size_t a, std::size_t b) {
      return mine[a] == theirs[b] && tables(a, a) == other.tables(b, b) &&
             std::ranges::find(from, a) - from.begin() == std::ranges::find(to, b) - to.begin();
    };
    std::vector<std::size_t> order(size_);
    std::iota(order.begin(), order.end(), 0);
    boost::vf2_graph_iso(graph_, other.graph_, keep_first, boost::get(boost::vertex_index, graph_),
                         boost::get(boost::vertex_index, other.graph_), order, same_edge,
                         same_vertex);
    return found;
  }

  [[nodiscard]] Colours colours(const Permutation& pinned) const {
    Colours colours(size_);
    for (std::size_t i = 0; i < pinned.size(); ++i) colours[pinned[i]] = i + 1;
    for (std::size_t round = 0; round < size_; ++round) {
      Colours next = colours;
      for (const auto& [x, y, label] : arcs_) {
        next[x] += mix(colours[y], label);
        next[y] += mix(colours[x], ~label);
      }
      for (std::size_t v = 0; v < size_; ++v) colours[v] = mix(next[v], colours[v]);
    }
    return colours;
  }

 private:
  void add(unsigned x, unsigned y, const std::string& table) {
    std::set<std::string>& here = tables_[x * size_ + y];
    if (here.empty() && x != y) boost::add_edge(x, y, graph_);
    here.insert(table);
    arcs_.emplace_back(x, y, std::hash<std::string>()(table));
  }
  [[nodiscard]] const std::set<std::string>& tables(std::size_t x, std::size_t y) const {
    return tables_[x * size_ + y];
  }

  std::size_t size_;
  boost::adjacency_list<boost::vecS, boost::vecS, boost::bidirectionalS> graph_;
  std::vector<std::set<std::string>> tables_;
  std::vector<std::tuple<unsigned, unsigned, std::uint64_t>> arcs_;
};

}  // namespace

// Goes up the chain of stabilisers: with the variables before x fixed, one generator for each
// image of x that the generators so far do not reach.
std::vector<Permutation> automorphism_generators(const Query& query) {
  const Shape shape(query);
  const auto size = static_cast<unsigned>(query.variables().size());
  std::vector<Permutation> generators;
  for (unsigned x = size; x-- > 0;) {
    Permutation from(x);
    std::iota(from.begin(), from.end(), 0);
    const Colours colours = shape.colours(from);
    from.push_back(x);
    for (Permutation to = from; ++to.back() < size;) {
      if (colours[x] != colours[to.back()]) continue;
      std::set<unsigned> reached;
      new_orbit(x, generators, reached, [](unsigned v, const Permutation& map) { return map[v]; });
      if (reached.contains(to.back())) continue;
      if (auto map = shape.map_to(shape, from, to)) generators.push_back(std::move(*map));
    }
  }
  return generators;
}

bool isomorphic(const Query& a, const Query& b) {
  return a.undirected() == b.undirected() && a.variables().size() == b.variables().size() &&
         a.atoms().size() == b.atoms().size() && Shape(a).map_to(Shape(b), {}, {}).has_value();
}

}  // namespace hombound
