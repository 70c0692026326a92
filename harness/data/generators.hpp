// Seeded graphs that come out the same on every machine.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "hombound/relation.hpp"

namespace hombound {

struct GeneratorSpec {
  std::string kind;
  std::map<std::string, double> parameters;
};

// These two throw std::invalid_argument.
std::vector<std::string> generator_parameters(const std::string& kind);
void require_valid(const GeneratorSpec& spec);

// Loops and repeats included.
double listed_edges(const GeneratorSpec& spec);
std::vector<Pair> generate(const GeneratorSpec& spec);
// For each vertex a label below `count`. The low ones are the most common, as in real graphs.
std::vector<std::uint32_t> generate_labels(const GeneratorSpec& spec, std::uint32_t count);

// Each edge once, lower id first and in ascending order, as SNAP lists its graphs.
std::vector<Pair> without_loops_and_repeats(std::vector<Pair> edges);

}  // namespace hombound
