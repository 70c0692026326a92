#include "harness/compute/shape_workload.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "harness/base/errors.hpp"
#include "harness/compute/counts.hpp"
#include "harness/compute/open.hpp"
#include "harness/compute/proof.hpp"
#include "harness/config/method.hpp"
#include "harness/run/folder.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

RowBound row_bound(const Query& query, const Estimate& estimate, Proof proof) {
  if (!estimate.error.empty()) return {.refusal = estimate.error, .failed = true};
  RowBound bound = {estimate.bound.log_value};
  if (proof == Proof::kText) bound.proof = proof_text(query, estimate);
  if (proof == Proof::kJson) bound.proof = dump(proof_json(query, estimate));
  if (proof == Proof::kLinearProgram && estimate.terms.size() == 1 &&
      estimate.terms[0].multiplicity == 1) {
    bound.proof = estimate.terms[0].lp;
  }
  return bound;
}

class ShapeWorkload : public Workload {
 public:
  ShapeWorkload(const DatasetSpec& spec, std::optional<Synopsis> synopsis,
                std::span<const Shape> shapes, std::span<const QueryText> texts)
      : synopsis_(std::move(synopsis)),
        source_(synopsis_ ? spec.synopsis : spec.name),
        joins_(synopsis_ ? synopsis_->kind() == DataKind::kTables : !spec.tables.empty()),
        shapes_(shapes.begin(), shapes.end()) {
    for (const Shape& shape : shapes) rows.push_back({shape.name});
    for (const QueryText& text : texts) add_text(text);
    for (const auto& shape : shapes_) with_labels_ |= shape && shape->query.labelled();
    // With no query, this is for a synopsis, which serves any.
    if (!synopsis_) remarks = data_.emplace(spec, with_labels_ || rows.empty()).remarks;
    learn_names();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (!shapes_[i]) continue;
      const std::string fault = fit_to_data(shapes_[i].value(), rows[i]);
      if (fault.empty()) continue;
      if (i < shapes.size()) throw InputError(rows[i].name + ": " + fault);
      rows[i].refusal = place_of(texts[i - shapes.size()]) + fault;
    }
  }

  [[nodiscard]] std::vector<Method> usual_methods() const override {
    return synopsis_ ? synopsis_->methods() : papers_methods();
  }

  [[nodiscard]] RowBounds bound(std::span<const Method> methods,
                                const BoundOptions& options) const override {
    if (joins_) require_fit_for_tables(methods);
    const Stopwatch preparing;
    const std::vector<std::size_t> places = accepted_rows(*this);
    const std::vector<PreparedQuery> queries = prepare(places);
    const double prepare_seconds = preparing.seconds();
    const EstimateOptions wanted = {options.proof == Proof::kText || options.proof == Proof::kJson,
                                    options.proof == Proof::kLinearProgram,
                                    {options.target}};
    const Estimates estimates =
        synopsis_ ? from_synopsis(queries, methods, wanted)
                  : bound_all(data_.value().for_estimator(with_labels_), queries, methods, wanted);
    RowBounds bounds = {{rows.size(), std::vector<RowBound>(methods.size())},
                        estimates.statistics_seconds,
                        prepare_seconds + estimates.lp_seconds,
                        estimates.statistics};
    parallel_tasks(places.size(), [&](std::size_t i, std::size_t /*worker*/) {
      for (std::size_t m = 0; m < methods.size(); ++m) {
        bounds.cells[places[i]][m] =
            row_bound(queries[i].query(), estimates.by_query[i][m], options.proof);
      }
    });
    return bounds;
  }

  [[nodiscard]] std::vector<RowCount> count(std::span<const std::size_t> places,
                                            const CountOptions& options) const override {
    std::vector<Shape> shapes;
    for (const std::size_t i : places) shapes.push_back(shapes_[i].value());
    std::vector<RowCount> counts;
    for (std::string& count : count_shapes(data_.value(), shapes, options))
      counts.push_back({std::move(count)});
    return counts;
  }

  [[nodiscard]] std::string analyze(std::span<const Method> methods,
                                    std::optional<std::size_t> max_bytes,
                                    VectorTarget target) const override {
    if (joins_) require_fit_for_tables(methods);
    return Synopsis::analyse(data_.value().for_estimator(), methods, {target})
        .to_bytes(max_bytes.value_or(SIZE_MAX));
  }

  [[nodiscard]] std::string fingerprint() const override { return data_.value().fingerprint(); }

  [[nodiscard]] Json describe() const override {
    const Dataset& data = data_.value();
    Json record = Json::object();
    if (data.graph) {
      record["vertices"] = data.graph->vertex_count();
      record["edges"] = data.graph->edge_count();
      record["dropped_loops"] = data.graph->dropped_loops();
      record["dropped_repeats"] = data.graph->dropped_repeats();
    }
    if (data.labelled) record["labels"] = data.labelled->label_names().size();
    for (const auto& [name, table] : data.tables) record["table_rows"][name] = table.size();
    record["invariant"] = data.invariant();
    return record;
  }

 private:
  static std::string place_of(const QueryText& text) {
    return fmt::format("{}:{}: ", text.file, text.line);
  }

  void add_text(const QueryText& text) {
    QueryRow& row = rows.emplace_back(QueryRow{text.name.empty() ? text.text : text.name});
    row.given = texts_++;
    std::optional<Shape>& shape = shapes_.emplace_back();
    try {
      if (!text.error.empty()) throw std::invalid_argument(text.error);
      shape = (joins_ ? Shape::join : Shape::pattern)(text.text);
    } catch (const std::invalid_argument& error) {
      const bool placed = std::string_view(error.what()).starts_with(text.file + ":");
      row.refusal = (placed ? "" : place_of(text)) + error.what();
    }
  }

  void learn_names() {
    if (synopsis_) {
      has_labels_ = synopsis_->kind() == DataKind::kLabelledGraph;
      names_ = {synopsis_->names().begin(), synopsis_->names().end()};
    } else if (const auto& graph = data_.value().labelled) {
      has_labels_ = true;
      names_ = {graph->label_names().begin(), graph->label_names().end()};
    } else {
      for (const auto& [name, table] : data_.value().tables) names_.insert(name);
    }
  }

  // Fills in the row. Returns why the shape cannot be asked of this data, if it cannot.
  std::string fit_to_data(const Shape& shape, QueryRow& row) {
    const Query& query = shape.query;
    row.key = shape.key();
    row.size = joins_ ? query.atoms().size() : query.variables().size();
    if (query.undirected() == joins_) {
      return source_ + (joins_ ? " holds tables, so give a --query and not a pattern"
                               : " holds a graph, so give a --pattern and not a join");
    }
    for (const std::string& table : query.tables()) {
      if (joins_ && !names_.contains(table))
        return unknown_name("table", table, {names_.begin(), names_.end()});
    }
    if (query.labelled() && !has_labels_)
      return "the pattern has labels, but " + source_ + " has none; --labels gives a graph labels";
    for (const std::string& label : std::set(query.labels().begin(), query.labels().end())) {
      if (!label.empty() && !names_.contains(label))
        row.notes.push_back("no vertex has the label " + in_quotes(label) + ", so nothing matches");
    }
    if (joins_ && data_) warn_of_unjoined_nulls(query);
    return "";
  }

  void warn_of_unjoined_nulls(const Query& query) {
    std::vector<int> uses(query.variables().size());
    for (const Atom& atom : query.atoms()) {
      for (const unsigned variable : {atom.first, atom.second}) ++uses[variable];
    }
    for (const auto [table, first, second] : query.atoms()) {
      const std::string& name = query.tables()[table];
      const auto [in_first, in_second] = data_.value().null_keys.at(name);
      if ((in_first == 0 || uses[first] > 1) && (in_second == 0 || uses[second] > 1)) continue;
      const std::string warning = "the table " + name +
                                  " lost its rows with a NULL, also in a column that is not "
                                  "joined, where SQL would keep them; --database does so";
      if (std::ranges::count(remarks.warnings, warning) == 0) remarks.warnings.push_back(warning);
    }
  }

  [[nodiscard]] std::vector<PreparedQuery> prepare(std::span<const std::size_t> places) const {
    std::vector<std::optional<PreparedQuery>> made(places.size());
    parallel_tasks(places.size(), [&](std::size_t i, std::size_t /*worker*/) {
      made[i].emplace(shapes_[places[i]].value().query);
    });
    std::vector<PreparedQuery> queries;
    queries.reserve(made.size());
    for (std::optional<PreparedQuery>& query : made) queries.push_back(std::move(query).value());
    return queries;
  }

  [[nodiscard]] Estimates from_synopsis(std::span<const PreparedQuery> queries,
                                        std::span<const Method> methods,
                                        const EstimateOptions& options) const {
    try {
      return synopsis_.value().bound_all(queries, methods, options);
    } catch (const SynopsisError& error) {
      throw InputError(source_ + ": " + error.what());
    }
  }

  std::optional<Synopsis> synopsis_;
  std::optional<Dataset> data_;
  std::string source_;
  bool joins_;
  bool has_labels_ = false;                   // the data
  bool with_labels_ = false;                  // some query
  std::set<std::string> names_;               // of the labels, or of the tables
  std::vector<std::optional<Shape>> shapes_;  // by row
  std::size_t texts_ = 0;
};

}  // namespace

std::unique_ptr<Workload> open_shapes(const DatasetSpec& spec, std::optional<Synopsis> synopsis,
                                      std::span<const Shape> shapes,
                                      std::span<const QueryText> texts) {
  return std::make_unique<ShapeWorkload>(spec, std::move(synopsis), shapes, texts);
}

}  // namespace hombound
