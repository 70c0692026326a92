// Counts one cyclic part of a join. Each value narrows the candidates of all the variables next to
// it at once, so that a dead end shows early, and an intersection costs about its shorter list.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/graph/blocks.hpp"
#include "kernels/join/intersect.hpp"
#include "kernels/join/memo.hpp"
#include "kernels/join/plan.hpp"

namespace hombound {

// The values of a Narrowing.
class Narrowed {
 public:
  [[nodiscard]] std::span<const Vertex> values() const { return values_; }

  void assign(std::span<const Vertex> list) {
    values_ = list;
    ++version_;
  }

  // `before` stays the same for many lists, so it is marked once and each list is only scanned.
  void assign_common(const Narrowed& before, std::span<const Vertex> list, Vertex size) {
    const std::size_t known = before.values_.size();
    if (buffer_.size() <= known) buffer_.resize(2 * known + 1);
    Vertex* out = buffer_.data();
    const bool marked = marked_version_ == before.version_;
    if (list.size() > kScanRatio * known || (!marked && known > kScanRatio * list.size())) {
      return assign({out, intersect(before.values_, list, out)});
    }
    if (!marked) mark(before, size);
    const std::uint16_t* marks = marks_.data();
    const std::uint16_t stamp = stamp_;
    for (const Vertex value : list) {
      *out = value;
      out += marks[value] == stamp ? 1 : 0;
    }
    assign({buffer_.data(), out});
  }

 private:
  // Past this ratio of lengths, binary searches in the longer list are cheaper than reading it.
  static constexpr std::size_t kScanRatio = 24;

  void mark(const Narrowed& before, Vertex size) {
    if (marks_.empty() || ++stamp_ == 0) {
      marks_.assign(size, 0);
      stamp_ = 1;
    }
    for (const Vertex value : before.values_) marks_[value] = stamp_;
    marked_version_ = before.version_;
  }

  std::span<const Vertex> values_;
  std::uint64_t version_ = 0;
  std::vector<Vertex> buffer_;
  std::vector<std::uint16_t> marks_;
  std::uint16_t stamp_ = 0;
  std::uint64_t marked_version_ = 0;
};

// A variable with no weights counts each value once.
template <class Number>
using Weights = std::vector<std::vector<Number>>;

template <class Number>
class Search {
 public:
  Search(const JoinPlan& plan, const Weights<Number>& weights, const Execution& execution)
      : plan_(plan),
        sizes_(plan.problem.sizes),
        weights_(weights),
        execution_(execution),
        narrowed_(plan.narrowings.size()) {
    states_.reserve(plan.steps.size());
    for (const Step& step : plan.steps) {
      states_.push_back({{step.keys, step.key.size() == 1 ? step.keys : kMostRemembered}});
    }
  }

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
  static constexpr std::size_t kWorkBetweenClockReads = std::size_t{1} << 18;

  struct State {
    Memo<Number> memo;
    std::uint64_t memo_epoch = 0;  // that of its scope
    std::uint64_t epoch = 0;       // changes with the value
    Vertex value = 0;
  };

  Number remembered(unsigned variable) {
    const Step& step = plan_.steps[variable];
    if (step.key.empty()) return below(variable);
    State& state = states_[variable];
    if (step.scope && state.memo_epoch != states_[*step.scope].epoch) {
      state.memo_epoch = states_[*step.scope].epoch;
      state.memo.clear();
    }
    std::uint64_t key = 0;
    for (const unsigned part : step.key) key = key * sizes_[part] + states_[part].value;
    return state.memo.get(key, [&] { return below(variable); });
  }

  // False if some variable is left with no value.
  bool narrow(const Step& step) {
    for (unsigned i = step.first_narrowing; i < step.last_narrowing; ++i) {
      const auto& [lookup, before, size] = plan_.narrowings[i];
      const std::span<const Vertex> list = lookup.of(states_[lookup.from].value);
      work_ += list.size() + 1;
      if (before) {
        narrowed_[i].assign_common(narrowed_[*before], list, size);
      } else {
        narrowed_[i].assign(list);
      }
      if (narrowed_[i].values().empty()) return false;
    }
    return true;
  }

  Number below(unsigned variable) {
    if (work_ > kWorkBetweenClockReads) {
      work_ = 0;
      check_deadline(execution_);
    }
    const Step& step = plan_.steps[variable];
    Number sum = 0;
    if (!narrow(step)) return sum;
    if (!step.candidates) {
      work_ += sizes_[variable];
      for (Vertex value = 0; value < sizes_[variable]; ++value) sum += with_value(variable, value);
      return sum;
    }
    const std::span<const Vertex> candidates = narrowed_[*step.candidates].values();
    work_ += candidates.size();
    if (!step.children.empty()) {
      for (const Vertex value : candidates) sum += with_value(variable, value);
    } else if (weights_[variable].empty()) {
      sum = candidates.size();
    } else {
      for (const Vertex value : candidates) sum += weights_[variable][value];
    }
    return sum;
  }

  const JoinPlan& plan_;
  const std::vector<Vertex>& sizes_;
  const Weights<Number>& weights_;
  const Execution& execution_;
  std::vector<State> states_;
  std::vector<Narrowed> narrowed_;
  std::size_t work_ = 0;
};

}  // namespace hombound
