// Bounds many queries by many methods, in parallel.
#pragma once

#include "estimator/section.hpp"

namespace hombound {

// The queries with their names looked up. One that does not suit the data has an error instead.
struct Batch {
  Batch(const Schema& schema, std::span<const PreparedQuery> given, std::size_t methods);

  std::vector<ResolvedQuery> queries;
  std::vector<std::size_t> positions;  // of each among the given queries
  Estimates estimates;
};

// `source` serves the adaptive methods, and may be null if there is none.
Estimates bound_batch(Batch batch, const SynopsisContents& contents,
                      std::span<const Method> methods, const EstimateOptions& options,
                      const Source* source);

}  // namespace hombound
