// Reading, each counting pass, the whole count, and the balance of its shares.
#include <algorithm>
#include <cstdint>
#include <numeric>

#include "harness/base/errors.hpp"
#include "harness/base/machine.hpp"
#include "harness/bench/suite.hpp"
#include "harness/input/ids.hpp"
#include "harness/input/source.hpp"
#include "kernels/count/passes.hpp"

namespace hombound::bench {
namespace {

using Pass = std::function<Sums(const Triangles&, const Execution&)>;

std::vector<std::string_view> all_names() {
  std::vector<std::string_view> names;
  for (const NamedPattern& pattern : named_patterns()) names.push_back(pattern.name);
  return names;
}

void set_rates(benchmark::State& state, const Graph& graph) {
  set_rate(state, "edges", static_cast<double>(graph.edge_count()));
  set_rate(state, "wedges", static_cast<double>(wedge_count(graph.csr())));
}

void time_reading(benchmark::State& state, Input& input, bool build) {
  const auto read = [&] {
    Dictionary dictionary;
    return read_edges(open_bytes(input.text()), input.name(), {}, dictionary);
  };
  EdgeList edges = read();
  for ([[maybe_unused]] auto iteration : state) {
    const std::size_t size = build ? Graph(edges.pairs()).edge_count() : read().size;
    if (size != input.graph().edge_count()) throw std::runtime_error("edges were lost");
  }
  set_rate(state, "edges", static_cast<double>(edges.size));
}

void time_pass(benchmark::State& state, const Graph& graph, VectorTarget target, const Pass& pass) {
  const Oriented oriented(graph.csr(), {});
  const Triangles triangles(oriented, {});
  const Sums expected = pass(triangles, {VectorTarget::kScalar});
  for ([[maybe_unused]] auto iteration : state) {
    if (pass(triangles, {target}) != expected) throw std::runtime_error("differs from scalar code");
  }
  set_rates(state, graph);
}

bool takes_neighbourhood_pass(Input& input) {
  try {
    return is_sparse(input.graph().csr());
  } catch (const InputError&) {
    return false;  // the other cases report it
  }
}

void time_neighbourhoods(benchmark::State& state, const Graph& graph, VectorTarget target) {
  Buffer<std::uint32_t> on_arc(graph.csr().arc_count());
  time_pass(state, graph, target, [&](const Triangles& all, const Execution& how) {
    return sum_neighbourhoods(all.graph, on_arc.span(), how);
  });
}

// Each share is what one rank runs. A share that owns no block is what every rank repeats.
void time_shares(benchmark::State& state, const Graph& graph) {
  constexpr std::uint32_t kShares = 64;
  const auto seconds_of = [&](Share share) {
    const Stopwatch watch;
    count_patterns(graph, all_names(), {.share = share});
    return watch.seconds();
  };
  for ([[maybe_unused]] auto iteration : state) {
    std::vector<double> times(kShares);
    for (std::uint32_t index = 0; index < kShares; ++index) {
      times[index] = seconds_of({index, kShares});
    }
    state.counters["repeated_seconds"] = seconds_of({INT32_MAX - 1, INT32_MAX});
    state.counters["whole_seconds"] = seconds_of({});
    state.counters["mean_share_seconds"] =
        std::accumulate(times.begin(), times.end(), 0.0) / kShares;
    state.counters["slowest_share_seconds"] = *std::ranges::max_element(times);
  }
}

}  // namespace

void add_counting(Suite& suite, Input& input) {
  const std::vector<std::pair<std::string, Pass>> passes = {
      {"degrees", [](auto& all, auto& how) { return sum_degrees(all.graph.csr, how); }},
      {"triangle_sums",
       [](auto& all, auto& how) { return sum_triangles(all.graph.csr, all.on_arc.data(), how); }},
      {"cycles",
       [](auto& all, auto& how) {
         return sum_cycles(all.graph, {true, all.on_arc.data(), true}, how);
       }},
      {"cliques", [](auto& all, auto& how) { return sum_cliques(all, how); }},
      {"five_cliques", [](auto& all, auto& how) { return sum_five_cliques(all, how); }},
      {"pairs", [](auto& all, auto& how) { return sum_pairs(all, how); }},
      {"high_triples", [](auto& all, auto& how) { return sum_high_triples(all, how); }},
      {"cycles_and_near_pairs", [](auto& all, auto& how) {
         return sum_cycles(all.graph, {true, all.on_arc.data(), true, &all}, how);
       }}};
  for (const std::size_t threads : suite.thread_counts) {
    suite.add("read/" + input.name(), threads,
              [&](auto& state) { time_reading(state, input, false); });
    suite.add("relabel/" + input.name(), threads,
              [&](auto& state) { time_reading(state, input, true); });
  }
  suite.add_variants("pass/index/" + input.name(), [&](auto& state, VectorTarget target) {
    const Graph& graph = input.graph();
    for ([[maybe_unused]] auto iteration : state) {
      const Oriented oriented(graph.csr(), {target});
      const Triangles triangles(oriented, {target});
    }
    set_rates(state, graph);
  });
  if (takes_neighbourhood_pass(input)) {
    suite.add_variants("pass/neighbourhoods/" + input.name(),
                       [&](auto& state, VectorTarget target) {
                         time_neighbourhoods(state, input.graph(), target);
                       });
  }
  for (const auto& [name, pass] : passes) {
    suite.add_variants("pass/" + name + "/" + input.name(),
                       [&input, pass = pass](auto& state, VectorTarget target) {
                         time_pass(state, input.graph(), target, pass);
                       });
  }
  suite.add_variants("count/" + input.name(), [&](auto& state, VectorTarget target) {
    const Graph& graph = input.graph();
    for ([[maybe_unused]] auto iteration : state) count_patterns(graph, all_names(), {target});
    set_rates(state, graph);
  });
  if (suite.brief) return;
  suite.add("shares/" + input.name(), 1, [&](auto& state) { time_shares(state, input.graph()); });
}

}  // namespace hombound::bench
