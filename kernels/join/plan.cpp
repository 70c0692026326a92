#include "kernels/join/plan.hpp"

#include <algorithm>

#include "kernels/join/order.hpp"

namespace hombound {
namespace {

class Planner {
 public:
  explicit Planner(JoinPlan& plan)
      : plan_(plan), sizes_(plan.problem.sizes), lists_(sizes_.size() * sizes_.size()) {
    for (const auto& [forward, backward] : plan.problem.constraints) {
      pattern_.connect(forward.from, backward.from);
      lists_[forward.from * sizes_.size() + backward.from] = forward.lists;
      lists_[backward.from * sizes_.size() + forward.from] = backward.lists;
    }
  }

  void run() {
    for (const VariableSet part : parts(remove_leaves())) {
      const SearchOrder order = choose_order(plan_.problem, pattern_, part);
      plan_.roots.push_back({build(order, part, 0), order.cost});
    }
    std::stable_sort(plan_.roots.begin(), plan_.roots.end(),
                     [](Root a, Root b) { return a.cost < b.cost; });
  }

 private:
  [[nodiscard]] Lookup lookup(unsigned from, unsigned to) const {
    return {from, lists_[from * sizes_.size() + to]};
  }

  // Returns the variables that are left. Follows each branch up at once, so that few variables
  // hold weights at one time.
  VariableSet remove_leaves() {
    VariableSet left = 0;
    for (unsigned x = 0; x < sizes_.size(); ++x) left |= only(x);
    for (unsigned x : Members{left}) {
      while ((left & only(x)) != 0 && std::popcount(pattern_.adjacent[x]) <= 1) {
        left &= ~only(x);
        if (pattern_.adjacent[x] == 0) {
          plan_.singles.push_back(x);
          break;
        }
        const unsigned parent = lowest(pattern_.adjacent[x]);
        plan_.leaves.push_back({x, lookup(parent, x)});
        pattern_.adjacent[parent] &= ~only(x);
        x = parent;
      }
    }
    return left;
  }

  // Smallest first: a count of zero there spares the others.
  [[nodiscard]] std::vector<VariableSet> parts(VariableSet set) const {
    std::vector<VariableSet> found;
    for (; set != 0; set &= ~found.back()) found.push_back(pattern_.first_part(set));
    std::sort(found.begin(), found.end(), [](VariableSet a, VariableSet b) {
      return std::pair(std::popcount(a), a) < std::pair(std::popcount(b), b);
    });
    return found;
  }

  unsigned build(const SearchOrder& order, VariableSet part, VariableSet parent_bag) {
    const unsigned x = order.first_of(part);
    const VariableSet context = pattern_.around(part);
    Step& step = plan_.steps[x];
    if (!ancestors_.empty()) narrow(step, pattern_.adjacent[ancestors_.back()] & part);
    step.candidates = latest_narrowing_[x];
    if (context != parent_bag) choose_key(step, context);
    ancestors_.push_back(x);
    for (const VariableSet rest : parts(part & ~only(x))) {
      step.children.push_back(build(order, rest, context | only(x)));
    }
    ancestors_.pop_back();
    return x;
  }

  void narrow(Step& step, VariableSet neighbours) {
    std::vector<Narrowing>& all = plan_.narrowings;
    step.first_narrowing = all.size();
    for (const unsigned y : Members{neighbours}) {
      const Narrowing narrowing{lookup(ancestors_.back(), y), latest_narrowing_[y], sizes_[y]};
      const auto same = std::find(all.begin() + step.first_narrowing, all.end(), narrowing);
      latest_narrowing_[y] = same - all.begin();
      if (same == all.end()) all.push_back(narrowing);
    }
    step.last_narrowing = all.size();
  }

  // The outermost ancestors need no place in the key while they are all in the context, since
  // their values never return. More are left out if the key would not fit in 64 bits.
  void choose_key(Step& step, VariableSet context) const {
    std::size_t outer = 0;
    while ((context & only(ancestors_[outer])) != 0) ++outer;
    std::size_t depth = ancestors_.size();
    for (; depth > outer; --depth) {
      const unsigned x = ancestors_[depth - 1];
      if ((context & only(x)) == 0) continue;
      std::uint64_t keys = 0;
      if (__builtin_mul_overflow(step.keys, sizes_[x], &keys)) break;
      step.keys = keys;
      step.key.push_back(x);
    }
    if (depth > 0) step.scope = ancestors_[depth - 1];
  }

  JoinPlan& plan_;
  const std::vector<Vertex>& sizes_;
  std::vector<const Csr*> lists_;  // by the two variables
  PatternGraph pattern_;
  std::vector<unsigned> ancestors_;
  std::array<std::optional<unsigned>, kMaxJoinVariables> latest_narrowing_;
};

}  // namespace

JoinPlan::JoinPlan(const JoinProblem& join) : problem(join), steps(join.sizes.size()) {
  Planner(*this).run();
}

}  // namespace hombound
