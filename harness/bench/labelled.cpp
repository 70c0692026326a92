// Labelled patterns: exact counts, analysis, and one bound from a saved synopsis.
#include <fmt/format.h>

#include <map>
#include <random>
#include <set>

#include "harness/bench/suite.hpp"
#include "harness/compute/counts.hpp"
#include "hombound/estimator.hpp"

namespace hombound::bench {
namespace {

constexpr std::uint32_t kGeneratedLabels = 15;
constexpr unsigned kGeneratedPatterns = 20;  // of each size
constexpr unsigned kLargestGeneratedPattern = 8;

// A random tree, with a further edge for every three vertices.
std::string random_pattern(std::mt19937& random, unsigned vertices) {
  std::string text = fmt::format("0:{}-1:0", random() % kGeneratedLabels);
  for (unsigned v = 2; v < vertices; ++v) {
    const auto parent = random() % v;
    text += fmt::format(",{}-{}:{}", parent, v, random() % kGeneratedLabels);
    if (v % 3 == 0) text += fmt::format(",{}-{}", (parent + 1) % v, v);
  }
  return text;
}

DatasetSpec labelled_spec(const Suite& suite) {
  DatasetSpec spec = {.name = "labelled"};
  if (!suite.labelled.empty()) {
    spec.file = {suite.labelled, {}};
    if (!suite.labels.empty()) spec.labels = {suite.labels, {}};
    return spec;
  }
  spec.generator = {"power_law",
                    {{"vertices", 30000}, {"edges", 150000}, {"top_degree", 400}, {"seed", 1}}};
  spec.generated_labels = kGeneratedLabels;
  return spec;
}

std::vector<Shape> labelled_shapes(const Suite& suite) {
  std::vector<Shape> shapes;
  if (!suite.labelled.empty()) {
    for (const QueryText& query : read_queries(suite.queries).queries) {
      shapes.push_back(Shape::pattern(query.text));
    }
    return shapes;
  }
  std::mt19937 random(1);
  for (unsigned i = 0; i < 2 * kGeneratedPatterns; ++i) {
    shapes.push_back(Shape::pattern(random_pattern(random, kLargestGeneratedPattern >> i % 2)));
  }
  return shapes;
}

struct LabelledWorkload {
  LabelledWorkload(const Suite& suite, const std::vector<Shape>& patterns)
      : data(labelled_spec(suite), true), shapes(patterns) {
    if (!data.labelled) throw std::runtime_error(suite.labelled + " has no labels; see --labels");
  }

  std::string analyse(const std::string& method) const {
    return Synopsis::analyse(data.for_estimator(), method).to_bytes();
  }

  Dataset data;
  std::vector<Shape> shapes;
  std::map<std::string, std::string> saved;  // by method, since a case is entered many times
};

// The time includes setting up each pattern's LP.
void time_labelled_bounds(benchmark::State& state, LabelledWorkload& given,
                          const std::string& method, std::size_t vertices) {
  std::string& bytes = given.saved[method];
  if (bytes.empty()) bytes = given.analyse(method);
  const Synopsis synopsis = Synopsis::from_bytes(bytes);
  std::vector<Query> patterns;
  for (const Shape& shape : given.shapes) {
    if (shape.query.variables().size() == vertices) patterns.push_back(shape.query);
  }
  for ([[maybe_unused]] auto iteration : state) {
    for (const Query& pattern : patterns) benchmark::DoNotOptimize(synopsis.bound(pattern));
  }
  set_time_for_each(state, "one_bound", patterns.size());
}

}  // namespace

void add_labelled(Suite& suite) {
  const bool generated = suite.labelled.empty();
  const auto shapes = std::make_shared<const std::vector<Shape>>(labelled_shapes(suite));
  const auto loaded = std::make_shared<std::optional<LabelledWorkload>>();
  const auto add = [&](const std::string& name, std::size_t threads, auto body) {
    suite.add(fmt::format("labelled/{}/{}", generated ? "power_law" : "given", name), threads,
              [&suite, shapes, loaded, body](benchmark::State& state) {
                body(state, *loaded ? **loaded : loaded->emplace(suite, *shapes));
              });
  };
  for (const std::size_t threads : suite.thread_counts) {
    add("count", threads, [](benchmark::State& state, const LabelledWorkload& given) {
      for ([[maybe_unused]] auto iteration : state) count_shapes(given.data, given.shapes, {});
      set_time_for_each(state, "one_count", given.shapes.size());
    });
  }
  std::set<std::size_t> sizes;
  for (const Shape& shape : *shapes) sizes.insert(shape.query.variables().size());
  for (const std::string method : {"norm", "hop", "triangle"}) {
    add("analyse/" + method, 1, [method](benchmark::State& state, LabelledWorkload& given) {
      for ([[maybe_unused]] auto iteration : state) given.saved[method] = given.analyse(method);
      state.counters["bytes"] = static_cast<double>(given.saved[method].size());
    });
    for (const std::size_t vertices : sizes) {
      add(fmt::format("bound/{}/variables:{}", method, vertices), 1,
          [method, vertices](benchmark::State& state, LabelledWorkload& given) {
            time_labelled_bounds(state, given, method, vertices);
          });
    }
  }
}

}  // namespace hombound::bench
