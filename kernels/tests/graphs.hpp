// Seeded inputs, and the plain join that the counting kernels are compared with.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <random>
#include <set>
#include <string_view>
#include <vector>

#include "hombound/count.hpp"

namespace hombound::test {

using Pairs = std::vector<Pair>;

// A skew above 1 makes hubs of the low ids in that column.
inline Pairs random_pairs(unsigned seed, Vertex ids, std::size_t count, double first_skew = 1,
                          double second_skew = 1) {
  std::mt19937 random(seed);
  const auto draw = [&](double skew) {
    return static_cast<Vertex>(ids * std::pow(static_cast<double>(random()) / 0x1p32, skew));
  };
  Pairs pairs(count);
  for (Pair& pair : pairs) pair = {draw(first_skew), draw(second_skew)};
  return pairs;
}

inline Pairs complete(Vertex size) {
  Pairs pairs;
  for (Vertex a = 0; a < size; ++a) {
    for (Vertex b = 0; b < a; ++b) pairs.push_back({a, b});
  }
  return pairs;
}

inline Pairs bipartite(Vertex left, Vertex right) {
  Pairs pairs;
  for (Vertex a = 0; a < left; ++a) {
    for (Vertex b = 0; b < right; ++b) pairs.push_back({a, left + b});
  }
  return pairs;
}

// "0-1,1-2", with one digit for a vertex.
inline Pairs pattern_edges(std::string_view text) {
  Pairs edges;
  for (std::size_t i = 0; i < text.size(); i += 4) {
    edges.push_back({static_cast<Vertex>(text[i] - '0'), static_cast<Vertex>(text[i + 2] - '0')});
  }
  return edges;
}

struct Matrix {
  Matrix(const Pairs& pairs, Vertex ids, bool undirected)
      : size(ids), cells(std::size_t{ids} * ids) {
    for (const auto [a, b] : pairs) {
      if (undirected && a == b) continue;
      cells[a * size + b] = 1;
      if (undirected) cells[b * size + a] = 1;
    }
  }
  [[nodiscard]] bool has(std::size_t a, std::size_t b) const { return cells[a * size + b] != 0; }

  std::size_t size;
  std::vector<char> cells;
};

struct PlainAtom {
  const Matrix* matrix;
  unsigned first;
  unsigned second;
};

// Tries every value for every variable.
inline std::uint64_t plain_join(const std::vector<PlainAtom>& atoms,
                                std::vector<std::size_t>& values) {
  const std::size_t next = values.size();
  if (std::all_of(atoms.begin(), atoms.end(),
                  [&](PlainAtom atom) { return std::max(atom.first, atom.second) < next; })) {
    return 1;
  }
  std::uint64_t total = 0;
  for (values.push_back(0); values[next] < atoms[0].matrix->size; ++values[next]) {
    const auto holds = [&](PlainAtom atom) {
      return std::max(atom.first, atom.second) != next ||
             atom.matrix->has(values[atom.first], values[atom.second]);
    };
    if (std::all_of(atoms.begin(), atoms.end(), holds)) total += plain_join(atoms, values);
  }
  values.pop_back();
  return total;
}

inline std::uint64_t plain_count(const Matrix& graph, const Pairs& pattern) {
  std::vector<PlainAtom> atoms;
  for (const auto [x, y] : pattern) atoms.push_back({&graph, x, y});
  std::vector<std::size_t> values;
  return plain_join(atoms, values);
}

inline std::vector<std::string_view> all_names() {
  std::vector<std::string_view> names;
  for (const NamedPattern& pattern : named_patterns()) names.push_back(pattern.name);
  return names;
}

}  // namespace hombound::test
