#include "harness/sql/batch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "harness/base/progress.hpp"
#include "harness/sql/explain.hpp"
#include "harness/sql/script.hpp"
#include "harness/sql/sqlite_counter.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound::sql {
namespace {

// Enough for a table's filters to be read once for many, and few enough to keep the threads busy.
constexpr std::size_t kSubJoinsInTask = 256;

// Without the one that is the statement itself.
std::vector<Sources> proper_sub_joins(const Statement& statement) {
  try {
    std::vector<Sources> found = connected_sub_joins(statement.query, kMaxSubQueries);
    const bool inner = statement.only_joins && statement.query.outer_joins.empty();
    if (inner && std::popcount(found.back()) == std::ssize(statement.query.sources))
      found.pop_back();
    return found;
  } catch (const std::length_error& error) {
    throw Refusal{0, error.what()};
  }
}

std::string aliases_of(const Query& query, Sources sources) {
  std::string text;
  for (; sources != 0; sources &= sources - 1) {
    text += (text.empty() ? "" : "+") + query.sources[std::countr_zero(sources)].alias;
  }
  return text;
}

}  // namespace

std::string Batch::Given::text_of(const Refusal& fault) const {
  return refusal_text(fault, source.text, source.file, source.line);
}

void Batch::add_statements(const QueryText& text, std::size_t place) {
  std::vector<ScriptPart> parts = split_script(text.text);
  if (parts.empty() || !text.error.empty()) parts = {{}};
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::string name = text.name.empty() ? fmt::format("q{}", given_.size() + 1) : text.name;
    if (!text.name.empty() && parts.size() > 1) name += fmt::format("_{}", i + 1);
    given_.push_back(
        {{name, std::string(parts[i].text), text.file, text.line + parts[i].lines_before},
         place,
         std::string(parts[i].stated_count),
         {},
         text.error});
  }
}

void Batch::add_rows(std::size_t place) {
  Given& given = given_[place];
  given.first_row = rows_.size();
  // The key has to tell what is counted from the text alone: tables are numbered as they are read.
  const std::string key = "sql " + digest(given.source.text);
  for (const Sources sources : given.sub_joins) {
    rows_.push_back({given.source.name + "/" + aliases_of(given.statement->query, sources),
                     fmt::format("{} {:x}", key, sources),
                     static_cast<std::size_t>(std::popcount(sources))});
  }
  QueryRow& row = rows_.emplace_back(QueryRow{given.source.name, key});
  row.given = given.text;
  row.refusal = given.refusal;
  row.stated_count = given.stated_count;
  if (given.statement) row.size = given.statement->query.sources.size();
  if (given.statement) row.notes = given.statement->notes;
  given_of_row_.resize(rows_.size(), place);
}

Batch::Batch(std::span<const QueryText> texts, bool sub_queries, const Schema& schema,
             const std::vector<std::string>& other_tables) {
  for (std::size_t i = 0; i < texts.size(); ++i) add_statements(texts[i], i);
  parallel_tasks(given_.size(), [&](std::size_t task, std::size_t /*worker*/) {
    Given& given = given_[task];
    if (!given.refusal.empty()) return;
    try {
      Statement statement = resolve(given.source.text, schema, other_tables);
      if (sub_queries) given.sub_joins = proper_sub_joins(statement);
      given.statement = std::move(statement);
    } catch (const Refusal& refusal) {
      given.refusal = given.text_of(refusal);
    }
  });
  for (std::size_t i = 0; i < given_.size(); ++i) add_rows(i);
}

Statement Batch::statement(std::size_t row) const {
  const Given& given = given_[given_of_row_[row]];
  const std::size_t part = row - given.first_row;
  return part < given.sub_joins.size() ? given.statement->sub_join(given.sub_joins[part])
                                       : *given.statement;
}

Usage Batch::usage() const {
  Usage usage;
  for (const Given& given : given_) {
    if (given.statement) usage.add(given.statement->query);
  }
  return usage;
}

// The sub-joins from `first` that make a task, or past the last of them the statement itself.
void Batch::bound_rows(const Given& given, std::size_t first, const Synopsis& synopsis,
                       const std::string& method, Proof proof,
                       const std::function<RowBound&(std::size_t row)>& cell) const {
  const std::span<const Sources> sub_joins =
      std::span(given.sub_joins)
          .subspan(first, std::min(kSubJoinsInTask, given.sub_joins.size() - first));
  const EstimateOptions options = {proof == Proof::kText || proof == Proof::kJson,
                                   proof == Proof::kLinearProgram};
  const std::size_t row = given.first_row + first;
  const auto refuse = [&](const std::exception& error, bool failed) {
    for (std::size_t i = 0; i < std::max<std::size_t>(sub_joins.size(), 1); ++i) {
      cell(row + i) = {std::nullopt, given.text_of({0, error.what()}), {}, failed};
    }
  };
  try {
    const Query& query = given.statement->query;
    const std::vector<Estimate> estimates =
        sub_joins.empty() ? std::vector{synopsis.bound(query, method, options)}
                          : synopsis.bound_sub_joins(query, sub_joins, method, options);
    for (std::size_t i = 0; i < estimates.size(); ++i) {
      cell(row + i).log_value = estimates[i].bound.log_value;
      if (proof != Proof::kNone)
        cell(row + i).proof = proof_of(statement(row + i), estimates[i], proof);
    }
  } catch (const std::length_error& error) {
    refuse(error, false);
  } catch (const BoundError& error) {
    refuse(error, true);
  }
}

std::vector<std::vector<RowBound>> Batch::bound(const Synopsis& synopsis,
                                                std::span<const Method> methods,
                                                Proof proof) const {
  for (const Method& method : methods) synopsis.require_method(method.name);
  std::vector<std::pair<const Given*, std::size_t>> tasks;
  for (const Given& given : given_) {
    for (std::size_t first = 0; first < given.sub_joins.size(); first += kSubJoinsInTask)
      tasks.emplace_back(&given, first);
    if (given.statement) tasks.emplace_back(&given, given.sub_joins.size());
  }
  std::vector cells(rows_.size(), std::vector<RowBound>(methods.size()));
  parallel_tasks(tasks.size(), [&](std::size_t task, std::size_t /*worker*/) {
    for (std::size_t m = 0; m < methods.size(); ++m) {
      bound_rows(*tasks[task].first, tasks[task].second, synopsis, methods[m].name, proof,
                 [&](std::size_t row) -> RowBound& { return cells[row][m]; });
    }
  });
  return cells;
}

std::vector<RowCount> Batch::count(const Database& database, std::span<const std::size_t> rows,
                                   const CountOptions& options) const {
  std::vector<RowCount> counts(rows.size());
  std::vector<std::optional<Statement>> left(rows.size());
  const JoinCounter kernels(database);
  ProgressLine line("counting queries", ProgressLine::Unit::kWork);
  Progress unwatched;
  Progress& progress = line.progress() != nullptr ? *line.progress() : unwatched;
  progress.total = rows.size();
  parallel_tasks(rows.size(), [&](std::size_t i, std::size_t /*worker*/) {
    Statement own = statement(rows[i]);
    try {
      if (own.plain_join()) {
        counts[i].value =
            kernels.count(own.query, {options.target, {}, deadline_after(options.time_limit)});
      } else {
        left[i] = std::move(own);
      }
    } catch (const DeadlineExceeded&) {
      counts[i] = {};
    }
    if (!left[i]) ++progress.done;
  });
  std::optional<SqliteCounter> sqlite;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!left[i]) continue;
    const Given& given = given_[given_of_row_[rows[i]]];
    if (left[i]->not_for_sqlite) {
      counts[i].refusal = given.text_of(*left[i]->not_for_sqlite);
      continue;
    }
    try {
      if (!sqlite) sqlite.emplace(database);
      counts[i].value = sqlite->count(*left[i], options.time_limit).value_or("");
    } catch (const SqliteError& error) {
      counts[i].refusal = given.text_of({0, "SQLite cannot count this query: " + error.cause});
    }
    ++progress.done;
  }
  return counts;
}

}  // namespace hombound::sql
