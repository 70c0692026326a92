// What the benchmarks share: their graphs, and a way to register a case that cannot fail quietly.
#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <list>

#include "harness/data/dataset.hpp"

namespace hombound::bench {

// Loaded on first use, and once: a benchmark is entered again and again while it calibrates.
class Input {
 public:
  explicit Input(DatasetSpec spec) : spec_(std::move(spec)) {}

  [[nodiscard]] const std::string& name() const { return spec_.name; }
  const Dataset& data();
  const Graph& graph();
  // As a plain edge list.
  const std::string& text();

 private:
  DatasetSpec spec_;
  std::optional<Dataset> data_;
  std::string text_;
};

struct Suite {
  using Body = std::function<void(benchmark::State&)>;

  void add(const std::string& name, std::size_t threads, const Body& body);
  // On one thread for each vector target, and on all threads for the best.
  void add_variants(const std::string& name,
                    const std::function<void(benchmark::State&, VectorTarget)>& body);

  bool brief = false;
  bool failed = false;
  std::list<Input> inputs;
  // For SQL and for labelled patterns. Without them, it takes generated ones.
  std::string database;
  std::string labelled;
  std::string labels;
  std::string queries;
  std::vector<std::size_t> thread_counts;
};

inline void set_rate(benchmark::State& state, const char* unit, double per_iteration) {
  state.counters[unit] = {per_iteration, benchmark::Counter::kIsIterationInvariantRate};
}

inline void set_time_for_each(benchmark::State& state, const char* name, std::size_t count) {
  state.counters[name] = {
      static_cast<double>(count),
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

void add_counting(Suite& suite, Input& input);
void add_bounding(Suite& suite, Input& input);
void add_query_growth(Suite& suite, Input& input);
void add_labelled(Suite& suite);
void add_sql(Suite& suite);

}  // namespace hombound::bench
