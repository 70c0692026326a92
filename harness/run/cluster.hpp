// The ranks of a job. Without a launcher there is one, and MPI is never loaded.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace hombound {

class Cluster {
 public:
  Cluster() = default;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  virtual ~Cluster() = default;

  [[nodiscard]] virtual std::uint32_t rank() const { return 0; }
  [[nodiscard]] virtual std::uint32_t size() const { return 1; }
  // Every rank's text, once all have called.
  virtual std::vector<std::string> all_gather(const std::string& text) { return {text}; }
  // Every rank calls this. Each task is done once, in ascending order, by a rank that is free.
  virtual void share_out(std::size_t tasks, const std::function<void(std::size_t task)>& work) {
    for (std::size_t task = 0; task < tasks; ++task) work(task);
  }
};

// What the launcher's environment says, without MPI.
struct Launch {
  std::size_t ranks = 1;
  std::size_t ranks_here = 1;  // on this machine
};
Launch detect_launch();

// Throws InputError for several ranks that cannot talk to each other.
std::unique_ptr<Cluster> join_cluster();

// In the mpi module.
extern "C" Cluster* hombound_join_mpi();

}  // namespace hombound
