// What run.json says of the config and of the queries.
#pragma once

#include "harness/compute/workload.hpp"
#include "harness/config/config.hpp"
#include "harness/run/results.hpp"

namespace hombound {

Json or_null(const std::optional<double>& value);

// Every statistic of a method, as text.
Json describe_method(const Method& method);
Json describe_config(const Config& config);
// For a data set with queries of its own: their sizes, the published figures, and the mean
// overestimates, in all and by size.
Json describe_queries(std::span<const QueryRow> rows, const Results& results,
                      std::span<const std::string> methods);

}  // namespace hombound
