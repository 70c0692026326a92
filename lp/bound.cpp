// Chooses a formulation for the statistics at hand, and keeps the best proof so far.
#include "hombound/bound.hpp"

#include <cfloat>
#include <cmath>
#include <mutex>
#include <optional>

#include "lp/program/export.hpp"
#include "lp/program/simplex.hpp"

namespace hombound {

long double Bound::value() const { return std::exp(log_value * 1.0L) * (1 + 4 * LDBL_EPSILON); }

struct PreparedQuery::Models {
  Models(Query source, LpMode mode)
      : query(std::move(source)), plain(mode == LpMode::kPlain), triangles(has_triangle(query)) {
    if (plain) require_shannon();
    edges = plain ? shannon_model(query, {}) : edge_model(query, automorphism_generators(query));
  }

  void require_shannon() const {
    if (query.variables().size() > kMaxVariablesWithTriangles) {
      throw std::length_error(
          "the pattern is too large: the limit is 10 variables for the full Shannon LP, which "
          "statistics of triangles need");
    }
  }

  [[nodiscard]] const Model& for_triangles() const {
    if (plain || !triangles) return edges;
    require_shannon();
    std::call_once(shannon_built_, [&] { shannon_ = shannon_model(query, edges.generators); });
    return shannon_;
  }

  Query query;
  bool plain;
  bool triangles;
  Model edges;

 private:
  mutable std::once_flag shannon_built_;
  mutable Model shannon_;
};

PreparedQuery::PreparedQuery(Query query, LpMode mode)
    : models_(std::make_shared<const Models>(std::move(query), mode)) {}

const Query& PreparedQuery::query() const { return models_->query; }

void PreparedQuery::require_triangle_support() const {
  if (models_->triangles) models_->require_shannon();
}

Bound PreparedQuery::bound(std::span<const std::vector<Statistic>> statistics) const {
  if (statistics.size() != query().tables().size()) {
    throw std::invalid_argument("each of the query's tables needs one list of statistics");
  }
  BoundSolver solver(*this);
  for (std::size_t table = 0; table < statistics.size(); ++table) {
    solver.add(table, statistics[table]);
  }
  return solver.solve();
}

class BoundSolver::State {
 public:
  explicit State(std::shared_ptr<const PreparedQuery::Models> prepared)
      : models(std::move(prepared)),
        model(&models->edges),
        statistics(models->query.tables().size()) {}

  void add(std::size_t table, const Statistic& statistic) {
    StatisticRow row(statistic);
    if (row.triangle && !models->query.undirected()) {
      throw std::invalid_argument("statistics of triangles apply to undirected patterns only");
    }
    if (row.triangle && !models->triangles) return;
    if (row.triangle) model = &models->for_triangles();
    statistics.at(table).push_back(std::move(row));
    if (!std::isinf(statistic.log_value)) return;
    for (std::size_t site = 0; site < model->sites.size(); ++site) {
      if (model->sites[site].table == table &&
          statistics[table].back().applies_to(model->sites[site])) {
        best = {model, {{{site, statistics[table].size() - 1}, 1}}, -HUGE_VAL};
      }
    }
  }

  void solve() {
    if (std::isinf(best.log_bound)) return;
    if (!simplex || &simplex->model() != model) simplex.emplace(*model, models->plain);
    const Proof& proof = simplex->solve(statistics);
    if (best.model == nullptr || proof.log_bound < best.log_bound) best = proof;
  }

  std::shared_ptr<const PreparedQuery::Models> models;
  const Model* model;
  StatisticRows statistics;
  std::optional<Simplex> simplex;
  Proof best;
};

BoundSolver::BoundSolver(PreparedQuery query)
    : state_(std::make_unique<State>(std::move(query.models_))) {}
BoundSolver::BoundSolver(BoundSolver&&) noexcept = default;
BoundSolver& BoundSolver::operator=(BoundSolver&&) noexcept = default;
BoundSolver::~BoundSolver() = default;

void BoundSolver::add(std::size_t table, std::span<const Statistic> statistics) {
  for (const Statistic& statistic : statistics) state_->add(table, statistic);
}

Bound BoundSolver::solve() {
  state_->solve();
  return {state_->best.log_bound};
}

Certificate BoundSolver::certificate() const {
  if (state_->best.model == nullptr) throw std::logic_error("nothing has been solved yet");
  return spell_out(state_->best, state_->statistics);
}

std::vector<AtomEntropies> BoundSolver::optimum() const {
  std::vector<AtomEntropies> atoms;
  const std::optional<Simplex>& simplex = state_->simplex;
  if (!simplex || std::isinf(state_->best.log_bound)) return atoms;
  for (const Site& site : simplex->model().sites) {
    if (site.triangle()) continue;
    const std::array<double, 8> h = simplex->entropies(site);
    atoms.push_back({site.table, h[3] - h[1], h[3] - h[2], h[1] + h[2] - h[3]});
  }
  return atoms;
}

void BoundSolver::write_lp(std::ostream& out) const {
  const Query& query = state_->models->query;
  const bool shannon = state_->model->name == "shannon";
  write_cplex(out, query, shannon ? shannon_model(query, {}) : edge_model(query, {}),
              state_->statistics);
}

}  // namespace hombound
