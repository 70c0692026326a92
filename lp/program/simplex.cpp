#include "lp/program/simplex.hpp"

#include <ClpSimplex.hpp>
#include <algorithm>
#include <cmath>
#include <utility>

#include "hombound/bound.hpp"

namespace hombound {
namespace {

// Above the logarithm of any join. With every column boxed, the dual simplex can start anywhere.
constexpr double kColumnLimit = 1e4;
constexpr double kTolerance = 1e-9;
// Fewer Shannon rows than this cost less than the rounds that would find the needed ones.
const std::size_t kEagerShannonRows = getenv("EAGER") ? atoi(getenv("EAGER")) : 300;
const std::size_t kRowsPerSite = getenv("RPS") ? atoi(getenv("RPS")) : 2;

}  // namespace

Simplex::Simplex(const Model& model, bool every_row)
    : program_{model},
      every_row_(every_row),
      clp_(std::make_unique<ClpSimplex>()),
      shannon_present_(model.rows.size()),
      proof_{{}, HUGE_VAL} {
  if (model.reach != Reach::kAllSets) tree_finder_.emplace(model);
  const std::size_t columns = model.columns.size();
  std::vector<double> costs(columns);
  costs[model.objective] = -1;
  const std::vector<double> limits(columns, kColumnLimit);
  const std::vector<CoinBigIndex> starts(columns + 1);
  clp_->setLogLevel(0);
  clp_->scaling(0);
  clp_->setPrimalTolerance(kTolerance);
  clp_->setDualTolerance(kTolerance);
  clp_->loadProblem(static_cast<int>(columns), 0, starts.data(), nullptr, nullptr, nullptr,
                    limits.data(), costs.data(), nullptr, nullptr);
}

Simplex::~Simplex() = default;

void Simplex::add(const Group& group, std::span<const Tuple> members) {
  program_.sites.emplace_back(program_.model, group, members);
  waiting_.push_back(group.log_values);
}

double Simplex::entropy(VariableSet set) const {
  return point_.empty() ? 0 : point_[program_.model.column(set)];
}

void Simplex::want_statistics(std::size_t site) {
  const std::vector<int>& columns = program_.sites[site].columns;
  const InequalityRows& rows = program_.sites[site].group->inequalities.rows();
  const std::size_t first = wanted_.size();
  for (std::size_t i = 0; i < waiting_[site].size(); ++i) {
    double excess = -waiting_[site][i];
    if (std::isinf(excess) || rows.magnitudes[i] == 0) continue;
    const double* coefficients = rows.coefficients_of(i);
    for (std::size_t set = 0; set < columns.size(); ++set) {
      excess += coefficients[set] * point_[columns[set]];
    }
    if (every_row_ || excess > kTolerance * rows.magnitudes[i]) {
      wanted_.push_back({excess / rows.magnitudes[i], {site, i}});
    }
  }
  if (every_row_ || wanted_.size() - first <= kRowsPerSite) return;
  const auto begin = wanted_.begin() + static_cast<std::ptrdiff_t>(first);
  std::ranges::partial_sort(begin, begin + kRowsPerSite, wanted_.end(), std::greater(),
                            &Violation::amount);
  wanted_.resize(first + kRowsPerSite);
}

void Simplex::want_shannon_rows() {
  const std::vector<ShannonRow>& rows = program_.model.rows;
  const bool eager = every_row_ || rows.size() <= kEagerShannonRows;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (shannon_present_[i]) continue;
    double excess = 0;
    for (const auto [column, value] : rows[i].form) excess += value * point_[column];
    const bool monotone = rows[i].information.a == rows[i].information.b;
    if (eager || (rows_.empty() && monotone)) excess = HUGE_VAL;
    if (excess > kTolerance) wanted_.push_back({excess, {RowId::kShannon, i}});
  }
}

void Simplex::want_trees() {
  if (!tree_finder_) return;
  const std::size_t known = program_.trees.size();
  tree_finder_->find(point_, kTolerance, program_.trees);
  for (std::size_t i = known; i < program_.trees.size(); ++i) {
    wanted_.push_back({HUGE_VAL, {RowId::kTree, i}});
  }
}

void Simplex::want_violated_rows() {
  for (std::size_t site = 0; site < waiting_.size(); ++site) want_statistics(site);
  want_shannon_rows();
  want_trees();
}

void Simplex::want_first_rows() {
  for (const VariableSet set : program_.model.columns) {
    point_.push_back(100.0 * std::popcount(set));
  }
  point_[program_.model.objective] += 1;
  want_violated_rows();
}

void Simplex::add_wanted_rows() {
  std::vector<double> limits;
  std::vector<CoinBigIndex> starts = {0};
  std::vector<int> columns;
  std::vector<double> values;
  const auto append = [&](const LinearForm& form, double limit, double divisor) {
    for (const auto [column, value] : form) {
      columns.push_back(column);
      values.push_back(value / divisor);
    }
    starts.push_back(static_cast<CoinBigIndex>(columns.size()));
    limits.push_back(limit / divisor);
  };
  LinearForm scratch;
  for (const auto& [amount, id] : wanted_) {
    rows_.push_back(id);
    if (id.site == RowId::kShannon) shannon_present_[id.index] = true;
    if (const LinearForm* form = program_.structural_form(id)) {
      append(*form, 0, 1);
      continue;
    }
    const Site& site = program_.sites[id.site];
    site.write_form(id.index, scratch);
    append(scratch, std::exchange(waiting_[id.site][id.index], HUGE_VAL),
           site.group->inequalities.rows().magnitudes[id.index]);
  }
  clp_->addRows(static_cast<int>(wanted_.size()), nullptr, limits.data(), starts.data(),
                columns.data(), values.data());
  wanted_.clear();
}

void Simplex::optimise() {
  // initialSolve() is not safe on threads; dual() and primal() are.
  clp_->dual();
  if (!clp_->isProvenOptimal()) clp_->primal();
  if (!clp_->isProvenOptimal()) {
    throw BoundError("the LP solver stopped with status " + std::to_string(clp_->status()));
  }
  const double* solution = clp_->primalColumnSolution();
  point_.assign(solution, solution + program_.model.columns.size());
}

void Simplex::certify() {
  constexpr double kNoise = 1e-13;
  proof_.rows.clear();
  const double* duals = clp_->dualRowSolution();
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const auto [site, index] = rows_[i];
    if (-duals[i] < kNoise) continue;
    const double divisor = site < program_.sites.size()
                               ? program_.sites[site].group->inequalities.rows().magnitudes[index]
                               : 1;
    proof_.rows.push_back({rows_[i], -duals[i] / divisor});
  }
  proof_.log_bound = proven_bound(program_, proof_.rows);
}

const Proof& Simplex::solve() {
  point_.empty() ? want_first_rows() : want_violated_rows();
  const bool changes = !wanted_.empty();
  for (; !wanted_.empty(); want_violated_rows()) {
    add_wanted_rows();
    optimise();
  }
  if (changes) certify();
  if (changes && std::isinf(proof_.log_bound)) {
    clp_->allSlackBasis(true);
    optimise();
    certify();
  }
  if (std::isfinite(proof_.log_bound)) return proof_;
  if (rows_.empty() || point_[program_.model.objective] > kColumnLimit / 2) {
    throw BoundError("the statistics do not bound the query: add one such as the table's size");
  }
  throw BoundError("the LP solver's answer did not pass the check of its dual");
}

}  // namespace hombound
