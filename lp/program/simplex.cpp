#include "lp/program/simplex.hpp"

#include <algorithm>
#include <cmath>

#include "hombound/bound.hpp"

namespace hombound {
namespace {

// The inverse then takes 32 MB. The relaxed LP of the largest clique that a query can be fits.
constexpr std::size_t kMostDenseColumns = 2048;
// The full Shannon LP fills the inverse, so CLP's sparse basis catches up sooner.
constexpr std::size_t kMostDenseShannonColumns = 512;

}  // namespace

Simplex::Simplex(const Model& model, bool every_row)
    : program_{model},
      every_row_(every_row),
      shannon_present_(model.rows.size()),
      proof_{{}, HUGE_VAL} {
  const bool all_sets = model.reach == Reach::kAllSets;
  if (!all_sets) tree_finder_.emplace(model);
  const std::size_t columns = model.columns.size();
  const bool dense =
      !every_row && columns <= (all_sets ? kMostDenseShannonColumns : kMostDenseColumns);
  engine_ = (dense ? make_dense_engine : make_clp_engine)(columns, model.objective);
  // The first rows are those that independent variables of a large entropy would violate most.
  for (const VariableSet set : model.columns) point_.push_back(100.0 * std::popcount(set));
  point_[model.objective] += 1;
  searched_point_ = point_;
}

void Simplex::add(const Group& group, std::span<const Tuple> members) {
  program_.sites.emplace_back(program_.model, group, members);
  site_is_clean_.push_back(0);
  first_waiting_.push_back(waiting_.size());
  const std::vector<double>& magnitudes = group.inequalities.rows().magnitudes;
  waiting_.resize(waiting_.size() + magnitudes.size());
  double* waiting = waiting_.data() + first_waiting_.back();
  for (std::size_t i = 0; i < magnitudes.size(); ++i) {
    waiting[i] = magnitudes[i] > 0 ? group.log_values[i] / magnitudes[i] : HUGE_VAL;
  }
}

double Simplex::entropy(VariableSet set) const {
  return rows_.size() == 0 ? 0 : point_[program_.model.column(set)];
}

void Simplex::append_statistic(std::size_t site, std::size_t index) {
  const Group& group = *program_.sites[site].group;
  program_.sites[site].write_form(index, form_);
  rows_.append(form_, group.log_values[index], group.inequalities.rows().magnitudes[index]);
  row_ids_.push_back({site, index});
  waiting_[first_waiting_[site] + index] = HUGE_VAL;
}

// Only the worst of a site: the others are much like it.
void Simplex::find_statistics(std::size_t site) {
  const std::vector<int>& columns = program_.sites[site].columns;
  const auto unmoved = [&](int column) { return point_[column] == searched_point_[column]; };
  if (site_is_clean_[site] != 0 && std::ranges::all_of(columns, unmoved)) return;
  const InequalityRows& rows = program_.sites[site].group->inequalities.rows();
  const std::size_t size = rows.statistics.size();
  const double* waiting = waiting_.data() + first_waiting_[site];
  if (excesses_.size() < size) excesses_.resize(size);
  double* __restrict excesses = excesses_.data();
  for (std::size_t i = 0; i < size; ++i) excesses[i] = -waiting[i];
  for (std::size_t set = 0; set < columns.size(); ++set) {
    const double* __restrict scaled = rows.scaled_by_set.data() + set * size;
    const double entropy = point_[columns[set]];
    for (std::size_t i = 0; i < size; ++i) excesses[i] += scaled[i] * entropy;
  }
  std::size_t worst = size;
  double worst_excess = kRowTolerance;
  for (std::size_t i = 0; i < size; ++i) {
    if (excesses[i] > worst_excess) [[unlikely]] {
      worst_excess = excesses[i];
      worst = i;
    }
  }
  for (std::size_t i = 0; every_row_ && i < size; ++i) {
    if (i != worst && std::isfinite(waiting[i])) append_statistic(site, i);
  }
  site_is_clean_[site] = static_cast<char>(worst == size);
  if (worst < size) append_statistic(site, worst);
}

void Simplex::find_shannon_rows() {
  const std::vector<ShannonRow>& rows = program_.model.rows;
  const bool first_round = rows_.size() == 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (shannon_present_[i] != 0) continue;
    double excess = 0;
    for (const auto [column, value] : rows[i].form) excess += value * point_[column];
    const bool monotone = rows[i].information.a == rows[i].information.b;
    if (excess <= kRowTolerance && !every_row_ && !(first_round && monotone)) continue;
    shannon_present_[i] = 1;
    rows_.append(rows[i].form, 0);
    row_ids_.push_back({RowId::kShannon, i});
  }
}

void Simplex::find_trees() {
  const std::size_t known = program_.trees.size();
  tree_finder_->find(point_, kRowTolerance, program_.trees);
  for (std::size_t i = known; i < program_.trees.size(); ++i) {
    rows_.append(program_.trees[i].form, 0);
    row_ids_.push_back({RowId::kTree, i});
  }
}

bool Simplex::find_rows() {
  const std::size_t known = rows_.size();
  find_shannon_rows();
  for (std::size_t site = 0; site < program_.sites.size(); ++site) find_statistics(site);
  searched_point_ = point_;
  if (tree_finder_) find_trees();
  return rows_.size() > known;
}

bool Simplex::optimise() {
  constexpr double kNoise = 1e-13;
  constexpr double kLargestGap = 1e-8;
  proof_ = {{}, HUGE_VAL};
  do {
    if (!engine_->optimise(rows_, point_)) return false;
  } while (find_rows());
  const std::vector<double> weights = engine_->weights(rows_);
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const auto [site, index] = row_ids_[i];
    if (weights[i] < kNoise) continue;
    const double divisor = site < program_.sites.size()
                               ? program_.sites[site].group->inequalities.rows().magnitudes[index]
                               : 1;
    proof_.rows.push_back({row_ids_[i], weights[i] / divisor});
  }
  proof_.log_bound = proven_bound(program_, proof_.rows);
  const double optimum = point_[program_.model.objective];
  return std::abs(proof_.log_bound - optimum) <= kLargestGap * (1 + optimum);
}

const Proof& Simplex::solve() {
  if (find_rows() && !optimise()) {
    engine_ = make_clp_engine(program_.model.columns.size(), program_.model.objective);
    optimise();
  }
  if (std::isfinite(proof_.log_bound)) return proof_;
  if (rows_.size() == 0 || point_[program_.model.objective] > kColumnLimit / 2) {
    throw BoundError("the statistics do not bound the query: add one such as the table's size");
  }
  throw BoundError("the LP solver's answer did not pass the check of its dual");
}

}  // namespace hombound
