// A greedy order, improved by moving one variable at a time for as long as the search that it plans
// would take much longer than the planning has. Only correctly rounded arithmetic is used, so no
// maths library can sway the choice.
#include "kernels/join/order.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace hombound {
namespace {

// What the search's operations cost, in nanoseconds. Reading one value of a list costs 1.
constexpr double kAssignmentCost = 4;
constexpr double kMemoCost = 5;
constexpr double kListCost = 8;
constexpr double kTrialCostPerVariable = 60;

constexpr double kPlanningShare = 0.1;  // of the search's cost
constexpr std::size_t kMostTrials = 10000;
// A trial up to this much worse than the current order may be taken, to leave a local minimum.
constexpr double kTolerance = 0.1;
constexpr double kMostAssignments = 1e200;

class CostModel {
 public:
  CostModel(const JoinProblem& problem, const PatternGraph& pattern, VariableSet part)
      : pattern_(pattern),
        part_(part),
        variables_(problem.sizes.size()),
        values_(problem.sizes.begin(), problem.sizes.end()),
        links_(variables_ * variables_) {
    for (const auto& [forward, backward] : problem.constraints) {
      measure(forward, backward.from);
      measure(backward, forward.from);
    }
    for (const unsigned to : Members{part}) {
      for (const unsigned from : Members{pattern.adjacent[to] & part}) {
        Link& link = links_[to * variables_ + from];
        const double odds = std::min(1.0, link.fan_out / values_[to]);
        // Real graphs cluster: a further edge closes far more often than chance would have it.
        link.closing_odds = std::sqrt(std::sqrt(odds));
        link.first_odds = odds / link.closing_odds;
      }
    }
  }

  // The expected candidates of a variable once some others have values.
  [[nodiscard]] double candidates(unsigned to, VariableSet assigned) const {
    double count = values_[to];
    double first = 1;
    for (const unsigned from : Members{pattern_.adjacent[to] & assigned}) {
      count *= link(from, to).closing_odds;
      first = std::min(first, link(from, to).first_odds);
    }
    return count * first;
  }

  double cost(const std::vector<unsigned>& order) {
    for (std::size_t i = 0; i < order.size(); ++i) place_[order[i]] = i;
    return cost_below(part_, 0, 0, 1);
  }

 private:
  struct Link {
    double fan_out = 0;
    double closing_odds = 0;
    double first_odds = 0;  // times closing_odds, the odds of the edge that gives the candidates
  };

  [[nodiscard]] const Link& link(unsigned from, unsigned to) const {
    return links_[to * variables_ + from];
  }

  void measure(Lookup lookup, unsigned to) {
    if ((part_ & only(lookup.from)) == 0) return;
    std::uint64_t sources = 0;
    std::uint64_t squares = 0;
    for (Vertex v = 0; v < lookup.lists->vertex_count(); ++v) {
      const std::uint64_t degree = lookup.lists->degree(v);
      sources += degree > 0 ? 1 : 0;
      squares += degree * degree;
    }
    const auto positive = [](std::uint64_t sum) { return std::max(1.0, static_cast<double>(sum)); };
    values_[lookup.from] = std::max(1.0, std::min(values_[lookup.from], positive(sources)));
    // The search meets hubs more often than other values, so this is a root mean square.
    links_[to * variables_ + lookup.from].fan_out =
        std::sqrt(positive(squares) / positive(sources));
  }

  [[nodiscard]] double assignments(VariableSet set, std::size_t depth) const {
    double count = 1;
    VariableSet seen = 0;
    for (std::size_t i = 0; i < depth; ++i) {
      const unsigned x = ancestors_[i];
      if ((set & only(x)) == 0) continue;
      count = std::min(kMostAssignments, count * candidates(x, seen));
      seen |= only(x);
    }
    return count;
  }

  // Mirrors Search: `calls` assignments of the parent each ask for the count of this part.
  double cost_below(VariableSet part, std::size_t depth, VariableSet parent_bag, double calls) {
    unsigned x = lowest(part);
    for (const unsigned y : Members{part}) x = place_[y] < place_[x] ? y : x;
    const VariableSet context = pattern_.around(part);
    double cost = 0;
    if (context != parent_bag) {
      int key_length = std::popcount(context);
      for (std::size_t i = 0; (context & only(ancestors_[i])) != 0; ++i) --key_length;
      // A longer key means a larger table, further from the processor.
      cost += calls * kMemoCost * key_length * key_length;
      calls /= 1 + calls / assignments(context, depth);
    }
    if (depth > 0) {
      const unsigned parent = ancestors_[depth - 1];
      for (const unsigned y : Members{pattern_.adjacent[parent] & part}) {
        const bool intersects = (pattern_.adjacent[y] & context) != only(parent);
        cost += calls * (kListCost + (intersects ? link(parent, y).fan_out : 0));
      }
    }
    const double assigned = std::min(kMostAssignments, calls * candidates(x, context));
    cost += assigned * kAssignmentCost;
    ancestors_[depth] = x;
    for (VariableSet rest = part & ~only(x); rest != 0;) {
      const VariableSet next = pattern_.first_part(rest);
      cost += cost_below(next, depth + 1, context | only(x), assigned);
      rest &= ~next;
    }
    return cost;
  }

  const PatternGraph& pattern_;
  VariableSet part_;
  std::size_t variables_;
  std::vector<double> values_;
  std::vector<Link> links_;
  std::array<std::size_t, kMaxJoinVariables> place_{};
  std::array<unsigned, kMaxJoinVariables> ancestors_{};
};

std::vector<unsigned> fewest_candidates_first(const CostModel& model, const PatternGraph& pattern,
                                              VariableSet part, unsigned start) {
  std::vector<unsigned> order = {start};
  for (VariableSet assigned = only(start); assigned != part; assigned |= only(order.back())) {
    std::pair<double, unsigned> best(HUGE_VAL, 0);
    for (const unsigned x : Members{pattern.around(assigned)}) {
      best = std::min(best, {model.candidates(x, assigned), x});
    }
    order.push_back(best.second);
  }
  return order;
}

}  // namespace

unsigned SearchOrder::first_of(VariableSet part) const {
  return *std::find_if(variables.begin(), variables.end(),
                       [&](unsigned x) { return (part & only(x)) != 0; });
}

SearchOrder choose_order(const JoinProblem& problem, const PatternGraph& pattern,
                         VariableSet part) {
  CostModel model(problem, pattern, part);
  const auto size = static_cast<std::size_t>(std::popcount(part));
  SearchOrder best{{}, HUGE_VAL};
  std::size_t trials = 0;
  const auto evaluate = [&](SearchOrder& order) {
    ++trials;
    order.cost = model.cost(order.variables);
    if (order.cost < best.cost) best = order;
  };
  const auto worth_a_trial = [&] {
    return trials < std::min(kMostTrials, size * size * size * 2) &&
           static_cast<double>(trials * size) * kTrialCostPerVariable < kPlanningShare * best.cost;
  };
  std::vector<std::pair<double, unsigned>> starts;
  for (const unsigned x : Members{part}) starts.emplace_back(model.candidates(x, 0), x);
  std::sort(starts.begin(), starts.end());
  for (std::size_t i = 0; i < size && worth_a_trial(); ++i) {
    SearchOrder greedy{fewest_candidates_first(model, pattern, part, starts[i].second), 0};
    evaluate(greedy);
  }

  std::minstd_rand random;
  SearchOrder current = best;
  SearchOrder trial;
  while (worth_a_trial()) {
    trial = current;
    std::vector<unsigned>& order = trial.variables;
    const auto from = order.begin() + random() % size;
    const unsigned moved = *from;
    order.erase(from);
    order.insert(order.begin() + random() % size, moved);
    evaluate(trial);
    const double slack = 1 + kTolerance * static_cast<double>(random() % 1024) / 1024;
    if (trial.cost < current.cost * slack) std::swap(current, trial);
  }
  return best;
}

}  // namespace hombound
