// Boost's engine and distributions are used because the standard library's differ by vendor.
#include "harness/data/generators.hpp"

#include <boost/graph/adjacency_list.hpp>
#include <boost/graph/erdos_renyi_generator.hpp>
#include <boost/graph/rmat_graph_generator.hpp>
#include <boost/graph/small_world_generator.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "harness/base/text.hpp"

namespace hombound {
namespace {

using Engine = boost::random::mt19937;
using Model = boost::adjacency_list<boost::vecS, boost::vecS, boost::undirectedS>;

const std::map<std::string, std::vector<std::string>>& kinds() {
  static const std::map<std::string, std::vector<std::string>> table = {
      {"erdos_renyi", {"vertices", "edges", "seed"}},
      {"small_world", {"vertices", "neighbours", "rewire", "seed"}},
      {"rmat", {"vertices", "edges", "seed"}},
      {"power_law", {"vertices", "edges", "top_degree", "seed"}},
      {"hubs", {"vertices", "hubs"}},
      {"random_hubs", {"vertices", "hubs", "degree", "seed"}}};
  return table;
}

template <class Iterator>
std::vector<Pair> collect(Iterator next) {
  std::vector<Pair> edges;
  for (const Iterator end; next != end; ++next) {
    edges.push_back({static_cast<Vertex>((*next).first), static_cast<Vertex>((*next).second)});
  }
  return edges;
}

// The configuration model. Boost's PLOD generator cannot set the top degree.
std::vector<Pair> power_law(Vertex vertices, std::size_t edges, double top, Engine& random) {
  const auto degree = [&](Vertex rank, double decay) {
    return static_cast<std::size_t>(std::max(1.0, top * std::pow(rank + 1.0, -decay)));
  };
  double decay = 0;
  for (int bit = 2; bit > -16; --bit) {
    std::size_t ends = 0;
    for (Vertex v = 0; v < vertices; ++v) ends += degree(v, decay + std::ldexp(1, bit));
    if (ends >= 2 * edges) decay += std::ldexp(1, bit);
  }
  std::vector<Vertex> labels(vertices);
  std::iota(labels.begin(), labels.end(), 0);
  const auto shuffle = [&](std::vector<Vertex>& items) {
    for (std::size_t i = 1; i < items.size(); ++i) {
      std::swap(items[i],
                items[boost::random::uniform_int_distribution<std::uint64_t>(0, i)(random)]);
    }
  };
  shuffle(labels);
  std::vector<Vertex> ends;
  for (Vertex v = 0; v < vertices; ++v) ends.insert(ends.end(), degree(v, decay), labels[v]);
  shuffle(ends);
  std::vector<Pair> pairs(std::min(edges, ends.size() / 2));
  for (std::size_t i = 0; i < pairs.size(); ++i) pairs[i] = {ends[2 * i], ends[2 * i + 1]};
  return pairs;
}

std::vector<Pair> random_hubs(Vertex vertices, Vertex hubs, std::size_t degree, Engine& random) {
  std::vector<Vertex> order(hubs);
  std::iota(order.begin(), order.end(), 0);
  std::vector<Pair> edges;
  for (Vertex leaf = hubs; leaf < vertices; ++leaf) {
    for (Vertex i = 0; i < degree; ++i) {
      std::swap(order[i],
                order[boost::random::uniform_int_distribution<Vertex>(i, hubs - 1)(random)]);
      edges.push_back({order[i], leaf});
    }
  }
  return edges;
}

}  // namespace

std::vector<std::string> generator_parameters(const std::string& kind) {
  std::vector<std::string> names;
  for (const auto& [name, parameters] : kinds()) {
    if (name == kind) return parameters;
    names.push_back(name);
  }
  throw std::invalid_argument(unknown_name("generator", kind, names));
}

double listed_edges(const GeneratorSpec& spec) {
  const auto& value = spec.parameters;
  if (spec.kind == "hubs") return value.at("hubs") * (value.at("vertices") - value.at("hubs"));
  if (spec.kind == "random_hubs")
    return value.at("degree") * (value.at("vertices") - value.at("hubs"));
  if (spec.kind == "small_world") return value.at("vertices") * value.at("neighbours") / 2;
  return value.at("edges");
}

void require_valid(const GeneratorSpec& spec) {
  const auto require = [&](bool holds, const std::string& rule) {
    if (!holds) throw std::invalid_argument("the generator " + spec.kind + " needs " + rule);
  };
  const std::vector<std::string> names = generator_parameters(spec.kind);
  for (const auto& [name, value] : spec.parameters) {
    if (std::ranges::count(names, name) == 0)
      throw std::invalid_argument(unknown_name("parameter", name, names));
    if (name == "rewire") {
      require(value >= 0 && value <= 1, "'rewire' from 0 to 1");
    } else {
      require(
          value == std::floor(value) && value >= (name == "seed" ? 0 : 1) && value <= UINT32_MAX,
          "a positive whole number for '" + name + "'");
    }
  }
  for (const std::string& name : names) require(spec.parameters.contains(name), "'" + name + "'");
  const auto& value = spec.parameters;
  const double vertices = value.at("vertices");
  require(vertices >= 2 && vertices <= 1e9, "from 2 to 1,000,000,000 vertices");
  require(listed_edges(spec) <= kMaxPairs, "at most 2,000,000,000 edges");
  if (value.contains("hubs")) require(value.at("hubs") < vertices, "more vertices than hubs");
  if (value.contains("degree"))
    require(value.at("degree") <= value.at("hubs"), "a degree of at most the number of hubs");
  if (spec.kind == "small_world") {
    require(std::fmod(value.at("neighbours"), 2) == 0 && 2 * value.at("neighbours") < vertices,
            "an even number of neighbours, under half of the vertices");
  }
  if (spec.kind == "power_law") {
    require(vertices + value.at("top_degree") <= 2 * value.at("edges") &&
                2 * value.at("edges") <= vertices * value.at("top_degree"),
            "vertices + top_degree <= 2 edges <= vertices * top_degree");
  }
}

std::vector<Pair> generate(const GeneratorSpec& spec) {
  const auto whole = [&](const char* name) {
    return static_cast<std::size_t>(spec.parameters.at(name));
  };
  const auto vertices = static_cast<Vertex>(whole("vertices"));
  if (spec.kind == "hubs") {
    std::vector<Pair> edges;
    const auto hubs = static_cast<Vertex>(whole("hubs"));
    for (Vertex leaf = hubs; leaf < vertices; ++leaf) {
      for (Vertex hub = 0; hub < hubs; ++hub) edges.push_back({hub, leaf});
    }
    return edges;
  }
  Engine random(static_cast<std::uint32_t>(whole("seed")));
  if (spec.kind == "random_hubs")
    return random_hubs(vertices, static_cast<Vertex>(whole("hubs")), whole("degree"), random);
  if (spec.kind == "erdos_renyi") {
    return collect(boost::erdos_renyi_iterator<Engine, Model>(random, vertices, whole("edges")));
  }
  if (spec.kind == "small_world") {
    return collect(boost::small_world_iterator<Engine, Model>(random, vertices, whole("neighbours"),
                                                              spec.parameters.at("rewire")));
  }
  if (spec.kind == "rmat") {  // with the probabilities of Graph500
    return collect(boost::rmat_iterator<Engine, Model>(random, vertices, whole("edges"), 0.57, 0.19,
                                                       0.19, 0.05));
  }
  return power_law(vertices, whole("edges"), spec.parameters.at("top_degree"), random);
}

std::vector<std::uint32_t> generate_labels(const GeneratorSpec& spec, std::uint32_t count) {
  const auto seed = spec.parameters.find("seed");
  // Not the stream that drew the edges.
  Engine random(~static_cast<std::uint32_t>(seed != spec.parameters.end() ? seed->second : 0));
  const boost::random::uniform_int_distribution<std::uint32_t> draw(0, count - 1);
  std::vector<std::uint32_t> labels(static_cast<std::size_t>(spec.parameters.at("vertices")));
  for (std::uint32_t& label : labels) label = std::min(draw(random), draw(random));
  return labels;
}

std::vector<Pair> without_loops_and_repeats(std::vector<Pair> edges) {
  std::erase_if(edges, [](Pair edge) { return edge.first == edge.second; });
  for (Pair& edge : edges) {
    if (edge.first > edge.second) std::swap(edge.first, edge.second);
  }
  const auto key = [](Pair edge) { return std::uint64_t{edge.first} << 32 | edge.second; };
  std::sort(edges.begin(), edges.end(), [&](Pair a, Pair b) { return key(a) < key(b); });
  edges.erase(
      std::unique(edges.begin(), edges.end(), [&](Pair a, Pair b) { return key(a) == key(b); }),
      edges.end());
  return edges;
}

}  // namespace hombound
