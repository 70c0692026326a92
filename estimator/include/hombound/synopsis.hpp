// Statistics of a data set, and the bounds that follow from them alone.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "hombound/bound.hpp"
#include "hombound/labelled.hpp"
#include "hombound/method.hpp"
#include "hombound/relation.hpp"

namespace hombound {

// A graph, with or without labels, or named tables. Cheap to copy.
struct Data {
  Data(Graph plain) : kind(DataKind::kGraph), graph(std::move(plain)) {}
  Data(LabelledGraph with_labels)
      : kind(DataKind::kLabelledGraph),
        graph(with_labels.graph()),
        labelled(std::move(with_labels)) {}
  Data(std::map<std::string, Relation> named) : kind(DataKind::kTables), tables(std::move(named)) {}

  DataKind kind;
  std::optional<Graph> graph;
  std::optional<LabelledGraph> labelled;
  std::map<std::string, Relation> tables;
};

// The certified bound on one part of a query's results.
struct Term {
  std::string condition;         // which results; empty for all of them
  std::size_t multiplicity = 1;  // how many parts the query's symmetries make alike
  double log_value = 0;          // of one such part
  // With `explain`. The `table` of a certificate's use is an index into `views`.
  std::vector<std::string> views = {};
  Certificate certificate = {};
  std::string lp = {};  // with `write_lp`, unless a statistic is 0
};

struct Estimate {
  Bound bound = {HUGE_VAL};
  // With `explain` or `write_lp`. The bound is the sum of multiplicity * exp(log_value), rounded
  // upward. There is one term unless the method splits the results.
  std::vector<Term> terms = {};
  // For this method's LPs, which go on from those of the method before if this one extends it.
  double seconds = 0;
  std::string error = {};  // why there is no bound
};

struct Estimates {
  std::vector<std::vector<Estimate>> by_query;  // then by method
  // By query. The graph lacks them, so the bound is 0.
  std::vector<std::vector<std::string>> unknown_labels;
  std::size_t statistics = 0;
  double statistics_seconds = 0;
  double lp_seconds = 0;
};

struct EstimateOptions {
  bool explain = false;
  bool write_lp = false;
  Execution execution = {};
};

// The bytes are not a synopsis, are damaged or are of a newer format, or a method is lacking.
class SynopsisError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Checks the version and the checksum. Throws SynopsisError.
DataKind synopsis_kind(std::string_view bytes);

struct SynopsisContents;  // Not part of the public interface.

// Immutable, cheap to copy and safe to share between threads.
class Synopsis {
 public:
  // Every statistic that the methods may need for any query. Throws std::invalid_argument for a
  // method that is unknown, adaptive or not for such data.
  static Synopsis analyse(const Data& data, std::string_view method);
  static Synopsis analyse(const Data& data, std::span<const Method> methods,
                          const Execution& execution = {});
  // Throws SynopsisError.
  static Synopsis from_bytes(std::string_view bytes);

  // The same on any machine. To fit `max_size`, values are rounded further upward and then the
  // least useful are left out. Throws std::length_error if not even the data's size fits.
  [[nodiscard]] std::string to_bytes(std::size_t max_size = SIZE_MAX) const;

  [[nodiscard]] DataKind kind() const;
  // The labels, or the tables.
  [[nodiscard]] const std::vector<std::string>& names() const;
  [[nodiscard]] std::size_t statistic_count() const;
  // Those that it was analysed by.
  [[nodiscard]] const std::vector<Method>& methods() const;
  // One of methods(), or a built-in one that they include. Throws SynopsisError.
  [[nodiscard]] const Method& method(std::string_view name) const;
  // Those of one table, in both directions. Throws std::invalid_argument if there is no such table.
  [[nodiscard]] std::vector<Statistic> statistics(const std::string& table,
                                                  std::string_view method) const;

  // By the last of methods(), if none is named. Throws SynopsisError, BoundError, and
  // std::invalid_argument for a query that is not for such data.
  [[nodiscard]] Bound bound(const Query& query, std::string_view method = {}) const;
  [[nodiscard]] Bound bound(const PreparedQuery& query, std::string_view method = {}) const;
  // In parallel. A query that cannot be bounded has an `error`. Throws SynopsisError.
  [[nodiscard]] Estimates bound_all(std::span<const PreparedQuery> queries,
                                    std::span<const Method> methods,
                                    const EstimateOptions& options = {}) const;

 private:
  explicit Synopsis(SynopsisContents contents);

  struct State;
  std::shared_ptr<const State> state_;
};

// The same from the data, with only the statistics that these queries need. It takes adaptive
// methods too. Throws std::invalid_argument for a method that is not for such data.
Estimates bound_all(const Data& data, std::span<const PreparedQuery> queries,
                    std::span<const Method> methods, const EstimateOptions& options = {});

}  // namespace hombound
