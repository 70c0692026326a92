// The commands on configs and run folders.
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/cli/commands.hpp"
#include "harness/data/dataset.hpp"
#include "harness/run/compare.hpp"
#include "harness/run/folder.hpp"
#include "harness/run/run.hpp"

namespace hombound {
namespace {

// No shell is involved, so paths stay text. Returns -1 if the program did not run to its end.
int run_program(std::vector<std::string> words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  pid_t child = 0;
  int status = 0;
  if (posix_spawnp(&child, argv[0], nullptr, nullptr, argv.data(), environ) != 0 ||
      waitpid(child, &status, 0) != child || !WIFEXITED(status)) {
    return -1;
  }
  return WEXITSTATUS(status);
}

ExitStatus draw(const fs::path& folder, const fs::path& out) {
  const char* chosen = std::getenv("HOMBOUND_PYTHON");
  // The first python3 on PATH may not be the one that the system's matplotlib serves.
  for (const char* python :
       chosen != nullptr ? std::vector{chosen} : std::vector{"python3", "/usr/bin/python3"}) {
    if (run_program(
            {python, "-c",
             "import sys; sys.path.remove('') if '' in sys.path else 0; "
             "from importlib.util import find_spec; sys.exit(not find_spec('matplotlib'))"}) != 0) {
      continue;
    }
    const int status =
        run_program({python, "-B", resource_folder() / "plots" / "main.py", "--", folder, out});
    return status == 0 ? kDone : status == kBadInput ? kBadInput : kFailed;
  }
  throw std::runtime_error(
      "no Python with matplotlib was found: install python3-matplotlib, or set HOMBOUND_PYTHON");
}

Config load_experiment(const std::string& name) {
  Config config = load_config(name);
  if (config.datasets.empty()) throw InputError(name, 1, "the key 'datasets' is missing");
  return config;
}

}  // namespace

ExitStatus run_command(const Arguments& arguments, Cluster& cluster) {
  Config config = load_experiment(arguments.input);
  if (arguments.time_limit) config.time_limit = arguments.time_limit;
  const RunOptions options{
      arguments.out.empty() ? "results" / fs::path(config.name) : fs::path(arguments.out),
      arguments.fetch,
      arguments.allow_missing,
      arguments.fresh,
      arguments.separator == "space" ? Style::kSpace : Style::kComma,
      arguments.target};
  return run_experiment(std::move(config), options, cluster);
}

ExitStatus fetch_command(const Arguments& arguments) {
  FetchOptions options = arguments.fetch;
  options.into_data = true;
  Locator locator(options);
  ExitStatus status = kDone;
  std::vector<std::string> missing;
  for (DatasetSpec& dataset : load_experiment(arguments.input).datasets) {
    if (!dataset.catalogue) continue;
    dataset = {.name = dataset.name, .catalogue = dataset.catalogue};  // labels are not fetched
    try {
      locator.locate(dataset);
      const Dataset checked(dataset);
      print(dataset.name + ": " + dataset.file.value_or(FileSpec{}).path + "\n");
    } catch (const MissingData& error) {
      if (!std::string_view(error.what()).starts_with("no local copy"))
        note(dataset.name + ": " + error.what());
      missing.push_back(dataset.name);
    } catch (const InputError& error) {
      note(dataset.name + " failed: " + error.what());
      status = kIncomplete;
    }
  }
  for (const std::string& name : missing) note("Missing: " + name);
  return missing.empty() || arguments.allow_missing ? status : kIncomplete;
}

ExitStatus plot_command(const Arguments& arguments) {
  return draw(arguments.input, arguments.out.empty() ? arguments.input : arguments.out);
}

ExitStatus compare_command(const Arguments& arguments) {
  const Json comparison = compare_runs(arguments.inputs);
  const bool csv = arguments.format == "csv";
  print(arguments.format == "json"
            ? dump(comparison, 2) + "\n"
            : comparison_text(comparison, csv ? Style::kComma : Style::kAligned));
  for (const std::string mismatch : csv ? comparison["mismatches"] : Json::array())
    note("Mismatch: " + mismatch);
  ExitStatus status = kDone;
  if (const fs::path out = arguments.out; !out.empty()) {
    if (fs::exists(out / "run.json"))
      throw InputError(arguments.out + ": holds a run; --out needs a folder of its own");
    fs::create_directories(out);
    write_atomically(out / "comparison.json", dump(comparison, 2) + "\n");
    status = draw(out, out);
  }
  return comparison["mismatches"].empty() ? status : kFailed;
}

}  // namespace hombound
