// hombound-bench [--short] [GRAPH...] [Google Benchmark's options]
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "harness/base/errors.hpp"
#include "harness/base/installation.hpp"
#include "harness/base/machine.hpp"
#include "harness/bench/suite.hpp"
#include "kernels/base/parallel.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound::bench {

const Dataset& Input::data() { return data_ ? *data_ : data_.emplace(spec_); }

const Graph& Input::graph() {
  const std::optional<Graph>& graph = data().graph;
  if (!graph) throw std::logic_error("a benchmark's input is a graph");
  return *graph;
}

const std::string& Input::text() {
  if (!text_.empty()) return text_;
  const Csr& csr = graph().csr();
  for (Vertex v = 0; v < csr.vertex_count(); ++v) {
    for (const Vertex w : csr.neighbours(v)) {
      if (v < w) fmt::format_to(std::back_inserter(text_), "{} {}\n", v, w);
    }
  }
  return text_;
}

void Suite::add(const std::string& name, std::size_t threads, const Body& body) {
  const auto guarded = [this, threads, body](benchmark::State& state) {
    try {
      with_threads(threads, [&] { body(state); });
    } catch (const std::exception& error) {
      failed = true;
      state.SkipWithError(describe(error).c_str());
    }
  };
  benchmark::RegisterBenchmark(fmt::format("{}/threads:{}", name, threads).c_str(), guarded)
      ->UseRealTime()
      ->MeasureProcessCPUTime()
      ->Unit(benchmark::kMillisecond);
}

void Suite::add_variants(const std::string& name,
                         const std::function<void(benchmark::State&, VectorTarget)>& body) {
  for (const VectorTarget target : available_vector_targets()) {
    const bool best = target == available_vector_targets().front();
    if (brief && !best && target != VectorTarget::kScalar) continue;
    for (const std::size_t threads : best ? thread_counts : std::vector<std::size_t>{1}) {
      add(fmt::format("{}/{}", name, vector_target_name(target)), threads,
          [body, target](benchmark::State& state) { body(state, target); });
    }
  }
}

namespace {

// Google Benchmark takes the columns from the first case, and aborts at a case with other counters.
// So this shows it all the cases at once, at the end.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"
class WholeCsvReporter : public benchmark::CSVReporter {
 public:
  void ReportRuns(const std::vector<Run>& runs) override {
    runs_.insert(runs_.end(), runs.begin(), runs.end());
  }
  void Finalize() override { CSVReporter::ReportRuns(runs_); }

 private:
  std::vector<Run> runs_;
};
#pragma GCC diagnostic pop

// The library keeps its options to itself. It reads each from the environment and then the flags.
std::string library_option(std::span<char*> words, const char* variable) {
  const char* preset = std::getenv(variable);
  std::string value = preset != nullptr ? preset : "";
  const std::string flag = "--" + lower_case(variable) + "=";
  for (const std::string_view word : words) {
    if (word.starts_with(flag)) value = word.substr(flag.size());
  }
  return value;
}

struct CsvOutputs {
  bool screen;
  bool file;
};

void add_generated_inputs(Suite& suite) {
  const auto add = [&](const GeneratorSpec& generator) {
    suite.inputs.emplace_back(DatasetSpec{.name = generator.kind, .generator = generator});
  };
  add({"power_law", {{"vertices", 30000}, {"edges", 150000}, {"top_degree", 4000}, {"seed", 1}}});
  if (suite.brief) return;
  add({"rmat", {{"vertices", 32768}, {"edges", 250000}, {"seed", 1}}});
  add({"small_world", {{"vertices", 100000}, {"neighbours", 10}, {"rewire", 0.1}, {"seed", 1}}});
}

ExitStatus run(std::span<char*> arguments, CsvOutputs csv) {
  Suite suite;
  const std::map<std::string, std::string*> paths = {{"--database=", &suite.database},
                                                     {"--labelled=", &suite.labelled},
                                                     {"--labels=", &suite.labels},
                                                     {"--queries=", &suite.queries}};
  for (const std::string argument : arguments) {
    if (argument == "--short") {
      suite.brief = true;
    } else if (const auto path = paths.find(argument.substr(0, argument.find('=') + 1));
               path != paths.end()) {
      *path->second = argument.substr(path->first.size());
    } else if (argument.starts_with('-')) {
      throw InputError("unknown option " + argument + "; see --help");
    } else {
      suite.inputs.emplace_back(DatasetSpec{fs::path(argument).stem(), FileSpec{argument, {}}});
    }
  }
  if ((suite.database.empty() != suite.labelled.empty()) == suite.queries.empty())
    throw InputError("--queries=FILE goes with either --database=DIR or --labelled=GRAPH");
  if (suite.inputs.empty()) add_generated_inputs(suite);
  for (std::size_t threads = 1; threads < default_threads(); threads *= suite.brief ? 4096 : 2) {
    suite.thread_counts.push_back(threads);
  }
  suite.thread_counts.push_back(default_threads());
  for (Input& input : suite.inputs) {
    add_counting(suite, input);
    add_bounding(suite, input);
  }
  add_query_growth(suite, suite.inputs.front());
  add_labelled(suite);
  add_sql(suite);
  benchmark::AddCustomContext("hombound", fmt::format("{} ({})", kVersion, kCommit));
  benchmark::AddCustomContext("machine", describe_machine(available_vector_targets()[0]).dump());
  WholeCsvReporter screen;
  WholeCsvReporter file;
  const std::size_t cases =
      benchmark::RunSpecifiedBenchmarks(csv.screen ? &screen : nullptr, csv.file ? &file : nullptr);
  // The library itself reports success after an error, and after a filter that matches nothing.
  return cases == 0 || suite.failed ? kFailed : kDone;
}

}  // namespace
}  // namespace hombound::bench

int main(int argc, char** argv) {
  try {
    const auto option = [&](const char* name) {
      return hombound::bench::library_option({argv + 1, argv + argc}, name);
    };
    const hombound::bench::CsvOutputs csv{
        option("BENCHMARK_FORMAT") == "csv",
        option("BENCHMARK_OUT_FORMAT") == "csv" && !option("BENCHMARK_OUT").empty()};
    benchmark::Initialize(&argc, argv, [] {
      fmt::print(
          "hombound-bench [--short] [GRAPH...] [--benchmark_filter=REGEX] "
          "[--benchmark_list_tests]\n"
          "  [--benchmark_min_time=SECONDS] [--benchmark_repetitions=N] [--benchmark_out=FILE]\n"
          "  [--database=DIR --queries=FILE] [--labelled=GRAPH [--labels=FILE] --queries=FILE]\n"
          "With no GRAPH it times generated ones. Every option of Google Benchmark works.\n");
    });
    return hombound::bench::run({argv + 1, argv + argc}, csv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "hombound-bench: %s\n", error.what());
    return hombound::kBadInput;
  }
}
