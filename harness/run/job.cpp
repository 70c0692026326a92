#include "harness/run/job.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/compute/open.hpp"
#include "harness/run/description.hpp"

namespace hombound {
namespace {

// Each method from nothing, in turn, so that a slow spell of the machine spreads over all of them.
Json time_methods(const Workload& workload, const Config& config, VectorTarget target) {
  Json costs = Json::object();
  for (std::size_t repeat = 0; repeat < config.repeats; ++repeat) {
    for (const Method& method : config.methods) {
      const RowBounds bounds = workload.bound({&method, 1}, {target});
      Json& cost = costs[method.name];
      cost["statistics"] = bounds.statistics;
      cost["statistics_seconds"].push_back(bounds.statistics_seconds);
      cost["lp_seconds"].push_back(bounds.lp_seconds);
    }
  }
  return costs;
}

void measure_synopses(const Workload& workload, const Config& config, VectorTarget target,
                      Json& costs) {
  for (const Method& method : config.methods) {
    if (!method.adaptive.empty()) continue;  // a search needs the data
    const Stopwatch watch;
    costs[method.name]["synopsis_bytes"] = workload.analyze({&method, 1}, {}, target).size();
    costs[method.name]["analyze_seconds"] = watch.seconds();
  }
}

// JSON has no infinity, so the logarithm of 0 is null. A refusal stands as its cause.
Json stored_logs(const Workload& workload, const RowBounds& bounds) {
  Json logs = Json::array();
  for (std::size_t i = 0; i < bounds.cells.size(); ++i) {
    Json& row = logs.emplace_back(Json::array());
    for (const RowBound& cell : bounds.cells[i]) {
      row.push_back(cell.log_value
                        ? Json(*cell.log_value)
                        : Json(cell.refusal.empty() ? workload.rows[i].refusal : cell.refusal));
    }
  }
  return logs;
}

// The counts are by row.
void add_rows(Json& record, const Workload& workload, std::span<const RowCount> counts,
              const Json& logs) {
  record["timed_out"] = record["rows"] = Json::array();
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const std::string& name = workload.rows[i].name;
    const auto& [count, refusal] = counts[i];
    if (count.empty() && refusal.empty()) record["timed_out"].push_back(name);
    record["rows"].push_back({{"shape", name}, {"true", count}, {"ln_bounds", logs[i]}});
    const auto unbounded = std::ranges::find_if(logs[i], &Json::is_string);
    if (refusal.empty() && unbounded == logs[i].end()) continue;
    const std::string cause = refusal.empty() ? unbounded->get<std::string>() : refusal;
    record["refused"][name] = cause;
    note(in_quotes(name) + ": " + cause);
  }
}

}  // namespace

Results results_of(const Json& record) {
  Results results;
  for (const Json& row : record.at("rows")) {
    ResultRow& result = results.emplace_back(ResultRow{row.at("shape"), row.at("true"), {}});
    for (const Json& log : row.at("ln_bounds"))
      result.bounds.push_back(log.is_number() ? bound_value(log) : log.is_string() ? NAN : 0);
  }
  return results;
}

std::string timing_context(const Json& machine) {
  return fmt::format("{}, {}, {} threads", machine.at("cpu").get<std::string>(),
                     machine.at("vector_target").get<std::string>(),
                     machine.at("threads").get<int>());
}

DatasetJobs::DatasetJobs(const Config& config, const RunFolder& folder, VectorTarget target,
                         Style style)
    : config_(config),
      folder_(folder),
      target_(target),
      style_(style),
      machine_(timing_context(describe_machine(target))) {
  for (const Method& method : config.methods)
    methods_digest_ += digest(dump(describe_method(method)));
}

std::string DatasetJobs::work_digest(const DatasetSpec& spec, const Workload& workload) const {
  std::string work =
      fmt::format("{} {} {} {} {} {}", kVersion, kCommit, methods_digest_, config_.repeats,
                  config_.repeats > 0 ? machine_ : "", spec.has_workload());
  for (const QueryRow& row : workload.rows) work += " " + row.key + row.refusal;
  for (const std::string& join : spec.joins) work += " " + join;
  return digest(work);
}

Json DatasetJobs::state_for(const DatasetSpec& spec, const Workload& workload) const {
  Json state = folder_.load_state(spec.name);
  const std::string fingerprint = workload.fingerprint();
  if (state.value("fingerprint", "") == fingerprint) return state;
  return {{"fingerprint", fingerprint}, {"table_digest", state.value("table_digest", "")},
          {"counts", Json::object()},   {"timed_out", Json::object()},
          {"count_seconds", 0.0},       {"counted_on", machine_},
          {"counting_ranks", 1}};
}

std::vector<std::size_t> DatasetJobs::uncounted(const Workload& workload, const Json& state) const {
  std::vector<std::size_t> places = accepted_rows(workload);
  std::erase_if(places, [&](std::size_t i) {
    const std::string& key = workload.rows[i].key;
    const bool hopeless =
        config_.time_limit && state.at("timed_out").value(key, 0.0) >= *config_.time_limit;
    return hopeless || state.at("counts").contains(key);
  });
  return places;
}

std::vector<RowCount> DatasetJobs::count(const Workload& workload,
                                         std::span<const std::size_t> places, Json& state,
                                         Cluster* cluster) const {
  const Stopwatch watch;
  std::vector<RowCount> counts = workload.count(places, {target_, config_.time_limit, cluster});
  state["count_seconds"] = state["count_seconds"].get<double>() + watch.seconds();
  for (std::size_t i = 0; i < places.size(); ++i) {
    const std::string& key = workload.rows[places[i]].key;
    if (!counts[i].value.empty()) {
      state["counts"][key] = counts[i].value;
    } else if (counts[i].refusal.empty()) {
      state["timed_out"][key] = config_.time_limit.value_or(0);
    }
  }
  state["counting_ranks"] = cluster != nullptr ? cluster->size() : 1;
  if (state["counted_on"] != machine_) state["counted_on"] = "several machines";
  return counts;
}

void DatasetJobs::count_together(const DatasetSpec& spec, Cluster& cluster) const {
  std::unique_ptr<Workload> workload;
  Json state;
  std::vector<std::size_t> places;
  std::string plan;
  try {
    workload = open_workload(spec, config_.patterns);
    state = state_for(spec, *workload);
    places = uncounted(*workload, state);
    for (const std::size_t i : places)
      plan += digest(state["fingerprint"].get<std::string>() + workload->rows[i].key);
  } catch (const std::exception&) {
    plan.clear();  // finish() meets the same fault and reports it
  }
  const std::vector<std::string> plans = cluster.all_gather(plan);
  if (plan.empty() || std::ranges::count(plans, plan) != std::ssize(plans)) return;
  if (cluster.rank() == 0)
    note(fmt::format("{}: counting on all {} ranks", spec.name, cluster.size()));
  count(*workload, places, state, &cluster);
  state["counted_just_now"] = true;
  if (cluster.rank() == 0) folder_.save_state(spec.name, state);
  cluster.all_gather("");
}

Json DatasetJobs::bound(const DatasetSpec& spec, const Workload& workload) const {
  const RowBounds bounds = workload.bound(config_.methods, {target_});
  Json costs = time_methods(workload, config_, target_);
  if (config_.repeats > 0 && spec.has_workload())
    measure_synopses(workload, config_, target_, costs);
  const auto failed = [](const auto& row) { return std::ranges::any_of(row, &RowBound::failed); };
  return {{"work", work_digest(spec, workload)},
          {"logs", stored_logs(workload, bounds)},
          {"solver_failed", std::ranges::any_of(bounds.cells, failed)},
          {"statistics_seconds", bounds.statistics_seconds},
          {"lp_seconds", bounds.lp_seconds},
          {"machine", machine_},
          {"costs", costs}};
}

Json DatasetJobs::finish(const DatasetSpec& spec) const {
  const Stopwatch reading;
  const std::unique_ptr<Workload> opened = open_workload(spec, config_.patterns);
  const Workload& workload = *opened;
  const double read_seconds = reading.seconds();
  workload.remarks.print();
  Json state = state_for(spec, workload);
  std::vector<RowCount> counts;
  for (const QueryRow& row : workload.rows)
    counts.push_back({row.refusal.empty() ? state["counts"].value(row.key, "") : "", row.refusal});
  const std::vector<std::size_t> missing = uncounted(workload, state);
  const bool counts_reused = state.erase("counted_just_now") == 0 && missing.empty();
  if (!missing.empty()) {
    const std::vector<RowCount> found = count(workload, missing, state, nullptr);
    for (std::size_t i = 0; i < missing.size(); ++i) counts[missing[i]] = found[i];
    folder_.save_state(spec.name, state);
  }
  note_other_counts(workload, counts);
  const bool bounds_reused =
      state.contains("bounds") && state["bounds"]["work"] == work_digest(spec, workload);
  if (!bounds_reused) state["bounds"] = bound(spec, workload);
  const Json bounds = state["bounds"];

  Json record = {{"name", spec.name}, {"table", spec.name + ".csv"}};
  record.update(workload.describe());
  record["warnings"] = workload.remarks.warnings;
  record["fingerprint"] = state["fingerprint"];
  record["seconds"] = {{"read", read_seconds},
                       {"count", state["count_seconds"]},
                       {"statistics", bounds["statistics_seconds"]},
                       {"lp", bounds["lp_seconds"]}};
  record["timed_on"] = {
      {"read", machine_}, {"count", state["counted_on"]}, {"bounds", bounds["machine"]}};
  record["counting_ranks"] = state["counting_ranks"];
  record["reused"] = {{"counts", counts_reused}, {"bounds", bounds_reused}};
  record["costs"] = bounds["costs"];
  if (bounds["solver_failed"].get<bool>()) record["fault"] = true;
  add_rows(record, workload, counts, bounds["logs"]);
  const Results results = results_of(record);
  const std::vector<std::string> methods = method_names(config_.methods);
  require_sound(results, methods);
  if (spec.has_workload()) record.update(describe_queries(workload.rows, results, methods));
  const std::string table = render(result_table(results, methods, false), style_);
  state["table_digest"] = digest(table);
  folder_.save_state(spec.name, state);
  folder_.write(spec.name + ".csv", table);
  return record;
}

}  // namespace hombound
