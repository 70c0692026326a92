// Chooses among the three ways to K23, P2uP3c and wheel4, from estimates of their times. The
// constants are in nanoseconds, fitted to the passes of hombound-bench on real and generated
// graphs.
#include <boost/range/irange.hpp>

#include "kernels/count/hubs.hpp"
#include "kernels/count/swept_tops.hpp"

namespace hombound {
namespace {

// With more, the triangle index and the hubs' masks save more than they cost.
constexpr std::uint64_t kMostSparseWedgesPerEdge = 45;

constexpr double kTimeOfWedge = 5;
constexpr double kTimeOfTableEntry = 4;
constexpr double kTimeOfTableStep = 5;
// Marking the common neighbours above an end, and reading its link if there are enough.
constexpr double kTimeOfNearEnd = 40;
constexpr double kTimeOfSweptArc = 4;

double pairs_among(double count) { return count * (count - 1) / 2; }

// sum_pairs walks every wedge whose middle is no hub.
double time_by_wedges(const Csr& csr, const Thresholds& thresholds) {
  auto wedges = static_cast<double>(wedge_count(csr));
  for (Vertex hub = first_hub(csr, thresholds.hub_degree); hub < csr.vertex_count(); ++hub) {
    wedges -= pairs_among(csr.degree(hub));
  }
  return kTimeOfWedge * wedges;
}

// Only a vertex with a lower neighbour is a column of sum_high_triples, or an end above its middle.
// Where those are few, as with hubs that share their leaves, they limit both.
bool triples_take_less(double time, const Oriented& graph, const Thresholds& thresholds) {
  double columns = 0;
  double entries = 0;
  double steps = 0;
  double column_words = 0;
  double ends_below_middle = 0;
  for (Vertex v = graph.csr.vertex_count(); v-- > 0;) {
    const double higher = graph.higher_count(v);
    const std::uint32_t lower = graph.lower_count(v);
    entries += pairs_among(higher);
    steps += pairs_among(higher) * (higher - 2) / 3;
    column_words += pairs_among(columns) * static_cast<double>(column_words_for(lower));
    ends_below_middle += higher * lower;
    columns += lower > 0 ? 1 : 0;
  }
  const double of_tables =
      kTimeOfTableEntry * entries +
      kTimeOfTableStep * std::min(steps, thresholds.steps_per_column_word * column_words);
  if (of_tables >= time) return false;
  const SweepPlan plan = plan_sweeps(graph, true, thresholds);
  const double batches = static_cast<double>(graph.csr.vertex_count() - plan.first) / kSweptTops;
  const double ends = ends_below_middle + std::min(entries, pairs_among(columns));
  const double of_pairs = kTimeOfNearEnd * std::max(0.0, ends - static_cast<double>(plan.walks)) +
                          kTimeOfSweptArc * batches * graph.csr.arc_count();
  return of_tables + of_pairs < time;
}

}  // namespace

std::uint64_t wedge_count(const Csr& csr) {
  std::uint64_t wedges = 0;
  const auto vertices = boost::irange(csr.vertex_count());
  for (auto first = vertices.begin(); first != vertices.end();) {
    const std::uint64_t degree = csr.degree(*first);
    const auto last = std::partition_point(first, vertices.end(),
                                           [&](Vertex v) { return csr.degree(v) == degree; });
    wedges +=
        static_cast<std::uint64_t>(last - std::exchange(first, last)) * degree * (degree - 1) / 2;
  }
  return wedges;
}

bool is_sparse(const Csr& csr) {
  return csr.max_degree <= kMaxSparseDegree &&
         wedge_count(csr) < kMostSparseWedgesPerEdge * (csr.arc_count() / 2);
}

PairMethod choose_pair_method(const Oriented& graph, const Thresholds& thresholds) {
  if (thresholds.pair_method != PairMethod::kCheapest) return thresholds.pair_method;
  if (is_sparse(graph.csr)) return PairMethod::kNeighbourhoods;
  return triples_take_less(time_by_wedges(graph.csr, thresholds), graph, thresholds)
             ? PairMethod::kTriples
             : PairMethod::kWedges;
}

}  // namespace hombound
