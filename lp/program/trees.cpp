#include "lp/program/trees.hpp"

#include <algorithm>
#include <cmath>

namespace hombound {
namespace {

constexpr int kNoColumn = -1;
// One tree a round would make the solver answer each by lowering the information on its edges,
// only to meet the next. So the edges of a tree are penalised, and more are grown at once.
constexpr unsigned kTreesPerRound = 4;
constexpr double kPenalty = 0.3;  // times the violation for each variable

}  // namespace

TreeFinder::TreeFinder(const Model& model) : model_(model), penalty_(model.columns.size()) {
  const std::vector<VariableSet>& neighbours = model.neighbours;
  for (unsigned x = 0; x < neighbours.size(); ++x) {
    variable_columns_.push_back(model.column(only_variable(x)));
    first_link_.push_back(links_.size());
    const auto link = [&](unsigned variable, VariableSet given) {
      links_.push_back(
          {variable, given, model.column(given), model.column(given | only_variable(variable))});
    };
    for_each_variable(neighbours[x], [&](unsigned y) {
      link(y, only_variable(x));
      if (model.reach == Reach::kEdges) return;
      for_each_variable(neighbours[x] & neighbours[y],
                        [&](unsigned z) { link(y, only_variable(x) | only_variable(z)); });
    });
  }
  first_link_.push_back(links_.size());
  information_.resize(links_.size());
  grow(0, false);
  const auto used = std::ranges::count_if(grown_, [](const Link& link) { return link.given != 0; });
  forest_ = 2 * used == std::ssize(links_);
}

void TreeFinder::grow(unsigned root, bool with_triangles) {
  const std::size_t size = variable_columns_.size();
  std::array<double, kMaxQueryVariables> gain;
  std::array<const Link*, kMaxQueryVariables> best;
  std::fill_n(gain.begin(), size, -HUGE_VAL);
  std::fill_n(best.begin(), size, nullptr);
  grown_.clear();
  VariableSet waiting = ~VariableSet{0} >> (64 - size);
  for (unsigned next = root; waiting != 0;) {
    grown_.push_back(best[next] != nullptr ? *best[next]
                                           : Link{next, 0, kNoColumn, variable_columns_[next]});
    waiting &= ~only_variable(next);
    for (std::size_t i = first_link_[next]; i < first_link_[next + 1]; ++i) {
      const Link& link = links_[i];
      if ((link.given & waiting) != 0 || (!with_triangles && link.given != only_variable(next))) {
        continue;
      }
      const double value = information_[i] - penalty_[link.joint_column];
      if (value <= gain[link.variable]) continue;
      gain[link.variable] = value;
      best[link.variable] = &link;
    }
    next = static_cast<unsigned>(std::countr_zero(waiting));
    for_each_variable(waiting, [&](unsigned x) { next = gain[x] > gain[next] ? x : next; });
  }
}

double TreeFinder::violation(std::span<const double> point) const {
  double excess = point[model_.objective];
  for (const Link& link : grown_) {
    excess -= point[link.joint_column] - (link.given != 0 ? point[link.given_column] : 0);
  }
  return excess;
}

void TreeFinder::keep_if_new(std::vector<TreeRow>& trees) {
  TreeRow row;
  row.branches.reserve(grown_.size());
  row.form.reserve(2 * grown_.size());
  row.form.push_back({model_.objective, 1});
  for (const Link& link : grown_) {
    row.branches.push_back({link.variable, link.given});
    row.form.push_back({link.joint_column, -1});
    if (link.given != 0) row.form.push_back({link.given_column, 1});
  }
  combine_entries(row.form);
  if (!row.form.empty() && found_.insert(row.form).second) trees.push_back(std::move(row));
}

void TreeFinder::find(std::span<const double> point, double tolerance,
                      std::vector<TreeRow>& trees) {
  if (forest_ && !found_.empty()) return;
  for (std::size_t i = 0; i < links_.size(); ++i) {
    const Link& link = links_[i];
    information_[i] = point[variable_columns_[link.variable]] + point[link.given_column] -
                      point[link.joint_column];
  }
  const auto size = static_cast<unsigned>(variable_columns_.size());
  const bool with_triangles = model_.reach == Reach::kTriangles;
  std::ranges::fill(penalty_, 0);

  grow(0, false);
  double worst = violation(point);
  std::vector<Link> worst_tree = grown_;
  for (unsigned root = 0; with_triangles && root < size; ++root) {
    grow(root, true);
    if (violation(point) <= worst) continue;
    worst = violation(point);
    worst_tree = grown_;
  }
  grown_ = std::move(worst_tree);
  for (unsigned round = 0; round < kTreesPerRound && worst > tolerance; ++round) {
    if (violation(point) > tolerance) keep_if_new(trees);
    if (forest_) return;
    for (const Link& link : grown_) penalty_[link.joint_column] += kPenalty * worst / size;
    grow(next_root_++ % size, with_triangles);
  }
}

}  // namespace hombound
