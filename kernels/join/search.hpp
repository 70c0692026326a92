// Counts one cyclic part of a join. A variable's candidates are an intersection that costs about
// its shortest list, which makes the search worst-case optimal within each bag.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <unordered_map>

#include "kernels/graph/blocks.hpp"
#include "kernels/join/intersect.hpp"
#include "kernels/join/plan.hpp"

namespace hombound {

// A variable with no weights counts each value once.
template <class Number>
using Weights = std::vector<std::vector<Number>>;

template <class Number>
class Search {
 public:
  Search(const JoinPlan& plan, const Weights<Number>& weights, const Execution& execution)
      : plan_(plan), weights_(weights), execution_(execution), states_(plan.steps.size()) {}

  // The matches of a variable's subtree in which it has this value.
  Number with_value(unsigned variable, Vertex value) {
    states_[variable].value = value;
    ++states_[variable].epoch;
    Number product = weights_[variable].empty() ? Number(1) : weights_[variable][value];
    for (const unsigned child : plan_.steps[variable].children) {
      if (product == Number(0)) break;
      product *= remembered(child);
    }
    return product;
  }

 private:
  static constexpr std::size_t kMostRemembered = std::size_t{1} << 20;
  static constexpr std::size_t kWorkBetweenClockReads = std::size_t{1} << 20;

  struct Memo {
    std::uint64_t epoch = 0;
    Number count = 0;
  };
  struct State {
    Vertex value = 0;
    std::uint64_t epoch = 1;  // changes with the value
    std::span<const Vertex> candidates;
    std::vector<Vertex> buffer;
    std::vector<Memo> by_value;                       // for a key of one variable
    std::unordered_map<std::u32string, Memo> by_key;  // for longer keys
  };

  Number remembered(unsigned variable) {
    const Step& step = plan_.steps[variable];
    if (step.key.empty()) return below(variable);
    State& state = states_[variable];
    Memo* memo = nullptr;
    if (step.key.size() == 1) {
      state.by_value.resize(plan_.domain);
      memo = &state.by_value[states_[step.key[0]].value];
    } else {
      if (state.by_key.size() >= kMostRemembered) state.by_key.clear();
      std::u32string key;
      for (const unsigned part : step.key) key.push_back(states_[part].value);
      memo = &state.by_key[key];
    }
    const std::uint64_t epoch = step.scope ? states_[*step.scope].epoch : 1;
    if (memo->epoch != epoch) *memo = {epoch, below(variable)};
    return memo->count;
  }

  std::span<const Vertex> find_candidates(const Step& step, std::vector<Vertex>& buffer) {
    lists_.clear();
    if (step.within) lists_.push_back(states_[*step.within].candidates);
    for (const Lookup& lookup : step.lookups) {
      lists_.push_back(lookup.of(states_[lookup.from].value));
      if (lists_.back().size() < lists_[0].size()) std::swap(lists_[0], lists_.back());
    }
    std::span<const Vertex> common = lists_[0];
    work_ += common.size() + 1;
    if (lists_.size() == 1) return common;
    // Two halves, used in turn: the merge writes ahead of what it has kept.
    const std::size_t half = common.size();
    if (buffer.size() < 2 * half) buffer.resize(2 * half);
    for (std::size_t i = 1; i < lists_.size(); ++i) {
      Vertex* out = buffer.data() + i % 2 * half;
      common = {out, intersect(common, lists_[i], out)};
    }
    return common;
  }

  Number below(unsigned variable) {
    const Step& step = plan_.steps[variable];
    State& state = states_[variable];
    state.candidates = find_candidates(step, state.buffer);
    if (work_ > kWorkBetweenClockReads) {
      work_ = 0;
      check_deadline(execution_);
    }
    if (step.children.empty() && weights_[variable].empty()) return state.candidates.size();
    Number sum = 0;
    for (const Vertex value : state.candidates) sum += with_value(variable, value);
    return sum;
  }

  const JoinPlan& plan_;
  const Weights<Number>& weights_;
  const Execution& execution_;
  std::vector<State> states_;
  std::vector<std::span<const Vertex>> lists_;
  std::size_t work_ = 0;
};

}  // namespace hombound
