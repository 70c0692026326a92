#include "harness/input/labels.hpp"

#include <algorithm>
#include <numeric>

#include "harness/base/errors.hpp"
#include "harness/base/text.hpp"
#include "harness/input/reading.hpp"
#include "harness/input/text/column_names.hpp"
#include "harness/input/text/sample.hpp"

namespace hombound {
namespace {

constexpr std::string_view kVertexNames = " id vertex node vertexid nodeid vid v ";
constexpr std::string_view kLabelNames =
    " label labels vertexlabel nodelabel class type category kind group community target ";

struct LabelLayout {
  RowRules rules;
  std::array<std::size_t, 2> columns = {0, 1};
  std::size_t first_row = 0;
  bool named = false;  // so that any other columns have a meaning of their own
};

std::optional<std::size_t> column_named(const Fields& names, std::string_view list) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is_named(names[i], list)) return i;
  }
  return std::nullopt;
}

void choose_label_columns(const SampleRow& header, std::size_t shift, const ReadOptions& options,
                          LabelLayout& layout, Findings& findings) {
  const Fields& names = header.fields;
  if (options.columns) {
    for (std::size_t side = 0; side < 2; ++side) {
      const std::string& wanted = (*options.columns)[side];
      const auto named = find_column(names, wanted);
      if (!column_position(wanted) && !named) {
        throw LineError{header.line, unknown_name("column", wanted, {})};
      }
      layout.columns[side] = column_position(wanted).value_or(named.value_or(0) + shift);
    }
    return;
  }
  std::optional<std::size_t> label = column_named(names, " label ");
  if (!label) label = column_named(names, kLabelNames);
  const std::size_t first = names.size() > 2 && names[0].empty() ? 1 : 0;  // past pandas' index
  const std::size_t vertex =
      column_named(names, kVertexNames).value_or(label == first ? first + 1 : first);
  layout.columns = {vertex + shift, label.value_or(vertex == first ? first + 1 : first) + shift};
  if (!label && names.size() > first + 2) {
    findings.warn(header.line, "took the labels from the column " +
                                   in_quotes(names[layout.columns[1] - shift]) +
                                   "; name the right one 'label' if it is another");
  }
}

LabelLayout label_layout(const Sample& sample, const ReadOptions& options, Findings& findings) {
  LabelLayout layout{.rules = sample.rules};
  const auto& rows = sample.rows;
  const auto is_title = [&](std::size_t i) {
    return i + 1 < rows.size() && i < kMostTitleRows && !sample.rules.fits(rows[i].fields) &&
           !is_number(rows[i].fields[0]) && !sample.has_row_names(i) &&
           (rows[i].fields.size() == 1 || sample.rules.numeric_first);
  };
  for (; is_title(layout.first_row); ++layout.first_row) {
    findings.note(rows[layout.first_row].line,
                  "skipped the title " + in_quotes(stripped(rows[layout.first_row].text)));
  }
  if (rows.empty()) return layout;
  const SampleRow& first = rows[layout.first_row];
  const bool usual =
      column_named(first.fields, kVertexNames) && column_named(first.fields, kLabelNames);
  const bool header =
      options.header.value_or(usual || (!is_number(first.fields[0]) && sample.rules.numeric_first));
  layout.named = header || options.columns;
  if (layout.named) {
    const std::size_t shift = header && sample.has_row_names(layout.first_row) ? 1 : 0;
    choose_label_columns(first, shift, options, layout, findings);
  }
  if (header) ++layout.first_row;
  return layout;
}

class LabelPiece : public Piece {
 public:
  struct Row {
    Vertex id;
    std::string name;  // if the id needs the dictionary
    std::string label;
    std::size_t line;
  };

  explicit LabelPiece(const LabelLayout& layout) : Piece(layout.rules), layout_(layout) {}

  std::vector<Row> rows;

 private:
  void parse() override {
    rows.clear();
    while (next_row()) {
      if (fields_.blank()) continue;
      const std::string_view id = fields_[layout_.columns[0]];
      const std::string_view label = fields_[layout_.columns[1]];
      if (rules_.full_width < 2 || id.empty()) {
        fail("a row of labels has a vertex and then its label, unlike " +
             in_quotes(stripped(row_)));
      }
      const std::size_t expected = layout_.named ? std::max<std::size_t>(rules_.full_width, 2) : 2;
      if (fields_.size() > expected && !is_comment(fields_[expected])) {
        fail("the vertex " + in_quotes(id) + " has two labels or more, and may have one: " +
             in_quotes(stripped(row_)) + "; put a label that holds the separator in quotes");
      }
      if (label.empty() || fields_.cell(layout_.columns[1]).null()) continue;
      Row& row = rows.emplace_back(Row{0, {}, std::string(label), line_});
      row.id = read_id(id, Company::kText, line_, findings_, row.name);
    }
  }

  const LabelLayout& layout_;
};

// pandas writes whole numbers as 3.0 if their column has a gap.
void drop_decimal_zeros(std::vector<std::string>& names) {
  const auto padded = [](std::string_view name) {
    return name.ends_with(".0") && natural_number(name.substr(0, name.size() - 2));
  };
  if (!std::ranges::all_of(names, padded)) return;
  for (std::string& name : names) name.resize(name.size() - 2);
}

// The positions in labels.of_vertex, by id.
std::vector<std::size_t> order_without_conflicts(const VertexLabels& labels,
                                                 const std::string& name,
                                                 const Dictionary& dictionary) {
  const auto id_at = [&](std::size_t i) { return labels.of_vertex[i].first; };
  std::vector<std::size_t> order(labels.of_vertex.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::ranges::is_sorted(order, {}, id_at)) std::ranges::stable_sort(order, {}, id_at);
  for (std::size_t i = 1; i < order.size(); ++i) {
    const Pair before = labels.of_vertex[order[i - 1]];
    const Pair now = labels.of_vertex[order[i]];
    if (before.first != now.first || before.second == now.second) continue;
    throw InputError(name, labels.lines[order[i]],
                     "the vertex " + in_quotes(dictionary.spelling_of(now.first)) +
                         " has two labels, " + in_quotes(labels.names[before.second]) + " and " +
                         in_quotes(labels.names[now.second]) + ", and may have only one");
  }
  return order;
}

// `ids` is sorted. It is usually a run of numbers, which needs no search.
void check_all_labelled(std::span<const Pair> edges, std::span<const Vertex> ids,
                        const std::string& name, const Dictionary& dictionary) {
  const bool run = !ids.empty() && ids.back() - ids.front() == ids.size() - 1;
  std::vector<Vertex> lacking;
  for (const Pair edge : edges) {
    for (const Vertex end : {edge.first, edge.second}) {
      const bool found =
          run ? end - ids.front() < ids.size() : std::ranges::binary_search(ids, end);
      if (!found && edge.first != edge.second) lacking.push_back(end);
    }
  }
  if (lacking.empty()) return;
  const std::string first = in_quotes(dictionary.spelling_of(lacking[0]));
  std::ranges::sort(lacking);
  const auto others = std::unique(lacking.begin(), lacking.end()) - lacking.begin() - 1;
  throw InputError(name + ": the vertex " + first + " is on an edge but has no label" +
                   (others > 0 ? ", like " + std::to_string(others) + " more" : "") +
                   "; every vertex needs one, under the id that the edges use");
}

}  // namespace

LabelFile read_labels(std::unique_ptr<Source> source, const std::string& name,
                      const ReadOptions& options, Dictionary& dictionary) {
  TextStream stream(std::move(source), name, options.member, options.progress);
  Reading reading(stream, options, dictionary);
  stream.guarded([&] {
    refuse_by_opening(stream.opening());
    const Sample sample = take_sample(stream, options, Content::kPairs, reading.findings);
    const LabelLayout layout = label_layout(sample, options, reading.findings);
    sample.skip_to(layout.first_row, stream);
    PieceReader reader(stream, reading.findings,
                       [&] { return std::make_unique<LabelPiece>(layout); });
    for (auto pieces = reader.next(); !pieces.empty(); pieces = reader.next()) {
      for (const std::unique_ptr<Piece>& piece : pieces) {
        for (const auto& [id, spelling, label, line] : static_cast<LabelPiece&>(*piece).rows) {
          reading.add_label(id < kFirstNamedId ? id : dictionary.number_of(spelling), label,
                            piece->lines_before() + line);
        }
      }
    }
  });
  LabelFile file{.labels = std::move(reading.edges.labels)};
  drop_decimal_zeros(file.labels.names);
  reading.findings.write(file.notes, file.warnings);
  return file;
}

std::vector<std::uint32_t> compact_with_labels(std::span<Pair> edges, const VertexLabels& labels,
                                               const std::string& name,
                                               const Dictionary& dictionary) {
  std::vector<Vertex> ids;
  std::vector<std::uint32_t> their_labels;
  for (const std::size_t i : order_without_conflicts(labels, name, dictionary)) {
    if (!ids.empty() && ids.back() == labels.of_vertex[i].first) continue;
    ids.push_back(labels.of_vertex[i].first);
    their_labels.push_back(labels.of_vertex[i].second);
  }
  check_all_labelled(edges, ids, name, dictionary);
  // As loops, the labelled ids are renumbered together with the edges.
  std::vector<Pair> loops;
  loops.reserve(ids.size());
  for (const Vertex id : ids) loops.push_back({id, id});
  dictionary.compact(std::array{edges, std::span(loops)});
  std::size_t bound = 0;
  for (const std::span<const Pair> pairs : {edges, std::span(loops)}) {
    for (const Pair pair : pairs) bound = std::max<std::size_t>(bound, pair.first + std::size_t{1});
  }
  std::vector<std::uint32_t> label_of_id(bound);
  for (std::size_t i = 0; i < loops.size(); ++i) label_of_id[loops[i].first] = their_labels[i];
  return label_of_id;
}

}  // namespace hombound
