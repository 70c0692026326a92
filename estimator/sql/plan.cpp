#include "estimator/sql/plan.hpp"

#include <algorithm>
#include <numeric>

namespace hombound::sql {
namespace {

// These keep a table's statistics, and the passes over its rows, within a constant however many
// tables it is joined to. A weight of one fan-out is always kept.
constexpr std::size_t kMaxLookups = 8;
constexpr std::size_t kMaxLinearWeights = 64;
constexpr std::size_t kMaxWeightsByBin = 160;
constexpr std::size_t kMaxWeights = 400;
constexpr std::size_t kMaxLookedUpColumns = 48;

class Planner {
 public:
  Planner(std::size_t table, const Usage& usage, bool mixed, Matches& matches)
      : table_(table), usage_(usage), mixed_(mixed), matches_(matches) {}

  TablePlan run() && {
    plan_.rows_of_node.emplace_back();
    for (std::size_t node = 0; node <= out_.lookups.size(); ++node) add_steps_from(node);
    add_linear_weights();
    add_weights_by_bin();
    add_weights_in_total();
    add_histograms();
    return std::move(plan_);
  }

 private:
  template <class T>
  std::vector<T> at_node(std::size_t node, std::vector<T> values, T missing) const {
    return node == 0 ? std::move(values) : gather<T>(values, plan_.rows_of_node[node], missing);
  }

  void add_fan_out(const Step& step, const Match& match) {
    auto counts = at_node<std::uint32_t>(step.node, fan_outs(match), 0);
    if (counts.empty()) return;
    const auto [least, most] = std::ranges::minmax(counts);
    if (most == 1 && (least == 1 || step.to_itself())) return;  // it would change no sum
    out_.fan_outs.push_back(step);
    plan_.fan_outs.push_back(std::move(counts));
    at_most_one_.push_back(most <= 1);
  }

  void add_steps_from(std::size_t node) {
    const std::size_t table = out_.table_of(node, table_);
    std::set<Key> keys;
    for (const auto& [from, to] : usage_.joins) {
      // The neighbours on the key that led here are those of the node before.
      if (from.table != table || (node > 0 && from == out_.lookups[node - 1].to)) continue;
      if (node == 0) keys.insert(from);
      if (!mixed_ || (node == 0 && from == to)) continue;
      const Match& match = matches_.between(from, to);
      add_fan_out({node, from, to}, match);
      if (from == to || out_.lookups.size() == kMaxLookups ||
          std::ranges::max(degrees(match)) > 1) {
        continue;
      }
      plan_.rows_of_node.push_back(at_node(node, matching_rows(match), kNoRow));
      out_.lookups.push_back({node, from, to});
    }
    for (const Key& key : keys) add_fan_out({0, key, key}, matches_.between(key, key));
  }

  [[nodiscard]] bool leads_to(std::size_t ancestor, std::size_t node) const {
    while (node > ancestor) node = out_.lookups[node - 1].node;
    return node == ancestor;
  }

  // Fan-outs on different branches of look-ups are too many to combine.
  [[nodiscard]] bool combine(std::size_t a, std::size_t b) const {
    const auto [first, last] = std::minmax(out_.fan_outs[a].node, out_.fan_outs[b].node);
    return leads_to(first, last);
  }

  void add(Weight weight, std::size_t most) {
    if (weight.size() > 1 && out_.weights.size() >= most) return;
    for (const auto [fan_out, exponent] : weight) {
      // Other powers of a fan-out of 0 or 1 have the same sums and say no more.
      if (exponent != 1 && at_most_one_[fan_out]) return;
    }
    if (known_.insert(weight).second) out_.weights.push_back(std::move(weight));
  }

  void add_linear_weights() {
    add({}, kMaxLinearWeights);
    for (std::size_t grown = 0; grown < out_.weights.size(); ++grown) {
      const Weight weight = out_.weights[grown];
      for (std::size_t f = weight.empty() ? 0 : weight.back().fan_out + 1; f < at_most_one_.size();
           ++f) {
        const Step& step = out_.fan_outs[f];
        const auto fits = [&](Factor factor) { return combine(factor.fan_out, f); };
        if (!usage_.joins.contains({step.from, step.to}) || !std::ranges::all_of(weight, fits) ||
            (!mixed_ && grown > 0)) {
          continue;
        }
        Weight larger = weight;
        larger.push_back({f, 1});
        add(std::move(larger), kMaxLinearWeights);
      }
    }
    plan_.linear_weights = out_.weights.size();
  }

  template <class Wanted>
  void add_pairs(std::span<const std::array<unsigned, 2>> exponents, std::size_t most,
                 Wanted wanted) {
    if (!mixed_) return;
    for (const auto [p, q] : exponents) {
      for (std::size_t a = 0; a < out_.fan_outs.size(); ++a) {
        for (std::size_t b = a + 1; b < out_.fan_outs.size(); ++b) {
          if (wanted(out_.fan_outs[a], out_.fan_outs[b]) && combine(a, b))
            add({{a, p}, {b, q}}, most);
        }
      }
    }
  }

  // The most useful first.
  static constexpr std::array<std::array<unsigned, 2>, 9> kPairExponents = {
      {{1, 1}, {0, 1}, {1, 0}, {0, 0}, {1, 2}, {2, 1}, {0, 2}, {2, 0}, {2, 2}}};

  void add_weights_by_bin() {
    for (std::size_t f = 0; f < out_.fan_outs.size(); ++f) {
      if (out_.fan_outs[f].node != 0) continue;
      for (const unsigned exponent : {0, 1, 2, 3}) add({{f, exponent}}, kMaxWeightsByBin);
    }
    add_pairs(kPairExponents, kMaxWeightsByBin,
              [](const Step& a, const Step& b) { return a.node == 0 && b.node == 0; });
    weights_by_bin_ = out_.weights.size();
  }

  void add_weights_in_total() {
    for (std::size_t f = 0; f < out_.fan_outs.size(); ++f) {
      for (const unsigned exponent : {0, 1, 2, 4}) add({{f, exponent}}, kMaxWeights);
    }
    // With the table's own degree, these complete the grid that `mixed` has on binary relations.
    constexpr std::array<std::array<unsigned, 2>, 5> kWithOwnDegree = {
        {{4, 1}, {0, 3}, {1, 3}, {2, 3}, {4, 3}}};
    add_pairs(kWithOwnDegree, kMaxWeights, [](const Step& a, const Step& b) {
      return a.node == 0 && b.node == 0 && b.to_itself() && a.from == b.from;
    });
  }

  static std::vector<std::size_t> first_weights(std::size_t count) {
    std::vector<std::size_t> weights(count);
    std::iota(weights.begin(), weights.end(), 0);
    return weights;
  }

  // Those whose fan-outs are at nodes on one branch with this one.
  [[nodiscard]] std::vector<std::size_t> linear_weights_through(std::size_t node) const {
    std::vector<std::size_t> weights = first_weights(plan_.linear_weights);
    std::erase_if(weights, [&](std::size_t weight) {
      return std::ranges::any_of(out_.weights[weight], [&](Factor factor) {
        const std::size_t other = out_.fan_outs[factor.fan_out].node;
        return !leads_to(other, node) && !leads_to(node, other);
      });
    });
    return weights;
  }

  void add_histograms() {
    out_.histograms.push_back({{}, first_weights(out_.weights.size())});
    std::vector<WideColumn> filtered;
    std::size_t looked_up = 0;
    for (std::size_t node = 0; node <= out_.lookups.size(); ++node) {
      const std::size_t table = out_.table_of(node, table_);
      const std::size_t before = filtered.size();
      for (std::size_t c = 0; c < matches_.database()[table].columns.size(); ++c) {
        if (matches_.database()[table].columns[c].type() == Type::kNull) continue;
        if (!counts_as_filtered(usage_, table, c)) {
          if (node == 0) out_.histograms.push_back({{{0, c}}, {0}});
          continue;
        }
        if (node > 0 && (out_.lookups[node - 1].to.columns == std::vector{c} ||
                         ++looked_up > kMaxLookedUpColumns)) {
          continue;
        }
        filtered.push_back({node, c});
        out_.histograms.push_back(
            {{{node, c}},
             node == 0 ? first_weights(weights_by_bin_) : linear_weights_through(node)});
      }
      if (filtered.size() == before) continue;
      std::vector<WideColumn> on_the_way = filtered;
      std::erase_if(on_the_way, [&](WideColumn column) { return !leads_to(column.node, node); });
      add_boxes(std::move(on_the_way), linear_weights_through(node));
    }
    // The branches together, as in a star schema.
    if (filtered.size() <= kMaxBoxColumns) add_boxes(filtered, first_weights(plan_.linear_weights));
  }

  void add_boxes(std::vector<WideColumn> columns, std::vector<std::size_t> weights) {
    if (columns.size() > kMaxBoxColumns) {
      columns.erase(columns.begin() + kMaxBoxColumns / 2, columns.end() - kMaxBoxColumns / 2);
    }
    if (mixed_ && columns.size() > 1 &&
        std::ranges::count(out_.histograms, columns, &Histogram::columns) == 0) {
      out_.histograms.push_back({std::move(columns), std::move(weights)});
    }
  }

  std::size_t table_;
  const Usage& usage_;
  bool mixed_;
  Matches& matches_;
  TablePlan plan_;
  TableStatistics& out_ = plan_.statistics;
  std::vector<bool> at_most_one_;  // by fan-out
  std::set<Weight> known_;
  std::size_t weights_by_bin_ = 0;
};

}  // namespace

bool counts_as_filtered(const Usage& usage, std::size_t table, std::size_t column) {
  return !usage.has_queries || usage.filtered.contains({table, {column}});
}

TablePlan plan_table(std::size_t table, const Usage& usage, bool mixed, Matches& matches) {
  return Planner(table, usage, mixed, matches).run();
}

}  // namespace hombound::sql
