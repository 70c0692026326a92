#include "hombound/synopsis.hpp"

#include <algorithm>

#include "estimator/bounding/batch.hpp"
#include "estimator/bounding/query_solver.hpp"
#include "estimator/synopsis/format.hpp"

namespace hombound {

struct Synopsis::State {
  explicit State(SynopsisContents source) : contents(std::move(source)) {}

  // A limit on the size may have left out some statistics of a method that it was analysed by.
  [[nodiscard]] bool holds(const Method& method) const {
    if (!method.adaptive.empty()) return false;
    const auto descends = [&](const Method& own) {
      return own.name == method.name || std::ranges::count(own.ancestors, method.name) > 0;
    };
    if (std::ranges::any_of(contents.methods, descends)) return true;
    std::size_t lacking = 0;
    plan_of(contents, method.statistics, &lacking);
    return lacking == 0;
  }

  [[noreturn]] void refuse(std::string_view method) const {
    std::string names;
    for (const Method& own : contents.methods) names += (names.empty() ? "" : ", ") + own.name;
    throw SynopsisError("the synopsis lacks the method " + std::string(method) +
                        ": it was analysed by " + names);
  }

  [[nodiscard]] const Method& method(std::string_view name) const {
    if (name.empty()) return contents.methods.back();
    const auto own = std::ranges::find(contents.methods, name, &Method::name);
    if (own != contents.methods.end()) return *own;
    const auto built_in = std::ranges::find(Method::built_in(), name, &Method::name);
    if (built_in == Method::built_in().end() || !holds(*built_in)) refuse(name);
    return *built_in;
  }

  [[nodiscard]] const Plan& plan(std::string_view name) const {
    const std::lock_guard lock(mutex_);
    if (const auto found = plans_.find(name); found != plans_.end()) return found->second;
    return plans_.emplace(name, plan_of(contents, method(name).statistics)).first->second;
  }

  const SynopsisContents contents;

 private:
  mutable std::mutex mutex_;
  mutable std::map<std::string, Plan, std::less<>> plans_;
};

Synopsis::Synopsis(SynopsisContents contents)
    : state_(std::make_shared<const State>(std::move(contents))) {}

Synopsis Synopsis::analyse(const Data& data, std::string_view method) {
  return analyse(data, {&Method::named(method), 1});
}

Synopsis Synopsis::analyse(const Data& data, std::span<const Method> methods,
                           const Execution& execution) {
  if (methods.empty() || methods.size() > kMaxSynopsisMethods) {
    throw std::invalid_argument("a synopsis takes from 1 to 256 methods");
  }
  for (const Method& method : methods) {
    if (method.adaptive.empty()) continue;
    throw std::invalid_argument("the method " + method.name +
                                " searches the data for each query's statistics, so a synopsis "
                                "cannot hold it; norm is the nearest that it can");
  }
  return Synopsis(measure_methods(Source(data, execution), methods, std::nullopt));
}

Synopsis Synopsis::from_bytes(std::string_view bytes) { return Synopsis(decode_synopsis(bytes)); }

std::string Synopsis::to_bytes(std::size_t max_size) const {
  return encode_within(state_->contents, max_size);
}

DataKind Synopsis::kind() const { return state_->contents.schema.kind(); }

const std::vector<std::string>& Synopsis::names() const { return state_->contents.schema.names(); }

std::size_t Synopsis::statistic_count() const { return state_->contents.statistic_count(); }

const std::vector<Method>& Synopsis::methods() const { return state_->contents.methods; }

const Method& Synopsis::method(std::string_view name) const { return state_->method(name); }

std::vector<Statistic> Synopsis::statistics(const std::string& table,
                                            std::string_view method) const {
  const Side first = first_side_of_table(state_->contents.schema.table(table));
  std::vector<Statistic> statistics;
  std::vector<double> log_values;
  for (const Part& part : state_->plan(method)) {
    const Section& section = *part.section;
    if (!section.family->of_one_relation() || !part.read({first, first + 1}, log_values)) continue;
    for (std::size_t i = 0; i < log_values.size(); ++i) {
      if (log_values[i] == HUGE_VAL) continue;
      statistics.push_back(
          section.family->statistic_at(section.points[part.columns[i]], log_values[i]));
    }
  }
  return statistics;
}

Bound Synopsis::bound(const Query& query, std::string_view method) const {
  return bound(PreparedQuery(query), method);
}

Bound Synopsis::bound(const PreparedQuery& query, std::string_view method) const {
  const Plan& plan = state_->plan(method);
  const ResolvedQuery resolved = state_->contents.schema.resolve(query);
  QuerySolver solver(resolved);
  solver.add(plan);
  return solver.estimate(plan, {}).bound;
}

Estimates Synopsis::bound_all(std::span<const PreparedQuery> queries,
                              std::span<const Method> methods,
                              const EstimateOptions& options) const {
  for (const Method& method : methods) {
    if (!state_->holds(method)) state_->refuse(method.name);
  }
  return bound_batch(Batch(state_->contents.schema, queries, methods.size()), state_->contents,
                     methods, options, nullptr);
}

}  // namespace hombound
