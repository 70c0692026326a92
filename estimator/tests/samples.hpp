// Small random labelled graphs and patterns, and their counts by brute force.
#pragma once

#include <algorithm>
#include <functional>
#include <random>
#include <set>

#include "hombound/estimator.hpp"

namespace hombound::samples {

using Random = std::mt19937_64;

inline unsigned below(Random& random, std::size_t limit) {
  return static_cast<unsigned>(random() % limit);
}

// Low numbers are the more likely, which makes hubs and rare labels.
inline unsigned skewed(Random& random, std::size_t limit) {
  return std::min(below(random, limit), below(random, limit));
}

inline std::string label_name(Label label) { return "L" + std::to_string(label); }

struct Sample {
  Sample(Random& random, unsigned vertices, unsigned draws, unsigned label_count) {
    for (unsigned i = 0; i < draws; ++i) {
      const Pair edge = {skewed(random, vertices), below(random, vertices)};
      edges.push_back(edge);
      if (edge.first == edge.second) continue;
      adjacent.insert({{edge.first, edge.second}, {edge.second, edge.first}});
    }
    for (unsigned v = 0; v < vertices; ++v) labels.push_back(skewed(random, label_count));
    for (Label label = 0; label < label_count; ++label) names.push_back(label_name(label));
  }

  [[nodiscard]] LabelledGraph graph() const { return {edges, labels, names}; }

  [[nodiscard]] double count(const Query& pattern) const {
    std::vector<Vertex> image(pattern.variables().size());
    const std::function<double(unsigned)> extend = [&](unsigned x) {
      if (x == image.size()) return 1.0;
      double total = 0;
      for (image[x] = 0; image[x] < labels.size(); ++image[x]) {
        const std::string& wanted = pattern.labels()[x];
        if (!wanted.empty() && wanted != names[labels[image[x]]]) continue;
        const bool fits = std::ranges::all_of(pattern.atoms(), [&](const Atom& atom) {
          return std::max(atom.first, atom.second) != x ||
                 adjacent.contains({image[atom.first], image[atom.second]});
        });
        if (fits) total += extend(x + 1);
      }
      return total;
    };
    return extend(0);
  }

  std::vector<Pair> edges;
  std::set<std::pair<Vertex, Vertex>> adjacent;
  std::vector<Label> labels;
  std::vector<std::string> names;
};

// Perhaps disconnected, and with about one vertex in five left without a label.
inline Query random_pattern(Random& random, unsigned vertices, unsigned label_count) {
  std::vector<std::string> names;
  for (unsigned v = 0; v < vertices; ++v) {
    const bool labelled = label_count > 0 && below(random, 5) > 0;
    names.push_back(std::to_string(v) +
                    (labelled ? ":" + label_name(skewed(random, label_count)) : ""));
  }
  std::string text = names[0] + "-" + names[1];
  for (unsigned draws = below(random, 2 * vertices) + 1; draws > 0; --draws) {
    const unsigned first = below(random, vertices);
    text += "," + names[first] + "-" + names[(first + 1 + below(random, vertices - 1)) % vertices];
  }
  return Query::pattern(text);
}

inline std::vector<Method> methods_named(std::initializer_list<std::string_view> names) {
  std::vector<Method> methods;
  for (const std::string_view name : names) methods.push_back(Method::named(name));
  return methods;
}

}  // namespace hombound::samples
