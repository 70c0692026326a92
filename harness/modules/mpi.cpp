// A cluster on MPI. Its default error handler ends the whole job, so no rank waits for a dead one.
#include <mpi.h>

#include <cstdint>
#include <cstdlib>
#include <exception>
#include <numeric>

#include "harness/run/cluster.hpp"

namespace hombound {
namespace {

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
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    std::uint64_t* counter = nullptr;
    MPI_Win_allocate(sizeof *counter, sizeof *counter, MPI_INFO_NULL, MPI_COMM_WORLD, &counter,
                     &window_);
    MPI_Win_lock(MPI_LOCK_EXCLUSIVE, rank_, 0, window_);
    *counter = 0;
    MPI_Win_unlock(rank_, window_);
    MPI_Barrier(MPI_COMM_WORLD);
  }

  // A rank that fails leaves without finalising, which would wait for the others. Its exit status
  // then makes the launcher end the job.
  ~MpiCluster() override {
    if (std::uncaught_exceptions() > 0) return;
    MPI_Win_free(&window_);
    MPI_Finalize();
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

  std::size_t next_ticket() override {
    const std::uint64_t one = 1;
    std::uint64_t ticket = 0;
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, window_);
    MPI_Fetch_and_op(&one, &ticket, MPI_UINT64_T, 0, 0, MPI_SUM, window_);
    MPI_Win_unlock(0, window_);
    return ticket;
  }

 private:
  int rank_ = 0;
  int size_ = 1;
  MPI_Win window_{};
};

}  // namespace

Cluster* hombound_join_mpi() { return new MpiCluster(); }

}  // namespace hombound
