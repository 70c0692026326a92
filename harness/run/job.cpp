#include "harness/run/job.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/compute/counts.hpp"

namespace hombound {
namespace {

Json describe_data(const DatasetSpec& spec, const Dataset& data) {
  Json record = {{"name", spec.name}, {"table", spec.name + ".csv"}};
  if (data.graph) {
    record["vertices"] = data.graph->vertex_count();
    record["edges"] = data.graph->edge_count();
    record["dropped_loops"] = data.graph->dropped_loops();
    record["dropped_repeats"] = data.graph->dropped_repeats();
  }
  for (const auto& [name, table] : data.tables) record["table_rows"][name] = table.size();
  record["invariant"] = data.invariant();
  record["warnings"] = data.remarks.warnings;
  return record;
}

// Each method from nothing, in turn, so that a slow spell of the machine spreads over all of them.
Json time_methods(const Dataset& data, std::span<const PreparedQuery> queries, const Config& config,
                  VectorTarget target) {
  Json costs = Json::object();
  for (std::size_t repeat = 0; repeat < config.repeats; ++repeat) {
    for (const Method& method : config.methods) {
      const Bounds bounds = bound_shapes(data, queries, {&method, 1}, target);
      Json& cost = costs[method.name];
      cost["statistics"] = bounds.statistics;
      cost["statistics_seconds"].push_back(bounds.statistics_seconds);
      cost["lp_seconds"].push_back(bounds.lp_seconds);
    }
  }
  return costs;
}

}  // namespace

std::vector<std::string> method_names(std::span<const Method> methods) {
  std::vector<std::string> names;
  for (const Method& method : methods) names.push_back(method.name);
  return names;
}

Results results_of(const Json& record) {
  Results results;
  for (const Json& row : record.at("rows")) {
    ResultRow& result = results.emplace_back(ResultRow{row.at("shape"), row.at("true"), {}});
    // JSON has no infinity, so the logarithm of 0 is null.
    for (const Json& log : row.at("ln_bounds"))
      result.bounds.push_back(log.is_number() ? bound_value(log) : 0);
  }
  return results;
}

std::string timing_context(const Json& machine) {
  return fmt::format("{}, {}, {} threads", machine.at("cpu").get<std::string>(),
                     machine.at("vector_target").get<std::string>(),
                     machine.at("threads").get<int>());
}

Json describe_method(const Method& method) {
  Json statistics = Json::array();
  for (const StatisticSpec& statistic : method.statistics) statistics.push_back(statistic.text());
  double tolerance = 0;
  for (const AdaptiveSpec& adaptive : method.adaptive) {
    statistics.push_back(adaptive.text());
    tolerance = std::max(tolerance, adaptive.tolerance);
  }
  return {{"name", method.name},
          {"extends", method.ancestors.empty() ? Json() : Json(method.ancestors[0])},
          {"linear_time", !method.uses_triangles()},
          {"tolerance", method.adaptive.empty() ? Json() : Json(tolerance)},
          {"statistics", statistics}};
}

DatasetJobs::DatasetJobs(const Config& config, const RunFolder& folder, VectorTarget target,
                         Style style)
    : config_(config),
      folder_(folder),
      target_(target),
      style_(style),
      patterns_(prepare(config.patterns)),
      machine_(timing_context(describe_machine(target))) {
  for (const Method& method : config.methods)
    methods_digest_ += digest(dump(describe_method(method)));
}

std::string DatasetJobs::work_digest(const DatasetSpec& spec) const {
  std::string work = fmt::format("{} {} {} {} {}", kVersion, kCommit, methods_digest_,
                                 config_.repeats, config_.repeats > 0 ? machine_ : "");
  for (const Shape& shape : config_.shapes_of(spec)) work += " " + shape.key();
  return digest(work);
}

Json DatasetJobs::state_for(const DatasetSpec& spec, const Dataset& data) const {
  Json state = folder_.load_state(spec.name);
  const std::string fingerprint = data.fingerprint();
  if (state.value("fingerprint", "") == fingerprint) return state;
  return {{"fingerprint", fingerprint}, {"table_digest", state.value("table_digest", "")},
          {"counts", Json::object()},   {"timed_out", Json::object()},
          {"count_seconds", 0.0},       {"counted_on", machine_},
          {"counting_ranks", 1}};
}

std::vector<Shape> DatasetJobs::uncounted(const DatasetSpec& spec, const Json& state) const {
  std::vector<Shape> shapes;
  for (const Shape& shape : config_.shapes_of(spec)) {
    const bool hopeless =
        config_.time_limit && state.at("timed_out").value(shape.key(), 0.0) >= *config_.time_limit;
    if (!state.at("counts").contains(shape.key()) && !hopeless) shapes.push_back(shape);
  }
  return shapes;
}

void DatasetJobs::count(const Dataset& data, std::span<const Shape> shapes, Json& state,
                        Cluster* cluster) const {
  const Stopwatch watch;
  const Counts counts = count_shapes(data, shapes, target_, config_.time_limit, cluster);
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    if (counts[i].empty()) {
      state["timed_out"][shapes[i].key()] = config_.time_limit.value_or(0);
    } else {
      state["counts"][shapes[i].key()] = counts[i];
    }
  }
  state["count_seconds"] = state["count_seconds"].get<double>() + watch.seconds();
  state["counting_ranks"] = cluster != nullptr ? cluster->size() : 1;
  if (state["counted_on"] != machine_) state["counted_on"] = "several machines";
}

void DatasetJobs::count_together(const DatasetSpec& spec, Cluster& cluster) const {
  std::optional<Dataset> data;
  Json state;
  std::vector<Shape> shapes;
  std::string plan;
  try {
    state = state_for(spec, data.emplace(spec));
    shapes = uncounted(spec, state);
    for (const Shape& shape : shapes) plan += state["fingerprint"].get<std::string>() + shape.key();
  } catch (const std::exception&) {
    plan.clear();  // finish() meets the same fault and reports it
  }
  const std::vector<std::string> plans = cluster.all_gather(plan);
  if (!data || plan.empty() || std::ranges::count(plans, plan) != std::ssize(plans)) return;
  if (cluster.rank() == 0)
    note(fmt::format("{}: counting on all {} ranks", spec.name, cluster.size()));
  count(*data, shapes, state, &cluster);
  state["counted_just_now"] = true;
  if (cluster.rank() == 0) folder_.save_state(spec.name, state);
  cluster.all_gather("");
}

Json DatasetJobs::bound(const DatasetSpec& spec, const Dataset& data) const {
  const std::vector<PreparedQuery> queries = data.graph ? patterns_ : prepare(spec.queries);
  const Bounds bounds = bound_shapes(data, queries, config_.methods, target_);
  return {{"work", work_digest(spec)},
          {"logs", bounds.logs},
          {"statistics_seconds", bounds.statistics_seconds},
          {"lp_seconds", bounds.lp_seconds},
          {"machine", machine_},
          {"costs", time_methods(data, queries, config_, target_)}};
}

Json DatasetJobs::finish(const DatasetSpec& spec) const {
  const Stopwatch reading;
  const Dataset data(spec);
  const double read_seconds = reading.seconds();
  data.remarks.print();
  Json state = state_for(spec, data);
  const std::vector<Shape> missing = uncounted(spec, state);
  const bool counts_reused = missing.empty() && state.erase("counted_just_now") == 0;
  if (!missing.empty()) {
    count(data, missing, state, nullptr);
    folder_.save_state(spec.name, state);
  }
  const bool bounds_reused =
      state.contains("bounds") && state["bounds"]["work"] == work_digest(spec);
  if (!bounds_reused) state["bounds"] = bound(spec, data);
  const Json bounds = state["bounds"];

  Json record = describe_data(spec, data);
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
  record["timed_out"] = Json::array();
  const std::vector<Shape>& shapes = config_.shapes_of(spec);
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const std::string count = state["counts"].value(shapes[i].key(), "");
    if (count.empty()) record["timed_out"].push_back(shapes[i].name);
    record["rows"].push_back(
        {{"shape", shapes[i].name}, {"true", count}, {"ln_bounds", bounds["logs"][i]}});
  }
  const Results results = results_of(record);
  const std::vector<std::string> methods = method_names(config_.methods);
  require_sound(results, methods);
  const std::string table = render(result_table(results, methods, false), style_);
  state["table_digest"] = digest(table);
  folder_.save_state(spec.name, state);
  folder_.write(spec.name + ".csv", table);
  return record;
}

}  // namespace hombound
