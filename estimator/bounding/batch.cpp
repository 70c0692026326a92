// A method goes on from the LPs of the method before it if it extends that one, and it is never
// above a method that it extends.
#include "estimator/bounding/batch.hpp"

#include <algorithm>
#include <chrono>

#include "estimator/bounding/adaptive.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

constexpr int kMostAdaptiveRounds = 500;
// Adaptive searches run in step, to share passes over the data. This limits the LPs in memory.
constexpr std::size_t kQueriesInStep = 256;

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// By content as well as by name, since a caller may redefine a built-in method.
bool extends(const Method& method, const Method& other) {
  return std::ranges::count(method.ancestors, other.name) > 0 &&
         other.adaptive.size() <= method.adaptive.size() &&
         std::ranges::mismatch(other.statistics, method.statistics).in1 == other.statistics.end();
}

struct Stage {
  const Method* method;
  Plan whole;
  std::optional<Plan> added;  // to the stage before, if it goes on from that
  std::vector<std::size_t> ancestors;
};

std::vector<Stage> stages_of(const SynopsisContents& contents, std::span<const Method> methods) {
  std::vector<Stage> stages;
  for (const Method& method : methods) {
    Stage stage = {&method, plan_of(contents, method.statistics)};
    for (std::size_t other = 0; other < stages.size(); ++other) {
      if (!extends(method, methods[other])) continue;
      stage.ancestors.push_back(other);
      if (other + 1 != stages.size()) continue;
      stage.added =
          plan_of(contents, std::span(method.statistics).subspan(methods[other].statistics.size()));
    }
    stages.push_back(std::move(stage));
  }
  return stages;
}

// One query on its way through the stages.
class Job {
 public:
  Job(const ResolvedQuery& query, std::span<const Stage> stages, const EstimateOptions& options,
      std::vector<Estimate>& estimates)
      : query_(query), stages_(stages), options_(options), estimates_(estimates) {}

  [[nodiscard]] bool done() const { return stage_ == stages_.size(); }
  [[nodiscard]] const std::vector<Probe>& wanted() const { return wanted_; }

  // Goes on until it is done, or wants statistics that the store must compute first.
  void advance(const ProbeStore* store) {
    for (; !done(); ++stage_, round_ = 0) {
      Estimate& estimate = estimates_[stage_];
      const Clock::time_point start = Clock::now();
      const double earlier = estimate.seconds;
      try {
        if (round_ == 0) begin_stage();
        if (!search(store)) estimate = solver_->estimate(stages_[stage_].whole, options_);
      } catch (const BoundError& error) {
        estimate.error = error.what();
        wanted_.clear();
        solver_.reset();
      }
      if (wanted_.empty()) take_lower_ancestor();
      estimate.seconds = earlier + seconds_since(start);
      if (!wanted_.empty()) return;
    }
    solver_.reset();
  }

 private:
  void begin_stage() {
    const Stage& stage = stages_[stage_];
    const bool goes_on = stage.added && solver_;
    if (!goes_on) solver_ = std::make_unique<QuerySolver>(query_);
    solver_->add(goes_on ? *stage.added : stage.whole);
    searches_.clear();
    for (const AdaptiveSpec& spec : stage.method->adaptive) {
      std::ranges::move(AdaptiveSearch::start(spec, query_, *solver_),
                        std::back_inserter(searches_));
    }
  }

  // One round of the adaptive searches. False once they want nothing more.
  bool search(const ProbeStore* store) {
    wanted_.clear();
    if (searches_.empty()) return false;
    for (AdaptiveSearch& search : searches_) search.learn(*store, *solver_);
    // The searches' first statistics may be the method's only ones.
    if (round_ > 0) solver_->solve();
    if (++round_ == kMostAdaptiveRounds) return false;
    const std::vector<AtomEntropies> optimum = solver_->optimum();
    for (AdaptiveSearch& search : searches_) {
      std::ranges::move(search.propose(optimum), std::back_inserter(wanted_));
    }
    return !wanted_.empty();
  }

  void take_lower_ancestor() {
    for (const std::size_t other : stages_[stage_].ancestors) {
      if (estimates_[other].bound.log_value < estimates_[stage_].bound.log_value) {
        estimates_[stage_] = estimates_[other];
      }
    }
  }

  const ResolvedQuery& query_;
  std::span<const Stage> stages_;
  const EstimateOptions& options_;
  std::vector<Estimate>& estimates_;
  std::size_t stage_ = 0;
  int round_ = 0;
  std::unique_ptr<QuerySolver> solver_;
  std::vector<AdaptiveSearch> searches_;
  std::vector<Probe> wanted_;
};

}  // namespace

Batch::Batch(const Schema& schema, std::span<const PreparedQuery> given, std::size_t methods) {
  estimates.by_query.assign(given.size(), std::vector<Estimate>(methods));
  estimates.unknown_labels.resize(given.size());
  for (std::size_t i = 0; i < given.size(); ++i) {
    try {
      queries.push_back(schema.resolve(given[i]));
    } catch (const std::invalid_argument& error) {
      for (Estimate& estimate : estimates.by_query[i]) estimate.error = error.what();
      continue;
    }
    positions.push_back(i);
    std::vector<std::string>& unknown = estimates.unknown_labels[i];
    for (const unsigned variable : queries.back().unmatched) {
      const std::string& label = given[i].query().labels()[variable];
      if (std::ranges::count(unknown, label) == 0) unknown.push_back(label);
    }
  }
}

Estimates bound_batch(Batch batch, const SynopsisContents& contents,
                      std::span<const Method> methods, const EstimateOptions& options,
                      const Source* source) {
  const Clock::time_point start = Clock::now();
  Estimates& estimates = batch.estimates;
  const std::vector<Stage> stages = stages_of(contents, methods);
  std::optional<ProbeStore> store;
  if (source != nullptr) store.emplace(*source);
  const bool adaptive =
      std::ranges::any_of(methods, [](const Method& method) { return !method.adaptive.empty(); });
  const std::size_t step = adaptive ? kQueriesInStep : batch.queries.size();
  Progress* const progress = options.execution.progress;
  if (progress != nullptr) progress->total += batch.queries.size();
  double probe_seconds = 0;
  for (std::size_t first = 0; first < batch.queries.size(); first += step) {
    std::vector<Job> jobs;
    for (std::size_t i = first; i < std::min(first + step, batch.queries.size()); ++i) {
      jobs.emplace_back(batch.queries[i], stages, options, estimates.by_query[batch.positions[i]]);
    }
    while (true) {
      parallel_tasks(jobs.size(), [&](std::size_t i, std::size_t /*worker*/) {
        if (jobs[i].done()) return;
        jobs[i].advance(store ? &*store : nullptr);
        if (jobs[i].done() && progress != nullptr) ++progress->done;
      });
      std::vector<Probe> wanted;
      for (const Job& job : jobs) std::ranges::copy(job.wanted(), std::back_inserter(wanted));
      if (wanted.empty()) break;
      const Clock::time_point probing = Clock::now();
      store->compute(wanted);
      probe_seconds += seconds_since(probing);
    }
  }
  estimates.statistics = contents.statistic_count() + (store ? store->size() : 0);
  estimates.statistics_seconds += probe_seconds;
  estimates.lp_seconds = seconds_since(start) - probe_seconds;
  return std::move(estimates);
}

Estimates bound_all(const Data& data, std::span<const PreparedQuery> queries,
                    std::span<const Method> methods, const EstimateOptions& options) {
  const Clock::time_point start = Clock::now();
  const Source source(data, options.execution);
  Batch batch(source.schema(), queries, methods.size());
  const SynopsisContents contents = measure_methods(source, methods, batch.queries);
  batch.estimates.statistics_seconds = seconds_since(start);
  return bound_batch(std::move(batch), contents, methods, options, &source);
}

}  // namespace hombound
