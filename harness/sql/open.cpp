#include "harness/sql/open.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "harness/base/errors.hpp"
#include "harness/sql/batch.hpp"
#include "harness/sql/joins.hpp"
#include "harness/sql/script.hpp"

namespace hombound::sql {
namespace {

// Every name in the request, in lower case. A table that is not among them need not be read.
std::set<std::string> names_in_request(const Request& request) {
  std::set<std::string> names;
  const auto add = [&](std::string_view text) {
    for (std::size_t at = next_token(text, 0); at < text.size();) {
      const std::size_t end = token_end(text, at);
      names.insert(lower_case(name_in_token(text.substr(at, end - at))));
      at = next_token(text, end);
    }
  };
  for (const QueryText& query : request.queries) add(query.text);
  std::ranges::for_each(request.joins, add);
  return names;
}

std::string inferred_text(const Table& table) {
  std::string text = fmt::format("table {}: {} rows", table.name, table.rows());
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    text += fmt::format("{} {} {}", c == 0 ? ";" : ",", table.column_names[c],
                        type_name(table.columns[c].type()));
  }
  return on_one_line(text);
}

std::string table_digest(const Table& table) {
  std::string digests;
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    const Column& column = table.columns[c];
    std::string values;
    for (const Number number : column.numbers()) {
      // Two doubles hold it exactly, and have no padding.
      const auto high = static_cast<double>(number);
      const std::array parts = {high, std::isinf(high) ? 0 : static_cast<double>(number - high)};
      values.append(reinterpret_cast<const char*>(parts.data()), sizeof parts);
    }
    for (const std::string& text : column.texts())
      values += std::to_string(text.size()) + ":" + text;
    digests +=
        digest(lower_case(table.column_names[c])) + std::string(type_name(column.type())) +
        digest(values) +
        digest({reinterpret_cast<const char*>(column.codes().data()), column.codes().size_bytes()});
  }
  return digest(digest(lower_case(table.name)) + digests);
}

RowBounds bound_batch(const Batch& batch, const Synopsis& synopsis, std::span<const Method> methods,
                      Proof proof) {
  const Stopwatch watch;
  RowBounds bounds{batch.bound(synopsis, methods, proof)};
  bounds.lp_seconds = watch.seconds();
  bounds.statistics = synopsis.statistic_count();
  return bounds;
}

class DatabaseWorkload final : public Workload {
 public:
  DatabaseWorkload(std::unique_ptr<DatabaseFile> file, const Request& request)
      : file_(std::move(file)) {
    const std::set<std::string> names = names_in_request(request);
    for (std::size_t i = 0; i < file_->names.size(); ++i) {
      if (names.contains(lower_case(file_->names[i]))) {
        named_.push_back(read(i, remarks));
      } else {
        unread_.push_back(i);
      }
    }
    const Schema schema = schema_of(named_);
    for (const std::string& text : request.joins)
      joins_.push_back(resolve_join(parse_join(text), schema, file_->names));
    batch_.emplace(request.queries, request.sub_queries, schema, file_->names);
    rows = batch_->rows();
  }

  [[nodiscard]] std::vector<Method> usual_methods() const override {
    return {Method::named("mixed")};
  }

  [[nodiscard]] RowBounds bound(std::span<const Method> methods,
                                const BoundOptions& options) const override {
    const Stopwatch watch;
    Usage usage = batch_->usage();
    usage.has_queries = true;
    usage.add(joins_);
    const Synopsis synopsis = Synopsis::analyse(named_, usage, methods, {options.target});
    const double seconds = watch.seconds();
    RowBounds bounds = bound_batch(*batch_, synopsis, methods, options.proof);
    bounds.statistics_seconds = seconds;
    return bounds;
  }

  [[nodiscard]] std::vector<RowCount> count(std::span<const std::size_t> places,
                                            const CountOptions& options) const override {
    return batch_->count(named_, places, options);
  }

  [[nodiscard]] std::string analyze(std::span<const Method> methods,
                                    std::optional<std::size_t> max_bytes,
                                    VectorTarget target) const override {
    const Database& database = all_tables();
    const Schema schema = schema_of(database);
    std::vector<Join> joins = joins_;
    for (const ForeignKey& key : file_->foreign_keys) {
      try {
        joins.push_back(resolve_join(key, schema, {}));
      } catch (const InputError& error) {
        note("a foreign key is passed over: " + std::string(error.what()));
      }
    }
    Usage usage = batch_->usage();
    usage.add(joins);
    // Whatever a query does with a table of two columns, it joins it on no others.
    for (std::size_t table = 0; table < schema.size(); ++table) {
      if (schema[table].types.size() == 2) usage.pairs.insert({table, {0, 1}});
    }
    return Synopsis::analyse(database, usage, methods, {target})
        .to_bytes(max_bytes.value_or(SIZE_MAX));
  }

  [[nodiscard]] std::string fingerprint() const override {
    std::string digests;
    for (const Table& table : named_) digests += table_digest(table);
    return digest(digests);
  }

  [[nodiscard]] Json describe() const override {
    Json tables = Json::object();
    for (const Table& table : named_) tables[on_one_line(table.name)] = table.rows();
    return {{"tables", tables}, {"invariant", fingerprint()}};
  }

 private:
  Table read(std::size_t place, Remarks& found) const {
    Table table = file_->read(place, found);
    found.notes.push_back(inferred_text(table));
    return table;
  }

  // The named ones keep their numbers.
  const Database& all_tables() const {
    if (!all_.empty()) return all_;
    Database database = named_;
    Remarks found;
    for (const std::size_t place : unread_) {
      if (file_->only_if_named[place]) {
        found.notes.push_back(in_quotes(file_->names[place]) +
                              " is left out: it is no plain table, and no query or join names it");
      } else {
        database.push_back(read(place, found));
      }
    }
    found.print();
    if (database.empty()) throw InputError("the database has no table to analyse");
    return all_ = std::move(database);
  }

  std::unique_ptr<DatabaseFile> file_;
  Database named_;
  std::vector<std::size_t> unread_;
  mutable Database all_;
  std::vector<Join> joins_;
  std::optional<Batch> batch_;
};

class SavedWorkload final : public Workload {
 public:
  SavedWorkload(std::string_view bytes, std::string file, const Request& request)
      : file_(std::move(file)),
        synopsis_(Synopsis::from_bytes(bytes)),
        digest_(digest(bytes)),
        batch_(request.queries, request.sub_queries, synopsis_.schema()) {
    rows = batch_.rows();
  }

  [[nodiscard]] std::vector<Method> usual_methods() const override {
    std::vector<Method> methods;
    for (std::string& name : synopsis_.method_names()) methods.push_back({std::move(name)});
    return methods;
  }

  [[nodiscard]] RowBounds bound(std::span<const Method> methods,
                                const BoundOptions& options) const override {
    try {
      return bound_batch(batch_, synopsis_, methods, options.proof);
    } catch (const SynopsisError& error) {
      throw InputError(file_ + ": " + error.what());
    }
  }

  [[nodiscard]] std::vector<RowCount> count(std::span<const std::size_t> /*places*/,
                                            const CountOptions& /*options*/) const override {
    throw InputError(file_ + ": a count needs the tables, not their synopsis");
  }

  [[nodiscard]] std::string analyze(std::span<const Method> /*methods*/,
                                    std::optional<std::size_t> max_bytes,
                                    VectorTarget /*target*/) const override {
    return synopsis_.to_bytes(max_bytes.value_or(SIZE_MAX));
  }

  [[nodiscard]] std::string fingerprint() const override { return digest_; }
  [[nodiscard]] Json describe() const override { return {{"invariant", digest_}}; }

 private:
  std::string file_;
  Synopsis synopsis_;
  std::string digest_;
  Batch batch_;
};

}  // namespace

std::unique_ptr<Workload> open_database(std::unique_ptr<DatabaseFile> file,
                                        const Request& request) {
  return std::make_unique<DatabaseWorkload>(std::move(file), request);
}

std::unique_ptr<Workload> open_synopsis(std::string_view bytes, const std::string& file,
                                        const Request& request) {
  if (!request.joins.empty())
    throw InputError("--join is for analysing a database, and a synopsis has its joins");
  return std::make_unique<SavedWorkload>(bytes, file, request);
}

}  // namespace hombound::sql
