// A cluster on MPI. Its default error handler ends the whole job, so no rank waits for a dead one.
#include <mpi.h>

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <cstdlib>
#include <exception>
#include <numeric>
#include <thread>

#include "harness/run/cluster.hpp"

namespace hombound {
namespace {

constexpr int kTaskTag = 1;
constexpr std::chrono::microseconds kTimeBetweenLooks(500);

// Open MPI spends 0.2 s looking for network cards, which ranks on one machine do not use. A
// transport that the user chose stands.
void skip_network_probes() {
  const char* ranks = std::getenv("OMPI_COMM_WORLD_SIZE");
  const char* ranks_here = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  if (ranks != nullptr && ranks_here != nullptr && std::string_view(ranks) == ranks_here) {
    setenv("OMPI_MCA_pml", "ob1", 0);
  }
}

class MpiCluster : public Cluster {
 public:
  MpiCluster() {
    skip_network_probes();
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &thread_support_);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  // A rank that fails leaves without finalising, which would wait for the others. Its exit status
  // then makes the launcher end the job.
  ~MpiCluster() override {
    if (std::uncaught_exceptions() == 0) MPI_Finalize();
  }

  [[nodiscard]] std::uint32_t rank() const override { return static_cast<std::uint32_t>(rank_); }
  [[nodiscard]] std::uint32_t size() const override { return static_cast<std::uint32_t>(size_); }

  std::vector<std::string> all_gather(const std::string& text) override {
    const int length = static_cast<int>(text.size());
    std::vector<int> lengths(size());
    MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::vector<int> starts(size() + 1);
    std::partial_sum(lengths.begin(), lengths.end(), starts.begin() + 1);
    std::string all(static_cast<std::size_t>(starts.back()), '\0');
    MPI_Allgatherv(text.data(), length, MPI_CHAR, all.data(), lengths.data(), starts.data(),
                   MPI_CHAR, MPI_COMM_WORLD);
    std::vector<std::string> texts;
    for (std::size_t i = 0; i < size(); ++i)
      texts.emplace_back(all.begin() + starts[i], all.begin() + starts[i + 1]);
    return texts;
  }

  // Each rank starts with the task of its own number, and asks rank 0 for the next. A thread of
  // rank 0 answers, so nobody waits for that rank's own work. One-sided calls would need no thread,
  // but between machines Open MPI either lacks them or serves them only inside rank 0's MPI calls.
  void share_out(std::size_t tasks, const std::function<void(std::size_t)>& work) override {
    if (thread_support_ < MPI_THREAD_SERIALIZED) {
      for (std::size_t task = rank(); task < tasks; task += size()) work(task);
    } else if (rank_ != 0) {
      for (std::uint64_t task = rank(); task < tasks; task = ask_for_task()) work(task);
    } else if (tasks > 0) {
      std::atomic<std::uint64_t> next = size();
      std::jthread server([&](const std::stop_token& stop) { serve_tasks(tasks, next, stop); });
      for (std::uint64_t task = 0; task < tasks; task = next++) work(task);
      server.join();
    }
  }

 private:
  static std::uint64_t ask_for_task() {
    std::uint64_t task = 0;
    MPI_Sendrecv(nullptr, 0, MPI_BYTE, 0, kTaskTag, &task, 1, MPI_UINT64_T, 0, kTaskTag,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return task;
  }

  // It sleeps between looks, because a blocking receive would spin on one of the rank's cores.
  void serve_tasks(std::size_t tasks, std::atomic<std::uint64_t>& next,
                   const std::stop_token& stop) const {
    std::size_t working = std::min<std::size_t>(tasks, size()) - 1;
    while (working > 0 && !stop.stop_requested()) {
      int asked = 0;
      MPI_Status asker;
      MPI_Iprobe(MPI_ANY_SOURCE, kTaskTag, MPI_COMM_WORLD, &asked, &asker);
      if (asked == 0) {
        std::this_thread::sleep_for(kTimeBetweenLooks);
        continue;
      }
      const std::uint64_t task = next++;
      MPI_Sendrecv(&task, 1, MPI_UINT64_T, asker.MPI_SOURCE, kTaskTag, nullptr, 0, MPI_BYTE,
                   asker.MPI_SOURCE, kTaskTag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      if (task >= tasks) --working;
    }
  }

  int rank_ = 0;
  int size_ = 1;
  int thread_support_ = MPI_THREAD_SINGLE;
};

}  // namespace

Cluster* hombound_join_mpi() { return new MpiCluster(); }

}  // namespace hombound
