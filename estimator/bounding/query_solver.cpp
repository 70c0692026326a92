#include "estimator/bounding/query_solver.hpp"

#include <algorithm>
#include <cfloat>

namespace hombound {
namespace {

// The logarithm of the terms' sum, rounded upward.
double log_sum_upward(std::span<const Term> terms) {
  const double largest = std::ranges::max_element(terms, {}, &Term::log_value)->log_value;
  if (std::isinf(largest)) return largest;
  long double sum = 0;
  for (const Term& term : terms) {
    sum += term.multiplicity * std::exp(static_cast<long double>(term.log_value) - largest);
  }
  // Each term and each addition errs by a few units in the last place.
  const long double error = (4 * terms.size() + 16 + std::abs(largest)) * DBL_EPSILON;
  return std::nextafter(static_cast<double>(largest + std::log(sum) + error), HUGE_VAL);
}

}  // namespace

QuerySolver::QuerySolver(const ResolvedQuery& query)
    : query_(query), solver_(query.prepared), origins_(query.prepared.query().tables().size()) {
  if (query.unmatched.empty()) return;
  const Statistic none = Statistic::named("vertices_with_label", {}, {{1, EntropyTerm::kX}}, 0);
  solver_.place(0, std::span(query.unmatched).first(1), Inequalities({none}),
                std::array{-HUGE_VAL});
}

std::size_t QuerySolver::origin_of(const Family& family, const Place& place) {
  if (place.variables.empty()) return place.table;
  origins_.push_back({&family, place.view, {place.variables.begin(), place.variables.end()}});
  return origins_.size() - 1;
}

void QuerySolver::add(std::size_t origin, const Inequalities& inequalities,
                      std::span<const double> log_values) {
  const std::vector<unsigned>& variables = origins_[origin].variables;
  if (variables.empty()) return solver_.add(origin, inequalities, log_values);
  solver_.place(origin, variables, inequalities, log_values);
}

void QuerySolver::add(const Plan& plan) {
  if (!query_.unmatched.empty()) return;
  std::vector<double> log_values;
  for (const Part& part : plan) {
    const Family& family = *part.section->family;
    family.places(query_, [&](const Place& place) {
      if (!part.read(place.view, log_values)) return false;
      add(origin_of(family, place), part.inequalities, log_values);
      return true;
    });
  }
}

std::vector<std::string> QuerySolver::view_names() const {
  std::vector<std::string> names = query_.prepared.query().tables();
  for (const Origin& origin : std::span(origins_).subspan(names.size())) {
    names.push_back(origin.family->view_name(query_.schema, origin.view));
  }
  return names;
}

Estimate QuerySolver::estimate(const Plan& method, const EstimateOptions& options) {
  Estimate estimate = {solve()};
  double& log_bound = estimate.bound.log_value;
  for (const Part& part : method) {
    if (log_bound == -HUGE_VAL) break;
    std::vector<Term> terms =
        part.section->family->split({query_, method, part, options, log_bound});
    if (terms.empty()) continue;
    const double sum = log_sum_upward(terms);
    if (sum >= log_bound) continue;
    log_bound = sum;
    estimate.terms = std::move(terms);
  }
  if (!options.explain && !options.write_lp) {
    estimate.terms.clear();
  } else if (estimate.terms.empty()) {
    estimate.terms.push_back(term_of(solver_, log_bound, view_names(), options));
  }
  return estimate;
}

}  // namespace hombound
