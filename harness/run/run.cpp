// Rank 0 claims the folder and finds the files. Graphs that would dominate the run are counted by
// all ranks together; then each rank takes the next data set, the costliest first.
#include "harness/run/run.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <numeric>

#include "harness/base/text.hpp"
#include "harness/run/job.hpp"
#include "harness/run/summary.hpp"

namespace hombound {
namespace {

// Counting grows a little faster than the edges do.
double estimated_cost(const DatasetSpec& dataset) {
  constexpr double kBytesPerEdge = 12;
  const auto edges_in = [&](const FileSpec& file) {
    std::error_code unknown;
    const auto bytes = static_cast<double>(fs::file_size(file.path, unknown));
    const std::string kind = fs::path(file.path).extension();
    const bool packed =
        kind == ".gz" || kind == ".bz2" || kind == ".xz" || kind == ".zst" || kind == ".zip";
    return unknown ? 0 : bytes * (packed ? 3 : 1) / kBytesPerEdge;
  };
  double edges = dataset.catalogue   ? static_cast<double>(dataset.catalogue->edges)
                 : dataset.generator ? listed_edges(*dataset.generator)
                 : dataset.file      ? edges_in(*dataset.file)
                                     : 0;
  for (const auto& [name, file] : dataset.tables) edges += edges_in(file);
  if (const auto& database = dataset.database) {
    edges += edges_in(*database);
    std::error_code no_folder;
    for (const fs::directory_entry& entry : fs::directory_iterator(database->path, no_folder))
      edges += edges_in({entry.path()});
  }
  return std::pow(edges, 1.25);
}

// For each data set, its files and cost, or why it cannot be run.
Json find_datasets(Config& config, const FetchOptions& options) {
  Locator locator(options);
  Json found = Json::array();
  for (DatasetSpec& dataset : config.datasets) {
    Json entry = {{"name", dataset.name}};
    try {
      locator.locate(dataset);
      entry["cost"] = estimated_cost(dataset);
      if (dataset.file) entry["member"] = dataset.file->options.member;
      for (const std::string* path : dataset.paths()) entry["paths"].push_back(*path);
    } catch (const MissingData& error) {
      entry["missing"] = error.what();
    } catch (const std::exception& error) {
      entry["error"] = describe(error);
    }
    found.push_back(entry);
  }
  return found;
}

void adopt_files(Config& config, const Json& found) {
  for (std::size_t i = 0; i < config.datasets.size(); ++i) {
    DatasetSpec& dataset = config.datasets[i];
    if (!found[i].contains("cost")) continue;
    if (found[i].contains("member")) {
      FileSpec file = dataset.file.value_or(FileSpec{});
      file.options.member = found[i]["member"];
      dataset.file = file;
    }
    std::size_t next = 0;
    for (std::string* path : dataset.paths()) *path = found[i]["paths"][next++];
  }
}

Json attempt(const DatasetJobs& jobs, const DatasetSpec& dataset) {
  try {
    return jobs.finish(dataset);
  } catch (const std::system_error&) {
    throw;  // the folder cannot be written, so the other data sets would fail too
  } catch (const std::exception& error) {
    note(dataset.name + " failed: " + describe(error));
    const bool fault = dynamic_cast<const std::logic_error*>(&error) != nullptr &&
                       dynamic_cast<const std::invalid_argument*>(&error) == nullptr;
    return {{"name", dataset.name}, {"error", describe(error)}, {"fault", fault}};
  }
}

// The records of the data sets that fell to this rank, by their place in the config.
Json work(const Config& config, const Json& found, const DatasetJobs& jobs, Cluster& cluster) {
  const auto cost = [&](std::size_t i) { return found[i].value("cost", 0.0); };
  std::vector<std::size_t> order;
  double total = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (found[i].contains("cost")) order.push_back(i);
    total += cost(i);
  }
  if (cluster.size() > 1) {
    std::ranges::stable_sort(order, std::greater(), cost);
    for (const std::size_t i : order) {
      if (cost(i) * cluster.size() <= total) break;
      jobs.count_together(config.datasets[i], cluster);
    }
  }
  Json records = Json::object();
  cluster.share_out(order.size(), [&](std::size_t ticket) {
    const Stopwatch watch;
    const DatasetSpec& dataset = config.datasets[order[ticket]];
    Json record = attempt(jobs, dataset);
    if (record.contains("rows")) {
      record["rank"] = cluster.rank();
      const char* reused = !record["reused"]["counts"].get<bool>()  ? ""
                           : record["reused"]["bounds"].get<bool>() ? ", reused counts and bounds"
                                                                    : ", reused counts";
      note(fmt::format("[{}/{}] {} done in {:.2f} s{}", ticket + 1, order.size(), dataset.name,
                       watch.seconds(), reused));
    }
    records[std::to_string(order[ticket])] = record;
  });
  return records;
}

}  // namespace

ExitStatus run_experiment(Config config, const RunOptions& options, Cluster& cluster) {
  const Stopwatch watch;
  RunFolder folder(options.out);
  Json records;
  if (cluster.rank() == 0) {
    std::vector<std::string> names;
    for (const DatasetSpec& dataset : config.datasets) names.push_back(dataset.name);
    folder.claim(names);
    records = find_datasets(config, options.fetch);
    for (const std::string& name : options.fresh ? names : std::vector<std::string>())
      folder.forget_results(name);
  }
  const std::string plan = cluster.all_gather(dump(records))[0];
  if (cluster.rank() != 0) adopt_files(config, records = Json::parse(plan));

  const DatasetJobs jobs(config, folder, options.target, options.style);
  Json mine = {{"records", work(config, records, jobs, cluster)},
               {"machine", describe_machine(options.target)}};
  mine["machine"]["peak_memory_bytes"] = peak_memory_bytes();
  const std::vector<std::string> parts = cluster.all_gather(dump(mine));
  if (cluster.rank() != 0) return kDone;

  Json machines;
  for (const std::string& text : parts) {
    const Json part = Json::parse(text);
    machines.push_back(part["machine"]);
    for (const auto& [place, record] : part["records"].items()) records[std::stoul(place)] = record;
  }
  const Json run = conclude(config, records, machines, watch.seconds(), folder, options.style);
  print(summary_text(run) + "Results: " + folder.path().string() + "\n");
  if (std::ranges::any_of(records, [](const Json& record) { return record.value("fault", false); }))
    return kFailed;
  const bool refused =
      std::ranges::any_of(records, [](const Json& record) { return record.contains("refused"); });
  const bool missing = !run["missing"].empty() && !options.allow_missing;
  return refused || missing || !run["failed"].empty() ? kIncomplete : kDone;
}

}  // namespace hombound
