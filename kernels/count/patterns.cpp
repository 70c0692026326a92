// The 29 patterns: which passes each needs, and its count in terms of their sums. Every formula
// is linear in the sums, so the counts of the shares add up, wrapping around if need be.
#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "kernels/count/passes.hpp"

namespace hombound {
namespace {

struct Term {
  Sum sum = kArcs;
  int factor = 0;
};

struct Formula {
  NamedPattern pattern;
  unsigned passes;
  std::array<Term, 5> terms;
};

constexpr Formula direct(std::string_view name, std::string_view edges, Pass pass, Sum sum) {
  return {{name, edges}, pass, {{{sum, 1}}}};
}

// A count is the injective maps plus the maps that fold the pattern onto a smaller one.
constexpr std::array<Formula, 29> kFormulas = {{
    direct("path3", "0-1,1-2", kDegreePass, kPath3),
    direct("K3", "0-1,0-2,1-2", kTrianglePass, kK3),
    direct("claw", "0-1,0-2,0-3", kDegreePass, kClaw),
    direct("path4", "0-1,1-2,2-3", kDegreePass, kPath4),
    direct("pan3", "0-1,0-2,1-2,2-3", kTrianglePass, kPan3),
    {{"cycle4", "0-1,0-3,1-2,2-3"},
     kDegreePass | kFourCyclePass,
     {{{kFourCycles, 8}, {kPath3, 2}, {kArcs, -1}}}},
    direct("fan2", "0-1,0-2,0-3,1-2,2-3", kTrianglePass, kFan2),
    direct("K4", "0-1,0-2,0-3,1-2,1-3,2-3", kCliquePass, kK4),
    direct("K14", "0-1,0-2,0-3,0-4", kDegreePass, kK14),
    direct("chair", "0-2,1-2,2-3,3-4", kDegreePass, kChair),
    direct("path5", "0-1,1-2,2-3,3-4", kDegreePass, kPath5),
    direct("cricket", "0-1,0-2,0-3,0-4,2-3", kTrianglePass, kCricket),
    {{"pan4", "0-1,0-4,1-2,1-3,3-4"},
     kDegreePass | kCycleWeightPass,
     {{{kFourCycleDegrees, 1}, {kClaw, 1}, {kPath4, 1}, {kPath3, -1}}}},
    direct("bull", "0-1,0-4,1-2,1-4,3-4", kTrianglePass, kBull),
    direct("pan4c", "0-1,0-3,0-4,1-2,3-4", kTrianglePass, kPan4c),
    direct("cycle5", "0-1,0-4,1-2,2-3,3-4", kFiveCyclePass, kCycle5),
    direct("dart", "0-1,0-4,1-2,1-4,2-4,3-4", kTrianglePass, kDart),
    {{"K23", "0-1,0-4,1-2,1-3,2-4,3-4"},
     kDegreePass | kFourCyclePass | kPairPass,
     {{{kCommonTriples, 2}, {kFourCycles, 24}, {kClaw, 1}, {kPath3, 1}, {kArcs, -1}}}},
    direct("butterfly", "0-1,0-2,0-3,0-4,1-2,3-4", kTrianglePass, kButterfly),
    {{"house", "0-1,0-4,1-2,1-4,2-3,3-4"},
     kTrianglePass | kCycleWeightPass,
     {{{kFourCycleTriangles, 2}, {kPan3, 2}, {kK3, -1}}}},
    direct("kite", "0-1,0-2,0-4,1-2,2-4,3-4", kCliquePass, kKite),
    direct("K3u2K1c", "0-1,0-4,1-2,1-3,1-4,2-4,3-4", kTrianglePass, kK3u2K1c),
    direct("fan3", "0-1,0-2,0-3,0-4,1-2,2-3,3-4", kCliquePass, kFan3),
    direct("clawuK1c", "0-1,0-3,0-4,1-2,1-3,1-4,3-4", kCliquePass, kClawuK1c),
    {{"P2uP3c", "0-1,0-4,1-2,1-3,2-3,2-4,3-4"},
     kTrianglePass | kPairPass,
     {{{kCommonTriplesWithEdge, 2}, {kPan3, 1}, {kFan2, 2}, {kK3, -2}}}},
    direct("P3u2K1c", "0-1,0-4,1-2,1-3,1-4,2-3,2-4,3-4", kCliquePass, kP3u2K1c),
    {{"wheel4", "0-1,0-2,0-3,0-4,1-2,1-4,2-3,3-4"},
     kTrianglePass | kPairPass,
     {{{kWheels, 4}, {kFan2, 2}, {kK3, -1}}}},
    direct("K5_e", "0-1,0-2,0-3,0-4,1-2,1-3,2-3,2-4,3-4", kCliquePass, kK5MinusEdge),
    direct("K5", "0-1,0-2,0-3,0-4,1-2,1-3,1-4,2-3,2-4,3-4", kFiveCliquePass, kK5),
}};

const Formula& formula_of(std::string_view name) {
  for (const Formula& formula : kFormulas) {
    if (formula.pattern.name == name) return formula;
  }
  throw std::invalid_argument("unknown pattern " + std::string(name));
}

// In order. Each pass reports every arc once as done.
Sums run_in_turn(const std::vector<std::function<Sums()>>& passes, const Csr& csr,
                 const Execution& execution) {
  if (execution.progress != nullptr) execution.progress->total += passes.size() * csr.arc_count();
  Sums sums;
  for (const auto& pass : passes) sums += pass();
  return sums;
}

Sums run_passes(const Csr& csr, unsigned needed, const Execution& execution,
                const Thresholds& thresholds) {
  const auto wanted = [&](unsigned any) { return (needed & any) != 0; };
  if (needed == 0) return {};
  std::vector<std::function<Sums()>> passes;
  const auto add = [&](bool condition, const std::function<Sums()>& pass) {
    if (condition) passes.push_back(pass);
  };
  add(wanted(kDegreePass) && !wanted(kTrianglePass), [&] { return sum_degrees(csr, execution); });
  if (needed == kDegreePass) return run_in_turn(passes, csr, execution);

  const Oriented graph(csr, execution);
  std::optional<PairMethod> pairs;
  if (wanted(kPairPass)) pairs = choose_pair_method(graph, thresholds);
  std::optional<Triangles> index;
  Buffer<std::uint32_t> filled_by_pass;
  std::span<std::uint32_t> on_arc;
  if (pairs == PairMethod::kNeighbourhoods) {
    // The cycles of a share read the triangles on the other shares' edges too.
    filled_by_pass = execution.share.count == 1 ? Buffer<std::uint32_t>(csr.arc_count())
                                                : Triangles(graph, execution).on_arc;
    on_arc = filled_by_pass.span();
    add(true, [&] { return sum_neighbourhoods(graph, on_arc, execution); });
  } else if (wanted(kTrianglePass | kCliquePass | kFiveCliquePass | kPairPass)) {
    on_arc = index.emplace(graph, execution).on_arc.span();
    add(wanted(kCliquePass), [&] { return sum_cliques(*index, execution); });
    add(wanted(kFiveCliquePass), [&] { return sum_five_cliques(*index, execution); });
    add(pairs == PairMethod::kWedges, [&] { return sum_pairs(*index, execution, thresholds); });
    add(pairs == PairMethod::kTriples,
        [&] { return sum_high_triples(*index, execution, thresholds); });
  }
  add(wanted(kTrianglePass), [&] { return sum_triangles(csr, on_arc.data(), execution); });
  const CycleRequest cycles = {wanted(kCycleWeightPass), on_arc.data(), wanted(kFiveCyclePass),
                               pairs == PairMethod::kTriples ? &*index : nullptr};
  add(wanted(kFourCyclePass | kCycleWeightPass | kFiveCyclePass) || cycles.near_pairs != nullptr,
      [&] { return sum_cycles(graph, cycles, execution, thresholds); });
  return run_in_turn(passes, csr, execution);
}

}  // namespace

std::string to_decimal(Count count) {
  std::string digits;
  do {
    digits.push_back(static_cast<char>('0' + static_cast<int>(count % 10)));
    count /= 10;
  } while (count > 0);
  return {digits.rbegin(), digits.rend()};
}

std::span<const NamedPattern> named_patterns() {
  static constexpr auto kPatterns = [] {
    std::array<NamedPattern, kFormulas.size()> patterns;
    for (std::size_t i = 0; i < patterns.size(); ++i) patterns[i] = kFormulas[i].pattern;
    return patterns;
  }();
  return kPatterns;
}

unsigned passes_needed(std::span<const std::string_view> names) {
  unsigned passes = 0;
  for (const std::string_view name : names) passes |= formula_of(name).passes;
  return passes;
}

std::vector<Count> count_patterns(const Graph& graph, std::span<const std::string_view> names,
                                  const Execution& execution, const Thresholds& thresholds) {
  if (execution.share.index >= execution.share.count) {
    throw std::invalid_argument("a share's index must be below the number of shares");
  }
  const Sums sums = run_passes(graph.csr(), passes_needed(names), execution, thresholds);
  std::vector<Count> counts;
  for (const std::string_view name : names) {
    Count count = 0;
    for (const Term term : formula_of(name).terms) {
      count += sums[term.sum] * static_cast<Count>(term.factor);
    }
    counts.push_back(count);
  }
  return counts;
}

std::vector<Count> count_patterns(const Graph& graph, std::span<const std::string_view> names,
                                  const Execution& execution) {
  return count_patterns(graph, names, execution, {});
}

}  // namespace hombound
