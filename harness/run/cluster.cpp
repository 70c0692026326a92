#include "harness/run/cluster.hpp"

#include "harness/base/errors.hpp"
#include "harness/base/installation.hpp"

namespace hombound {
namespace {

std::size_t first_number(std::initializer_list<const char*> variables) {
  for (const char* variable : variables) {
    if (const char* text = std::getenv(variable))
      return std::max(1UL, std::strtoul(text, nullptr, 10));
  }
  return 1;
}

}  // namespace

Launch detect_launch() {
  // SLURM_NTASKS is left out: a batch script has it even when it starts one plain process.
  return {first_number({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}),
          first_number({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"})};
}

std::unique_ptr<Cluster> join_cluster() {
  const std::size_t ranks = detect_launch().ranks;
  if (ranks == 1) return std::make_unique<Cluster>();
  const std::string started = "started as " + std::to_string(ranks) + " ranks, but ";
  const std::string alone = ", or pass --no-mpi to work alone";
  if (!has_module("mpi")) {
    throw InputError(started + "built without MPI; install MPI and build again" + alone);
  }
  std::unique_ptr<Cluster> cluster(HOMBOUND_FROM_MODULE("mpi", hombound_join_mpi)());
  if (cluster->size() != ranks) {
    throw InputError(
        started + "MPI does not see them; use the launcher of the MPI it was built with" + alone);
  }
  return cluster;
}

}  // namespace hombound
