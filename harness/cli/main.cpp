#include <algorithm>
#include <csignal>
#include <thread>

#include "harness/base/machine.hpp"
#include "harness/base/text.hpp"
#include "harness/cli/commands.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

ExitStatus dispatch(const Arguments& arguments, Cluster& cluster) {
  const std::string& command = arguments.command;
  if (command == "count") return count_command(arguments, cluster);
  if (command == "run") return run_command(arguments, cluster);
  if (cluster.rank() != 0) return kDone;
  if (command == "bound") return bound_command(arguments);
  if (command == "analyze") return analyze_command(arguments);
  if (command == "moments") return moments_command(arguments);
  if (command == "generate") return generate_command(arguments);
  if (command == "fetch") return fetch_command(arguments);
  return command == "plot" ? plot_command(arguments) : compare_command(arguments);
}

std::size_t thread_count(const Arguments& arguments) {
  if (arguments.threads > 0) return arguments.threads;
  // Ranks that the launcher did not bind to cores would otherwise each take all of them.
  const std::size_t fair_share = std::thread::hardware_concurrency() / detect_launch().ranks_here;
  return std::clamp<std::size_t>(fair_share, 1, default_threads());
}

ExitStatus execute(int argc, char** argv) {
  const std::optional<Arguments> arguments = parse_arguments(argc, argv);
  if (!arguments) return kDone;
  const std::unique_ptr<Cluster> cluster =
      arguments->no_mpi ? std::make_unique<Cluster>() : join_cluster();
  ExitStatus status = kFailed;
  with_threads(thread_count(*arguments), [&] { status = dispatch(*arguments, *cluster); });
  return status;
}

}  // namespace
}  // namespace hombound

int main(int argc, char** argv) {
  // Past a limit on file size, a write then fails with a message, as on a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return hombound::execute(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "hombound: %s\n", hombound::describe(error).c_str());
    const bool bad_input = dynamic_cast<const hombound::InputError*>(&error) != nullptr ||
                           dynamic_cast<const std::invalid_argument*>(&error) != nullptr;
    return bad_input ? hombound::kBadInput : hombound::kFailed;
  }
}
