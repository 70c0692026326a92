// Queries with the data, or the synopsis, that they are about. Commands and runs see patterns,
// joins and SQL through this alone.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "harness/base/machine.hpp"
#include "harness/base/text.hpp"

namespace hombound {

class Cluster;
struct Method;

// One row of the output.
struct QueryRow {
  std::string name;
  std::string key;       // identifies the count on the same data, whatever the name
  std::size_t size = 0;  // a pattern's vertices, or the tables joined
  // The place among the given queries of the one that this row is. A proper sub-query has none.
  std::optional<std::size_t> given = std::nullopt;
  std::string refusal = {};  // the place and the cause, if it can be neither counted nor bounded
  std::vector<std::string> notes = {};  // harmless, and without the row's name
  // From the other columns of a query file, by open_workload().
  std::string stated_count = {};
  std::map<std::string, double> published = {};
};

struct CountOptions {
  VectorTarget target = available_vector_targets().front();
  std::optional<double> time_limit = std::nullopt;  // in seconds, for each query by itself
  // If set, every rank makes the same call and gets all the counts. The work may be shared.
  Cluster* cluster = nullptr;
};

struct RowCount {
  std::string value;         // in decimal; empty if there is none
  std::string refusal = {};  // empty if it was the time limit that left no value
};

enum class Proof : std::uint8_t { kNone, kText, kJson, kLinearProgram };

struct BoundOptions {
  VectorTarget target = available_vector_targets().front();
  Proof proof = Proof::kNone;
};

struct RowBound {
  std::optional<double> log_value;  // minus infinity for 0; nothing if it was refused
  std::string refusal = {};         // empty if the row's own refusal says why
  std::string proof = {};           // indented lines, a JSON object, or a file in CPLEX format
  bool failed = false;              // the refusal is the solver's fault, and not the query's
};

struct RowBounds {
  std::vector<std::vector<RowBound>> cells;  // by row, then by method
  double statistics_seconds = 0;
  double lp_seconds = 0;
  std::size_t statistics = 0;
};

// A fault of one query stays in its row. Everything else throws InputError.
class Workload {
 public:
  Workload() = default;
  Workload(const Workload&) = delete;
  Workload& operator=(const Workload&) = delete;
  virtual ~Workload() = default;

  // For a command that names none: those of the synopsis, or the usual ones for this kind of data.
  [[nodiscard]] virtual std::vector<Method> usual_methods() const = 0;
  // Each call starts from nothing, so it can be timed.
  [[nodiscard]] virtual RowBounds bound(std::span<const Method> methods,
                                        const BoundOptions& options) const = 0;

  // The rest need the data.

  // A count for each of these places in `rows`, none of which is refused.
  [[nodiscard]] virtual std::vector<RowCount> count(std::span<const std::size_t> places,
                                                    const CountOptions& options) const = 0;
  // The bytes of a synopsis.
  [[nodiscard]] virtual std::string analyze(std::span<const Method> methods,
                                            std::optional<std::size_t> max_bytes,
                                            VectorTarget target) const = 0;
  // Changes with any change to the content. It keys stored counts.
  [[nodiscard]] virtual std::string fingerprint() const = 0;
  // For run.json: the data's sizes, and an "invariant" that every copy of the data shares.
  [[nodiscard]] virtual Json describe() const = 0;

  std::vector<QueryRow> rows;
  Remarks remarks;
};

}  // namespace hombound
