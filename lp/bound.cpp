// Chooses a model for the statistics at hand, and keeps the best proof so far.
#include "hombound/bound.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <deque>
#include <list>
#include <map>
#include <mutex>

#include "lp/program/export.hpp"

namespace hombound {
namespace {

// A certificate lists every image of each tree, and a larger group could have millions.
constexpr std::size_t kMaxVariablesForSymmetricTrees = 5;

}  // namespace

struct Formulation {
  Reach reach = Reach::kEdges;
  bool symmetric = true;

  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the implicit "< 0" for a pointer
  auto operator<=>(const Formulation&) const = default;
};

long double Bound::value() const { return std::exp(log_value * 1.0L) * (1 + 4 * LDBL_EPSILON); }

// Each part is worked out when a solver first needs it.
struct PreparedQuery::Models {
  Models(Query source, LpMode mode) : query(std::move(source)), plain(mode == LpMode::kPlain) {}

  const Model& model(Formulation formulation) const {
    const std::lock_guard lock(mutex_);
    return models_.try_emplace(formulation, query, formulation.reach, generators(formulation))
        .first->second;
  }

  const std::vector<Orbit>& orbits(Formulation formulation, bool of_triangles) const {
    const std::lock_guard lock(mutex_);
    std::optional<std::vector<Orbit>>& orbits = orbits_[formulation.symmetric][of_triangles];
    if (!orbits) {
      orbits = (of_triangles ? triangle_orbits : atom_orbits)(query, generators(formulation));
    }
    return *orbits;
  }

  Query query;
  bool plain;

 private:
  const std::vector<Permutation>& generators(Formulation formulation) const {
    std::optional<std::vector<Permutation>>& generators = generators_[formulation.symmetric];
    if (!generators) {
      generators =
          formulation.symmetric ? automorphism_generators(query) : std::vector<Permutation>();
    }
    return *generators;
  }

  mutable std::mutex mutex_;
  mutable std::map<Formulation, Model> models_;
  mutable std::array<std::optional<std::vector<Permutation>>, 2> generators_;
  mutable std::array<std::array<std::optional<std::vector<Orbit>>, 2>, 2> orbits_;
};

PreparedQuery::PreparedQuery(Query query, LpMode mode)
    : models_(std::make_shared<const Models>(std::move(query), mode)) {
  require_triangle_support();
}

const Query& PreparedQuery::query() const { return models_->query; }

void PreparedQuery::require_triangle_support() const {
  if (models_->plain && query().variables().size() > kMaxVariablesWithTriangles) {
    throw std::length_error("the query is too large: the full Shannon LP takes 10 variables");
  }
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
      : models_(std::move(prepared)), query_(models_->query) {}

  void add(Group added) {
    require_valid(added);
    const InequalityRows& rows = added.inequalities.rows();
    if (!added.variables.empty()) {
      placed_ = true;
      placed_on_triangles_ |= std::ranges::any_of(rows.sets, [&](unsigned roles) {
        return std::popcount(variables_in_roles(added.variables, roles)) > 2;
      });
    } else if (rows.on_triangles > 0) {
      if (!has_triangle(query_)) return;
      on_all_triangles_ = true;
    }
    const Group& group = groups_.emplace_back(std::move(added));
    const auto zero = std::ranges::find(group.log_values, -HUGE_VAL);
    if (zero == group.log_values.end()) return;
    const auto index = static_cast<std::size_t>(zero - group.log_values.begin());
    for_each_site(group, {.symmetric = false}, [&](std::span<const Tuple> members) {
      if (!empty_) empty_ = {group.source, group.statistic(index), members[0], 1};
    });
  }

  double solve() {
    if (empty_) return -HUGE_VAL;
    const Formulation formulation = choose();
    const Model& model = models_->model(formulation);
    if (solvers_.empty() || &solvers_.back().program().model != &model) {
      solvers_.emplace_back(model, models_->plain);
      groups_in_solver_ = 0;
    }
    Simplex& simplex = solvers_.back();
    for (; groups_in_solver_ < groups_.size(); ++groups_in_solver_) {
      add_sites(groups_[groups_in_solver_], formulation, simplex);
    }
    const Proof& proof = simplex.solve();
    if (best_program_ == nullptr || proof.log_bound < best_.log_bound) {
      best_ = proof;
      best_program_ = &simplex.program();
    }
    return best_.log_bound;
  }

  [[nodiscard]] Certificate certificate() const {
    if (empty_) return {"shannon", {*empty_}};
    if (best_program_ == nullptr) throw std::logic_error("nothing has been solved yet");
    return spell_out(*best_program_, best_);
  }

  [[nodiscard]] std::vector<AtomEntropies> optimum() const {
    std::vector<AtomEntropies> atoms;
    if (solvers_.empty() || empty_) return atoms;
    const Simplex& simplex = solvers_.back();
    std::set<std::pair<std::size_t, Tuple>> seen;
    for (const Site& site : simplex.program().sites) {
      const Tuple& ends = site.members[0];
      if (ends.size() != 2 || !seen.emplace(site.group->source, ends).second) continue;
      const double first = simplex.entropy(only_variable(ends[0]));
      const double second = simplex.entropy(only_variable(ends[1]));
      const double both = simplex.entropy(only_variable(ends[0]) | only_variable(ends[1]));
      atoms.push_back({site.group->source, both - first, both - second, first + second - both});
    }
    return atoms;
  }

  void write_lp(std::ostream& out) const {
    if (empty_) {
      throw BoundError("a statistic is 0, so the join is empty and there is no LP to write");
    }
    const Formulation formulation = {choose().reach, false};
    const Model& model = models_->model(formulation);
    // Another search for trees of triangles could end at another optimum.
    if (!solvers_.empty() && &solvers_.back().program().model == &model &&
        groups_in_solver_ == groups_.size()) {
      return write_cplex(out, query_, solvers_.back().program());
    }
    Simplex simplex(model, false);
    for (const Group& group : groups_) add_sites(group, formulation, simplex);
    try {
      if (model.reach != Reach::kAllSets) simplex.solve();
    } catch (const BoundError&) {
      // An LP that bounds nothing can still be written, with the trees found on the way.
    }
    write_cplex(out, query_, simplex.program());
  }

 private:
  void require_valid(const Group& group) const {
    const InequalityRows& rows = group.inequalities.rows();
    if (group.log_values.size() != rows.statistics.size()) {
      throw std::invalid_argument("each inequality needs one value");
    }
    for (std::size_t i = 0; i < rows.statistics.size(); ++i) {
      if (group.log_values[i] >= 0 || group.log_values[i] == -HUGE_VAL) continue;
      throw std::invalid_argument("the logarithm of " + rows.statistics[i].name +
                                  " is out of range");
    }
    if (group.variables.size() > EntropyTerm::kMaxRoles ||
        std::ranges::any_of(group.variables,
                            [&](unsigned x) { return x >= query_.variables().size(); })) {
      throw std::invalid_argument("a statistic is placed on a variable that the query lacks");
    }
    if (!group.variables.empty()) return;
    if (group.source >= query_.tables().size()) throw std::out_of_range("no such table");
    if (std::ranges::any_of(rows.sets, [](unsigned roles) { return roles > 7; })) {
      throw std::invalid_argument("a term of a table's statistic is out of range");
    }
    if (rows.on_triangles == 0) return;
    if (!query_.undirected()) {
      throw std::invalid_argument("statistics of triangles apply to undirected patterns only");
    }
    if (rows.on_triangles != rows.statistics.size()) {
      throw std::invalid_argument("statistics of triangles need a list of their own");
    }
  }

  [[nodiscard]] Formulation choose() const {
    const std::size_t size = query_.variables().size();
    if (models_->plain) return {Reach::kAllSets, false};
    if (on_all_triangles_ && size <= kMaxVariablesWithTriangles) return {Reach::kAllSets, !placed_};
    if (on_all_triangles_ || placed_on_triangles_) return {Reach::kTriangles, false};
    return {Reach::kEdges, !placed_ && size <= kMaxVariablesForSymmetricTrees};
  }

  template <class Visit>
  void for_each_site(const Group& group, Formulation formulation, Visit visit) const {
    if (!group.variables.empty()) return visit({&group.variables, 1});
    const bool of_triangles = group.inequalities.rows().on_triangles > 0;
    for (const Orbit& orbit : models_->orbits(formulation, of_triangles)) {
      if (orbit.table == group.source) visit(orbit.members);
    }
  }

  void add_sites(const Group& group, Formulation formulation, Simplex& simplex) const {
    for_each_site(group, formulation,
                  [&](std::span<const Tuple> members) { simplex.add(group, members); });
  }

  std::shared_ptr<const PreparedQuery::Models> models_;
  const Query& query_;
  std::deque<Group> groups_;
  bool placed_ = false;
  bool placed_on_triangles_ = false;
  bool on_all_triangles_ = false;
  std::optional<Certificate::Use> empty_;  // a statistic that is 0

  std::list<Simplex> solvers_;  // an earlier one may hold the best proof
  std::size_t groups_in_solver_ = 0;
  const Program* best_program_ = nullptr;
  Proof best_{};
};

BoundSolver::BoundSolver(PreparedQuery query)
    : state_(std::make_unique<State>(std::move(query.models_))) {}
BoundSolver::BoundSolver(BoundSolver&&) noexcept = default;
BoundSolver& BoundSolver::operator=(BoundSolver&&) noexcept = default;
BoundSolver::~BoundSolver() = default;

void BoundSolver::add(std::size_t table, std::span<const Statistic> statistics) {
  for (const bool on_triangles : {false, true}) {
    std::vector<Statistic> alike;
    std::vector<double> log_values;
    for (const Statistic& statistic : statistics) {
      if (statistic.on_triangles() != on_triangles) continue;
      if (statistic.log_value == HUGE_VAL) {
        throw std::invalid_argument("the logarithm of " + statistic.name + " is out of range");
      }
      log_values.push_back(alike.emplace_back(statistic).log_value);
    }
    if (!alike.empty()) add(table, Inequalities(std::move(alike)), log_values);
  }
}

void BoundSolver::add(std::size_t table, const Inequalities& inequalities,
                      std::span<const double> log_values) {
  state_->add({table, inequalities, {log_values.begin(), log_values.end()}, {}});
}

void BoundSolver::place(std::size_t source, std::span<const unsigned> variables,
                        const Inequalities& inequalities, std::span<const double> log_values) {
  if (variables.empty()) throw std::invalid_argument("a place needs a variable");
  state_->add({source,
               inequalities,
               {log_values.begin(), log_values.end()},
               {variables.begin(), variables.end()}});
}

Bound BoundSolver::solve() { return {state_->solve()}; }

Certificate BoundSolver::certificate() const { return state_->certificate(); }

std::vector<AtomEntropies> BoundSolver::optimum() const { return state_->optimum(); }

void BoundSolver::write_lp(std::ostream& out) const { state_->write_lp(out); }

}  // namespace hombound
