// Patterns in a graph, or joins of binary tables, as a workload.
#pragma once

#include "harness/compute/workload.hpp"
#include "harness/config/dataset_spec.hpp"
#include "hombound/synopsis.hpp"

namespace hombound {

// The rows are the `shapes` and then the `texts`. A shape that does not fit the data throws
// InputError, whereas a text that is at fault gets a refused row. Without a synopsis, the data is
// read.
std::unique_ptr<Workload> open_shapes(const DatasetSpec& spec, std::optional<Synopsis> synopsis,
                                      std::span<const Shape> shapes,
                                      std::span<const QueryText> texts);

}  // namespace hombound
