// The statements of some texts as rows of output, and their bounds and counts.
#pragma once

#include <functional>

#include "harness/compute/workload.hpp"
#include "harness/input/query_file.hpp"
#include "harness/sql/statement.hpp"
#include "hombound/sql.hpp"

namespace hombound::sql {

inline constexpr std::size_t kMaxSubQueries = 50'000;

class Batch {
 public:
  // A text may have several statements. A refused one keeps its row.
  Batch(std::span<const QueryText> texts, bool sub_queries, const Schema& schema,
        const std::vector<std::string>& other_tables = {});

  [[nodiscard]] const std::vector<QueryRow>& rows() const { return rows_; }
  // The statement of a row that is not refused.
  [[nodiscard]] Statement statement(std::size_t row) const;
  [[nodiscard]] Usage usage() const;

  // By row, then by method.
  [[nodiscard]] std::vector<std::vector<RowBound>> bound(const Synopsis& synopsis,
                                                         std::span<const Method> methods,
                                                         Proof proof) const;
  // By our kernels where they apply, and otherwise by SQLite.
  [[nodiscard]] std::vector<RowCount> count(const Database& database,
                                            std::span<const std::size_t> rows,
                                            const CountOptions& options) const;

 private:
  struct Given {
    QueryText source;
    std::size_t text = 0;  // which of the texts it is, or is in
    std::string stated_count = {};
    std::optional<Statement> statement = {};
    std::string refusal = {};
    // Its rows are these, and then its own.
    std::vector<Sources> sub_joins = {};
    std::size_t first_row = 0;

    [[nodiscard]] std::string text_of(const Refusal& fault) const;
  };

  void add_statements(const QueryText& text, std::size_t place);
  void add_rows(std::size_t place);
  void bound_rows(const Given& given, std::size_t first, const Synopsis& synopsis,
                  const std::string& method, Proof proof,
                  const std::function<RowBound&(std::size_t row)>& cell) const;

  std::vector<Given> given_;
  std::vector<QueryRow> rows_;
  std::vector<std::size_t> given_of_row_;
};

}  // namespace hombound::sql
