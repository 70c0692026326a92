#include "harness/run/summary.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "harness/base/installation.hpp"
#include "harness/run/description.hpp"
#include "harness/run/job.hpp"

namespace hombound {
namespace {

// Names the data sets that a row leaves out, so that the usual case stays short.
Json describe_average(const Average& means, const std::vector<std::string>& names,
                      const std::vector<Results>& results) {
  Json json = {{"table", "_average.csv"}, {"datasets", names}, {"left_out", Json::object()}};
  for (std::size_t row = 0; row < means.rows.size(); ++row) {
    const std::string& shape = means.rows[row].shape;
    for (std::size_t d = 0; d < names.size(); ++d) {
      if (!std::ranges::binary_search(means.covered[row], d) &&
          std::ranges::count(results[d], shape, &ResultRow::shape) > 0) {
        json["left_out"][shape].push_back(names[d]);
      }
    }
  }
  return json;
}

// As many names as fit on a line. run.json has them all.
std::string joined(const Json& names) {
  constexpr std::size_t kRoom = 50;
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string name = names[i];
    if (i > 0 && text.size() + name.size() > kRoom)
      return fmt::format("{} and {} more", text, names.size() - i);
    text += (i > 0 ? ", " : "") + name;
  }
  return text;
}

std::string fit_table(const Json& run) {
  const auto cell = [](const Json& value, const char* format) {
    return value.is_null() ? "-" : fmt::format(fmt::runtime(format), value.get<double>());
  };
  const Json& config = run.at("config");
  Table table = {{"method", "mean overestimate", "slope", "R²", ""}};
  for (const bool linear : {true, false}) {
    for (std::size_t m = 0; m < run.at("fits").size(); ++m) {
      const Json& fit = run["fits"][m];
      if (config["methods"][m]["linear_time"] != linear) continue;
      std::string remark = linear ? "" : "not linear-time: O(m^1.5)";
      if (config.contains("reference") && config["reference"]["method"] == fit["method"]) {
        const Json& known = config["reference"];
        remark += fmt::format("({}: {:.4f}, {:.4f})", known["label"].get<std::string>(),
                              known["slope"].get<double>(), known["r2"].get<double>());
      }
      table.push_back(
          {fit["method"],
           cell(fit["mean_overestimate"], fit["mean_overestimate"] < 1000 ? "{:#.4g}x" : "{:.4g}x"),
           cell(fit["slope"], "{:.4f}"), cell(fit["r2"], "{:.4f}"), remark});
    }
  }
  return render(table, Style::kAligned);
}

// A figure that covers fewer queries than its row says how many.
std::string workload_table(const Json& dataset, const Json& config) {
  std::vector<std::string> columns;
  Table table = {{dataset["name"].get<std::string>() + ", by size", "queries"}};
  for (const Json& method : config["methods"])
    table[0].push_back(columns.emplace_back(method["name"]));
  for (const std::string column : dataset["published"]) {
    if (std::ranges::count(columns, column) == 0)
      table[0].push_back(columns.emplace_back(column) + " (published)");
  }
  const auto add_row = [&](const std::string& label, const Json& means) {
    auto& cells = table.emplace_back(std::vector{label, means["matched"].dump()});
    for (const std::string& column : columns) {
      const int covered = means["covered"].value(column, 0);
      cells.push_back(
          covered == 0 ? "-" : fmt::format("{:.4g}x", means["overestimate"][column].get<double>()));
      if (covered > 0 && covered != means["matched"])
        cells.back() += fmt::format(" on {}", covered);
    }
  };
  for (const Json& means : dataset["by_size"]) add_row(means["size"].dump(), means);
  add_row("all", dataset);
  return render(table, Style::kAligned);
}

}  // namespace

Json conclude(const Config& config, const Json& records, const Json& machines, double seconds,
              const RunFolder& folder, Style style) {
  Json run = {{"format_version", kFormatVersion},
              {"program", {{"name", "hombound"}, {"version", kVersion}, {"commit", kCommit}}},
              {"machine", machines[0]},
              {"ranks", machines},
              {"seconds", seconds},
              {"peak_memory_bytes", peak_memory_bytes()},
              {"separator", style == Style::kSpace ? "space" : "comma"},
              {"missing", Json::array()},
              {"failed", Json::array()},
              {"problems", Json::object()},
              {"fits", Json::array()},
              {"datasets", Json::array()}};
  std::vector<std::string> names;
  std::vector<Results> results;
  Results unaveraged;
  for (Json record : records) {
    const std::string name = record["name"];
    if (!record.contains("rows")) {
      const bool missing = record.contains("missing");
      run[missing ? "missing" : "failed"].push_back(name);
      run["problems"][name] = record[missing ? "missing" : "error"];
      continue;
    }
    names.push_back(name);
    results.push_back(results_of(record));
    if (record.contains("queries")) {
      for (ResultRow& row : std::exchange(results.back(), {})) {
        row.shape = name + "/" + row.shape;
        unaveraged.push_back(std::move(row));
      }
    }
    record.erase("rows");
    run["datasets"].push_back(record);
  }
  Average means = average(results);
  run["average"] = describe_average(means, names, results);
  std::ranges::move(unaveraged, std::back_inserter(means.rows));
  const std::vector<std::string> methods = method_names(config.methods);
  const auto baseline =
      static_cast<std::size_t>(std::ranges::find(methods, "star") - methods.begin()) %
      methods.size();
  run["baseline"] = methods[baseline];
  for (std::size_t m = 0; m < methods.size(); ++m) {
    const auto [mean, slope, r2] = fit(means.rows, m, baseline);
    run["fits"].push_back({{"method", methods[m]},
                           {"mean_overestimate", or_null(mean)},
                           {"slope", or_null(slope)},
                           {"r2", or_null(r2)}});
  }
  run["config"] = describe_config(config);
  // A run that got nothing done, say for want of --data, leaves earlier tables alone.
  if (!names.empty()) {
    folder.write("_average.csv", render(result_table(means.rows, methods, true), style));
    folder.remove_stale_tables(names);
  }
  folder.write("run.json", dump(run, 2) + "\n");
  return run;
}

std::string summary_text(const Json& run) {
  const Json& config = run.at("config");
  const std::size_t done = run["datasets"].size();
  std::string text =
      fmt::format("{}: {} of {} data sets in {:.1f} s, peak memory {:.0f} MB ({})\n",
                  config["name"].get<std::string>(), done, config["datasets"].size(),
                  run["seconds"].get<double>(), run["peak_memory_bytes"].get<double>() / 1e6,
                  timing_context(run["machine"]));
  for (const Json& dataset : run["datasets"]) {
    if (dataset.contains("queries")) text += "\n" + workload_table(dataset, config);
  }
  if (done > 0) {
    text += "\n" + fit_table(run) + "\n";
    text += fmt::format("Slopes are against {}. The average covers {} data set{}.\n",
                        run["baseline"].get<std::string>(), done, done == 1 ? "" : "s");
  }
  if (const std::size_t rows = run["average"]["left_out"].size(); rows > 0) {
    text += fmt::format(
        "{} rows of it leave out data sets with no match or no count; see run.json.\n", rows);
  }
  for (const Json& method : config["methods"]) {
    Json counted = Json::array();
    for (const Json& shape : config["shapes"]) {
      if (std::ranges::count(shape["counted_by"], method["name"]) > 0)
        counted.push_back(shape["name"]);
    }
    if (counted.empty()) continue;
    text += fmt::format("A statistic of {} is the count itself for: {}.\n",
                        method["name"].get<std::string>(), joined(counted));
  }
  for (const Json& dataset : run["datasets"]) {
    if (!dataset["warnings"].empty()) {
      text += fmt::format("Doubtful input: {} has warnings, which run.json keeps.\n",
                          dataset["name"].get<std::string>());
    }
    if (dataset.contains("refused")) {
      Json names = Json::array();
      for (const auto& [name, cause] : dataset["refused"].items()) names.push_back(name);
      text += fmt::format("Refused: {} lacks numbers for {}; run.json has the causes.\n",
                          dataset["name"].get<std::string>(), joined(names));
    }
    if (dataset["timed_out"].empty()) continue;
    text += fmt::format("Time limit: {} has no count for {}.\n", dataset["name"].get<std::string>(),
                        joined(dataset["timed_out"]));
  }
  for (const auto& [key, label] : {std::pair("missing", "Missing"), {"failed", "Failed"}}) {
    for (const std::string name : run[key]) {
      text += fmt::format("{}: {} ({})\n", label, name, run["problems"][name].get<std::string>());
    }
  }
  return text;
}

}  // namespace hombound
