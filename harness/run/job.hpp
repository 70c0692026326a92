// The work on one data set of a run. It reuses what the run's folder holds for the same content.
#pragma once

#include "harness/compute/workload.hpp"
#include "harness/config/config.hpp"
#include "harness/run/cluster.hpp"
#include "harness/run/folder.hpp"
#include "harness/run/results.hpp"

namespace hombound {

// The rows of a record that DatasetJobs::finish() returned.
Results results_of(const Json& record);

class DatasetJobs {
 public:
  DatasetJobs(const Config& config, const RunFolder& folder, VectorTarget target, Style style);

  // Every rank calls this. They share the exact counts, and store them for finish().
  void count_together(const DatasetSpec& spec, Cluster& cluster) const;
  // Writes the table, and returns the data set's entry for run.json with its "rows".
  [[nodiscard]] Json finish(const DatasetSpec& spec) const;

 private:
  [[nodiscard]] Json state_for(const DatasetSpec& spec, const Workload& workload) const;
  [[nodiscard]] std::vector<std::size_t> uncounted(const Workload& workload,
                                                   const Json& state) const;
  // Also stores them in `state`.
  std::vector<RowCount> count(const Workload& workload, std::span<const std::size_t> places,
                              Json& state, Cluster* cluster) const;
  [[nodiscard]] Json bound(const DatasetSpec& spec, const Workload& workload) const;
  [[nodiscard]] std::string work_digest(const DatasetSpec& spec, const Workload& workload) const;

  const Config& config_;
  const RunFolder& folder_;
  VectorTarget target_;
  Style style_;
  std::string machine_;
  std::string methods_digest_;
};

// What decides whether two timings can be compared.
std::string timing_context(const Json& machine);

}  // namespace hombound
