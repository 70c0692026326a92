// A run's conclusions: the average table, run.json and the text at the end.
#pragma once

#include "harness/config/config.hpp"
#include "harness/run/folder.hpp"
#include "harness/run/table.hpp"

namespace hombound {

// `records` has, for each data set, its result or {name, missing} or {name, error}.
// Returns the contents of run.json.
Json conclude(const Config& config, const Json& records, const Json& machines, double seconds,
              const RunFolder& folder, Style style);

std::string summary_text(const Json& run);

}  // namespace hombound
