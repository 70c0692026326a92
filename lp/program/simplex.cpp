#include "lp/program/simplex.hpp"

#include <ClpSimplex.hpp>
#include <algorithm>
#include <cmath>

#include "hombound/bound.hpp"

namespace hombound {
namespace {

// Above the logarithm of any join. With every column boxed, the dual simplex can start anywhere.
constexpr double kColumnLimit = 1e4;
constexpr double kTolerance = 1e-9;
constexpr std::size_t kRowsPerSite = 16;
constexpr std::size_t kEagerShannonRows = 300;

}  // namespace

Simplex::Simplex(const Model& model, bool every_row)
    : model_(model), every_row_(every_row), clp_(std::make_unique<ClpSimplex>()) {
  const std::size_t columns = model.columns.size();
  std::vector<double> costs(columns);
  for (const auto [column, value] : model.objective)
    costs[static_cast<std::size_t>(column)] = -value;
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

double Simplex::value_of(const LinearForm& form) const {
  double sum = 0;
  for (const auto [column, value] : form) sum += value * point_[static_cast<std::size_t>(column)];
  return sum;
}

std::array<double, 8> Simplex::entropies(const Site& site) const {
  std::array<double, 8> values{};
  for (std::size_t bits = 1; bits < values.size() && !point_.empty(); ++bits) {
    values[bits] = value_of(site.entropy[bits]);
  }
  return values;
}

void Simplex::keep_worst(std::vector<Violation>& violations, std::size_t most,
                         std::vector<RowId>& wanted) const {
  std::erase_if(violations, [&](const Violation& found) { return present_.contains(found.row); });
  if (!every_row_ && violations.size() > most) {
    std::ranges::stable_sort(violations, std::greater(), &Violation::amount);
    violations.resize(most);
  }
  for (const Violation& violation : violations) wanted.push_back(violation.row);
  violations.clear();
}

std::vector<RowId> Simplex::wanted_rows(const StatisticRows& statistics) const {
  const bool blind = every_row_ || point_.empty();
  std::vector<RowId> wanted;
  std::vector<Violation> violations;
  for (std::size_t s = 0; s < model_.sites.size(); ++s) {
    const Site& site = model_.sites[s];
    const std::array<double, 8> entropy = entropies(site);
    for (std::size_t i = 0; i < statistics[site.table].size(); ++i) {
      const StatisticRow& row = statistics[site.table][i];
      if (!row.applies_to(site) || row.magnitude == 0) continue;
      double excess = -row.statistic.log_value;
      for (std::size_t bits = 1; bits < 8; ++bits) excess += row.coefficients[bits] * entropy[bits];
      excess /= row.magnitude;
      if (blind || excess > kTolerance) violations.push_back({blind ? 0 : excess, {s, i}});
    }
    keep_worst(violations, kRowsPerSite, wanted);
  }
  const bool all_shannon = every_row_ || model_.rows.size() <= kEagerShannonRows;
  if (all_shannon && !point_.empty()) return wanted;
  for (std::size_t i = 0; i < model_.rows.size(); ++i) {
    const auto [a, b, given] = model_.rows[i].information;
    const double excess =
        point_.empty() ? static_cast<double>(all_shannon || a == b) : value_of(model_.rows[i].form);
    if (excess > kTolerance) violations.push_back({excess, {RowId::kShannon, i}});
  }
  keep_worst(violations, std::max(kEagerShannonRows, model_.columns.size()), wanted);
  return wanted;
}

void Simplex::add_rows(const std::vector<RowId>& rows, const StatisticRows& statistics) {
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
  for (const RowId id : rows) {
    if (id.site == RowId::kShannon) {
      append(model_.rows[id.index].form, 0, 1);
    } else {
      const Site& site = model_.sites[id.site];
      const StatisticRow& row = statistics[site.table][id.index];
      append(row.form_at(site, model_.columns.size()), row.statistic.log_value, row.magnitude);
    }
    rows_.push_back(id);
    present_.insert(id);
  }
  clp_->addRows(static_cast<int>(rows.size()), nullptr, limits.data(), starts.data(),
                columns.data(), values.data());
}

void Simplex::optimise() {
  // initialSolve() is not safe on threads; dual() and primal() are.
  clp_->dual();
  if (!clp_->isProvenOptimal()) clp_->primal();
  if (!clp_->isProvenOptimal()) {
    throw BoundError("the LP solver stopped with status " + std::to_string(clp_->status()));
  }
  const double* solution = clp_->primalColumnSolution();
  point_.assign(solution, solution + model_.columns.size());
}

void Simplex::certify(const StatisticRows& statistics) {
  constexpr double kNoise = 1e-13;
  proof_ = {&model_, {}, 0};
  const double* duals = clp_->dualRowSolution();
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const auto [site, index] = rows_[i];
    if (-duals[i] < kNoise) continue;
    const double divisor =
        site == RowId::kShannon ? 1 : statistics[model_.sites[site].table][index].magnitude;
    proof_.rows.push_back({rows_[i], -duals[i] / divisor});
  }
  proof_.log_bound = proven_bound(model_, statistics, proof_.rows);
}

const Proof& Simplex::solve(const StatisticRows& statistics) {
  bool changed = false;
  for (auto rows = wanted_rows(statistics); !rows.empty(); rows = wanted_rows(statistics)) {
    add_rows(rows, statistics);
    optimise();
    changed = true;
  }
  if (changed) certify(statistics);
  if (changed && std::isinf(proof_.log_bound)) {
    clp_->allSlackBasis(true);
    optimise();
    certify(statistics);
  }
  if (proof_.model != nullptr && std::isfinite(proof_.log_bound)) return proof_;
  if (point_.empty() || *std::ranges::max_element(point_) > kColumnLimit / 2) {
    throw BoundError("the statistics do not bound the query: add one such as the table's size");
  }
  throw BoundError("the LP solver's answer did not pass the check of its dual");
}

}  // namespace hombound
