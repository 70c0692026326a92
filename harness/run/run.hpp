// A whole experiment, on one process or on the ranks of an MPI job.
#pragma once

#include "harness/base/errors.hpp"
#include "harness/config/config.hpp"
#include "harness/data/locator.hpp"
#include "harness/run/cluster.hpp"
#include "harness/run/table.hpp"

namespace hombound {

struct RunOptions {
  fs::path out;
  FetchOptions fetch;
  bool allow_missing = false;
  bool fresh = false;
  Style style = Style::kComma;
  VectorTarget target;
};

ExitStatus run_experiment(Config config, const RunOptions& options, Cluster& cluster);

}  // namespace hombound
