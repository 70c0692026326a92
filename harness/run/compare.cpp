#include "harness/run/compare.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "harness/base/errors.hpp"
#include "harness/base/text.hpp"
#include "harness/input/fields.hpp"
#include "harness/run/job.hpp"

namespace hombound {
namespace {

// Tables hold ten digits, and processors may differ in the last.
constexpr double kSameNumber = 1e-8;
// A norm is an upper estimate from an iteration, whose precision differs between versions.
constexpr double kSameNorm = 1e-3;

struct Run {
  explicit Run(const std::string& path) : folder(path) {
    const fs::path file = fs::path(folder) / "run.json";
    const std::optional<std::string> text = read_file(file);
    if (!text) throw InputError(folder + ": not a run's folder: cannot read run.json");
    json = Json::parse(*text, nullptr, false);
    if (!json.is_object() || json["format_version"] != kFormatVersion) {
      throw InputError(file.string() + ": damaged, or from a later version of hombound");
    }
  }

  [[nodiscard]] Table table(const std::string& dataset) const {
    const fs::path file = fs::path(folder) / fs::path(dataset + ".csv").filename();
    const std::optional<std::string> text = read_file(file);
    if (!text) throw InputError(file.string() + ": cannot read the table");
    Table rows;
    Fields fields;
    for (std::string_view rest = *text; !rest.empty();) {
      fields.split(take_line(rest), {json.at("separator") == "space" ? ' ' : ','});
      if (fields.blank()) continue;
      auto& row = rows.emplace_back();
      for (std::size_t i = 0; i < 2 + json.at("config").at("methods").size(); ++i) {
        row.emplace_back(fields[i] == "nan" ? "" : fields[i]);
      }
    }
    return rows;
  }

  std::string folder;
  Json json;
};

auto of_family(const char* start) {
  return [start](const Json& statistic) { return statistic.get<std::string>().starts_with(start); };
}

// Release 0.1.0 had no `mixed` or `hop` within `triangle`. Without labels they change no bound.
Json methods_of(const Json& run) {
  Json methods = run.at("config").at("methods");
  const auto labelled = [](const Json& dataset) { return dataset.contains("labels"); };
  if (std::ranges::any_of(run.at("datasets"), labelled)) return methods;
  for (Json& method : methods) {
    auto& statistics = method.at("statistics").get_ref<Json::array_t&>();
    if (std::ranges::none_of(statistics, of_family("triangle("))) continue;
    for (const char* family : {"mixed(", "hop("}) std::erase_if(statistics, of_family(family));
  }
  return methods;
}

class Checker {
 public:
  Checker(const Run& first, const Run& other, Json& mismatches)
      : first_(first), other_(other), mismatches_(mismatches) {}

  void check() {
    const std::size_t before = mismatches_.size();
    const Json& a = first_.json;
    const Json& b = other_.json;
    match("method", methods_of(a), methods_of(b), "statistics", "statistics");
    match("pattern", a.at("config").at("shapes"), b.at("config").at("shapes"), "atoms", "edges");
    const bool same_columns_and_rows = mismatches_.size() == before;
    match("data set", a.at("datasets"), b.at("datasets"), "invariant", "content");
    for (const Json& dataset : a.at("datasets")) {
      const Json* twin = find(b.at("datasets"), dataset);
      if (twin == nullptr) continue;
      const std::string name = dataset.at("name");
      if (twin->value("queries_digest", "") != dataset.value("queries_digest", "")) {
        report("the data set " + in_quotes(name) + " differs in its queries");
      } else if (same_columns_and_rows) {
        check_table(name);
      }
    }
    if (mismatches_.size() == before && !a.at("datasets").empty()) check_table("_average");
  }

 private:
  static const Json* find(const Json& list, const Json& like) {
    const auto found =
        std::ranges::find(list, like.at("name"), [](const Json& item) { return item.at("name"); });
    return found == list.end() ? nullptr : &*found;
  }

  void report(const std::string& what) {
    mismatches_.push_back(fmt::format("{} against {}: {}", other_.folder, first_.folder, what));
  }

  void match(const std::string& kind, const Json& a, const Json& b, const char* key,
             const char* differing) {
    const std::size_t before = mismatches_.size();
    const auto named = [&](const Json& item) {
      return "the " + kind + " " + in_quotes(item.at("name").get<std::string>());
    };
    for (const Json& item : a) {
      const Json* twin = find(b, item);
      if (twin == nullptr) report(named(item) + " is only in " + first_.folder);
      if (twin != nullptr && twin->at(key) != item.at(key))
        report(named(item) + " differs in its " + differing);
    }
    for (const Json& item : b) {
      if (find(a, item) == nullptr) report(named(item) + " is only in " + other_.folder);
    }
    const auto name_of = [](const Json& item) { return item.at("name"); };
    if (kind != "data set" && mismatches_.size() == before &&
        !std::ranges::equal(a, b, {}, name_of, name_of)) {
      report("the " + kind + "s are in another order");
    }
  }

  [[nodiscard]] double allowed_in_bound(std::size_t column) const {
    const Json& method = first_.json.at("config").at("methods").at(column);
    const bool norms_differ =
        first_.json.at("program").at("version") != other_.json.at("program").at("version") &&
        (std::ranges::any_of(method.at("statistics"), of_family("norm(")) ||
         std::ranges::any_of(method.at("statistics"), of_family("adaptive norm")));
    // A tie in the last bit can send an adaptive search down another path.
    const Json& tolerance = method.at("tolerance");
    return std::max(norms_differ ? kSameNorm : kSameNumber,
                    tolerance.is_null() ? 0 : 10 * tolerance.get<double>());
  }

  void check_table(const std::string& dataset) {
    const Table a = first_.table(dataset);
    const Table b = other_.table(dataset);
    if (a.size() != b.size()) return report(in_quotes(dataset) + " has another number of rows");
    for (std::size_t row = 1; row < a.size(); ++row) {
      for (std::size_t column = 1; column < a[row].size(); ++column) {
        if (a[row][column] == b[row][column]) continue;
        const double allowed = column > 1              ? allowed_in_bound(column - 2)
                               : dataset == "_average" ? kSameNumber
                                                       : 0;
        const long double ratio = std::strtold(a[row][column].c_str(), nullptr) /
                                  std::strtold(b[row][column].c_str(), nullptr);
        if (std::abs(ratio - 1) < allowed) continue;
        report(fmt::format("{}, row {}, column {}: {} against {}", in_quotes(dataset),
                           in_quotes(a[row][0]), in_quotes(a[0][column]), in_quotes(b[row][column]),
                           in_quotes(a[row][column])));
      }
    }
  }

  const Run& first_;
  const Run& other_;
  Json& mismatches_;
};

// The time for all the data sets: one figure for each repeat of a method, or one for a phase.
std::vector<double> method_timings(const Json& run, const std::string& method) {
  std::vector<double> totals(run.at("config").at("repeats").get<std::size_t>());
  for (const Json& dataset : run.at("datasets")) {
    for (std::size_t i = 0; i < totals.size(); ++i) {
      const Json& cost = dataset.at("costs").at(method);
      totals[i] += cost.at("statistics_seconds").at(i).get<double>() +
                   cost.at("lp_seconds").at(i).get<double>();
    }
  }
  return totals;
}

std::vector<double> phase_timing(const Json& run, const std::string& phase) {
  double total = 0;
  for (const Json& dataset : run.at("datasets")) {
    const Json& timed_on =
        dataset.at("timed_on").at(phase == "read" || phase == "count" ? phase : "bounds");
    const auto ran_it = [&](const Json& machine) { return timed_on == timing_context(machine); };
    if (!std::ranges::any_of(run.at("ranks"), ran_it)) return {};  // reused from elsewhere
    total += dataset.at("seconds").at(phase).get<double>();
  }
  return {total};
}

// Half of the 95% interval of the mean, relative to it, by Student's t.
double relative_margin(const std::vector<double>& times, double mean) {
  constexpr std::array kQuantiles = {12.71, 4.30, 3.18, 2.78, 2.57, 2.45, 2.36, 2.31, 2.26, 2.23};
  if (times.size() < 2) return NAN;
  const auto freedom = static_cast<double>(times.size() - 1);
  double squares = 0;
  for (const double time : times) squares += (time - mean) * (time - mean);
  const double quantile =
      times.size() - 2 < kQuantiles.size() ? kQuantiles[times.size() - 2] : 1.96 + 2.6 / freedom;
  return quantile * std::sqrt(squares / freedom / (freedom + 1)) / mean;
}

template <class Timings>
void add_speed(Json& speeds, Json entry, const std::vector<Run>& runs, Timings timings) {
  for (const Run& run : runs) {
    const std::vector<double> times = timings(run.json);
    const double mean =
        std::accumulate(times.begin(), times.end(), 0.0) / static_cast<double>(times.size());
    if (times.empty() || mean <= 0) return;
    const double margin = relative_margin(times, mean);
    Json& cell =
        entry["runs"].emplace_back(Json{{"seconds", mean}, {"seconds_margin", margin * mean}});
    const Json& base = entry["runs"][0];
    const double speed = base["seconds"].get<double>() / mean;
    cell["speed"] = speed;
    cell["speed_margin"] = speed * std::hypot(margin, base["seconds_margin"].get<double>() /
                                                          base["seconds"].get<double>());
  }
  speeds.push_back(entry);
}

Json compare_loaded(const std::vector<Run>& runs) {
  Json result = {
      {"format_version", kFormatVersion}, {"mismatches", Json::array()}, {"speeds", Json::array()}};
  for (const Run& run : runs) {
    result["runs"].push_back({{"folder", run.folder},
                              {"label", timing_context(run.json.at("machine"))},
                              {"machine", run.json.at("machine")},
                              {"program", run.json.at("program")},
                              {"missing", run.json.at("missing")},
                              {"failed", run.json.at("failed")}});
    if (&run != runs.data()) Checker(runs[0], run, result["mismatches"]).check();
  }
  if (!result["mismatches"].empty()) return result;
  for (const std::string phase : {"read", "count", "statistics", "lp"}) {
    add_speed(result["speeds"], {{"kind", "phase"}, {"name", phase}}, runs,
              [&](const Json& run) { return phase_timing(run, phase); });
  }
  const Json& first = runs[0].json;
  result["fits"] = first.at("fits");
  for (std::size_t m = 0; m < first.at("fits").size(); ++m) {
    const Json& fit = first["fits"][m];
    add_speed(result["speeds"],
              {{"kind", "method"},
               {"name", fit.at("method")},
               {"mean_overestimate", fit.at("mean_overestimate")},
               {"linear_time", first.at("config").at("methods").at(m).at("linear_time")}},
              runs, [&](const Json& run) { return method_timings(run, fit.at("method")); });
  }
  return result;
}

std::string figure(const Json& value) {
  return value.is_number() && !std::isnan(value.get<double>())
             ? fmt::format("{:.4g}", value.get<double>())
             : "";
}

std::string with_margin(const Json& cell, const std::string& key) {
  const Json& margin = cell[key + "_margin"];
  return figure(cell[key]) +
         (figure(margin).empty() ? "" : fmt::format(" ± {:.2g}", margin.get<double>()));
}

}  // namespace

Json compare_runs(std::span<const std::string> folders) {
  try {
    return compare_loaded(std::vector<Run>(folders.begin(), folders.end()));
  } catch (const Json::exception& error) {
    throw InputError(
        fmt::format("{}: a run.json is damaged: {}", fmt::join(folders, ", "), error.what()));
  }
}

std::string comparison_text(const Json& comparison, Style style) {
  const Json& runs = comparison["runs"];
  if (style == Style::kComma) {
    Table table = {{"work", "kind", "run", "mean_overestimate", "seconds", "seconds_margin",
                    "speed", "speed_margin"}};
    for (const Json& work : comparison["speeds"]) {
      for (std::size_t i = 0; i < runs.size(); ++i) {
        auto& row = table.emplace_back(
            std::vector<std::string>{work["name"], work["kind"], std::to_string(i + 1),
                                     figure(work.value("mean_overestimate", Json()))});
        for (const auto& [key, value] : work["runs"][i].items()) row.push_back(figure(value));
      }
    }
    return render(table, style);
  }
  std::string text;
  Table table = {{"work", "overestimate"}};
  for (std::size_t i = 0; i < runs.size(); ++i) {
    text += fmt::format("run {}: {} ({})\n", i + 1, runs[i]["folder"].get<std::string>(),
                        runs[i]["label"].get<std::string>());
    table[0].push_back(fmt::format("seconds {}", i + 1));
    if (i > 0) table[0].push_back(fmt::format("speed {} / 1", i + 1));
  }
  for (const std::string mismatch : comparison["mismatches"])
    text += "Mismatch: " + mismatch + "\n";
  if (!comparison["mismatches"].empty()) return text;
  for (const Json& work : comparison["speeds"]) {
    const std::string name = work["name"];
    auto& row = table.emplace_back(
        std::vector{work["kind"] == "phase"
                        ? "phase: " + name
                        : name + (work["linear_time"].get<bool>() ? "" : " (not linear-time)"),
                    figure(work.value("mean_overestimate", Json()))});
    for (std::size_t i = 0; i < runs.size(); ++i) {
      row.push_back(with_margin(work["runs"][i], "seconds"));
      if (i > 0) row.push_back(with_margin(work["runs"][i], "speed"));
    }
  }
  return text + "The runs did the same work and got the same numbers.\n\n" +
         render(table, Style::kAligned) +
         "\n± is a 95% interval from the repeats. Phases are timed once, so they have none.\n";
}

}  // namespace hombound
