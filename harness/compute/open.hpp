// From what a config or the command line names to a workload of the right kind.
#pragma once

#include "harness/compute/workload.hpp"
#include "harness/config/dataset_spec.hpp"

namespace hombound {

// Reads the queries, and then the data or the synopsis. A graph without queries of its own takes
// the `usual` patterns. Throws InputError.
std::unique_ptr<Workload> open_workload(const DatasetSpec& spec, std::span<const Shape> usual);

// False for a damaged one too.
bool holds_synopsis(const fs::path& file);

// The places of the rows that are not refused.
std::vector<std::size_t> accepted_rows(const Workload& workload);

// Says so if a query file states other counts than these, which are by row.
void note_other_counts(const Workload& workload, std::span<const RowCount> counts);

}  // namespace hombound
