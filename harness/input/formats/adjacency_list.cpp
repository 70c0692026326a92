// A vertex and then its neighbours on each line, with an edge listed from one end or from both:
//   0 1 2    0,1,2    0: [1, 2]    0 -> 1, 2    0 : 1 2;    0 1:0.5 2:0.7    0 2 1 2 (with a
//   degree)
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_set>

#include "harness/base/text.hpp"
#include "harness/input/format.hpp"
#include "harness/input/text/column_names.hpp"

namespace hombound {
namespace {

using Ids = std::vector<std::string_view>;

struct ListStyle {
  std::size_t first_row = 0;  // of the sample
  std::optional<std::uint64_t> stated_vertices;
  std::string separators = " \t,;|[]{}";
  bool fields = false;    // split as the sample's rows are, for names with blanks or quotes
  bool marked = false;    // a colon or an arrow follows the vertex
  bool weighted = false;  // "neighbour:weight" or "neighbour,weight"
  bool degrees = false;
  Dialect dialect;
};

// Where the mark after a line's vertex starts, and its length.
std::pair<std::size_t, std::size_t> find_mark(std::string_view line) {
  const std::size_t arrow = line.find("->");
  if (arrow != line.npos) return {arrow, 2};
  const std::size_t colon = line.find(':');
  if (colon == line.npos) return {0, 0};
  const bool ends_word =
      colon + 1 == line.size() || line[colon + 1] == ' ' || line[colon + 1] == '\t';
  const bool only_colon = line.find(':', colon + 1) == line.npos;
  const std::string_view head = trimmed(line.substr(0, colon));
  return {colon, (ends_word && head.find_first_of(" \t,;{") == head.npos) ||
                         (only_colon && natural_number(head) && line.find('\t') == line.npos)
                     ? 1
                     : 0};
}

std::size_t weight_start(std::string_view word) {
  const std::size_t at = word.find_last_of(":,");
  return at != word.npos && at > 0 && is_number(word.substr(at + 1)) ? at : word.npos;
}

class ListSplitter {
 public:
  explicit ListSplitter(ListStyle list_style) : style(std::move(list_style)) {}

  // The vertex first. They last until the next call.
  const Ids& split(std::string_view line) {
    line = trimmed(line.substr(0, line.find(" # ")));
    const auto [mark, length] =
        style.marked ? find_mark(line) : std::pair<std::size_t, std::size_t>();
    const std::string_view list = length > 0 ? line.substr(mark + length) : line;
    if (style.fields) {
      fields_.split(list, style.dialect);
      ids_.clear();
      for (std::size_t i = 0; i < fields_.size(); ++i) {
        if (!fields_[i].empty()) ids_.push_back(fields_[i]);
      }
    } else {
      split_words(list, ids_, style.weighted ? " \t;()[]" : style.separators);
    }
    if (length > 0) {
      std::string_view vertex = trimmed(line.substr(0, mark));
      if (vertex.size() > 2 && (vertex[0] == '"' || vertex[0] == '\''))
        vertex = vertex.substr(1, vertex.size() - 2);
      ids_.insert(ids_.begin(), vertex);
    }
    for (std::string_view& id : ids_) id = trimmed(id);
    std::erase(ids_, "");
    for (std::size_t i = 1; style.weighted && i < ids_.size(); ++i) {
      if (ids_[i].ends_with(',')) ids_[i].remove_suffix(1);
      if (weight_start(ids_[i]) == std::string_view::npos) lacks_weight = true;
      ids_[i] = ids_[i].substr(0, weight_start(ids_[i]));
    }
    return ids_;
  }

  ListStyle style;
  bool lacks_weight = false;

 private:
  Ids ids_;
  Fields fields_;
};

// What the sample's rows are like when they are read in one style.
struct ListSurvey {
  std::vector<std::vector<std::string>> lists;
  std::unordered_set<std::string> heads;
  std::set<std::size_t> widths;
  bool lacks_weight = false;

  ListSurvey(const Sample& sample, const ListStyle& style) {
    ListSplitter splitter(style);
    for (const SampleRow& row : std::span(sample.rows).subspan(style.first_row)) {
      const Ids& ids = splitter.split(stripped(row.text));
      if (ids.empty()) continue;
      lists.emplace_back(ids.begin(), ids.end());
      widths.insert(ids.size());
      if (!heads.emplace(ids[0]).second && (!style.marked || widest() > 2)) break;
      if (splitter.lacks_weight) break;
    }
    lacks_weight = splitter.lacks_weight;
  }

  [[nodiscard]] std::size_t widest() const { return widths.empty() ? 0 : *widths.rbegin(); }

  [[nodiscard]] bool symmetric() const {
    std::set<std::pair<std::string_view, std::string_view>> arcs;
    for (const auto& list : lists) {
      for (std::size_t i = 1; i < list.size(); ++i) {
        if (heads.contains(list[i]) && list[i] != list[0]) arcs.emplace(list[0], list[i]);
      }
    }
    return arcs.size() >= 6 && std::ranges::all_of(arcs, [&](const auto& arc) {
             return arcs.contains({arc.second, arc.first});
           });
  }

  // Of the words past a line's second, those that are a line's first or second elsewhere.
  [[nodiscard]] double share_known() const {
    std::unordered_set<std::string_view> known(heads.begin(), heads.end());
    for (const auto& list : lists) known.insert(list[std::min<std::size_t>(1, list.size() - 1)]);
    double later = 0;
    double found = 0;
    for (const auto& list : lists) {
      for (std::size_t i = 2; i < list.size(); ++i, ++later)
        found += known.contains(list[i]) ? 1 : 0;
    }
    return later == 0 ? 0 : found / later;
  }

  // Weights and attributes are of another kind than the vertices.
  [[nodiscard]] bool one_kind() const {
    const bool numbers =
        std::ranges::all_of(heads, [](auto& id) { return whole_number(id).has_value(); });
    const bool names = std::ranges::none_of(heads, is_number);
    return std::ranges::all_of(lists, [&](const auto& list) {
      return std::ranges::all_of(list, [&](const std::string& id) {
        return numbers ? whole_number(id).has_value() : !names || !is_number(id);
      });
    });
  }
};

bool written_by_networkx(const Sample& sample) {
  return sample.comments.size() > 1 && sample.comments[1].starts_with("# GMT ");
}

// Skips nauty's "Graph 1, order 12.", a header, or a line with the number of vertices.
void skip_list_heading(const Sample& sample, ListStyle& style) {
  if (sample.rows.size() < 3) return;
  Ids words;
  split_words(stripped(sample.rows[0].text), words, " \t,;.");
  if (words.empty()) return;
  const auto is_numbered = [](const SampleRow& row) {
    const std::string_view text = stripped(row.text);
    return natural_number(text.substr(0, text.find_first_of(" \t,;|:-"))).has_value();
  };
  if (!std::ranges::all_of(std::span(sample.rows).subspan(1), is_numbered)) {
    const std::string first = lower_case(words[0]);
    const std::string rest = lower_case(sample.rows[0].text);
    const bool named = rest.find("neighbo") != rest.npos || rest.find("adjacen") != rest.npos;
    if (named && (first == "node" || first == "vertex" || first == "id")) style.first_row = 1;
    return;
  }
  const std::optional<std::uint64_t> count = natural_number(words[0]);
  if (std::ranges::none_of(words, is_number) || words[0] == "Graph") style.first_row = 1;
  if (words[0] == "Graph" && words.size() == 4) style.stated_vertices = natural_number(words[3]);
  if (!count || words.size() > 2 || *count == 0) return;
  const std::uint64_t edges = words.size() == 2 ? natural_number(words[1]).value_or(0) : 0;
  std::size_t neighbours = 0;
  for (const SampleRow& row : std::span(sample.rows).subspan(1)) {
    split_words(stripped(row.text), words, " \t,;|:->[]");
    neighbours += words.size() - 1;
    if (natural_number(words[0]) > *count) return;
  }
  const bool all_lines = sample.all_rows && *count == sample.rows.size() - 1;
  if (edges > *count ||
      (all_lines && (edges == 0 || neighbours == edges || neighbours == 2 * edges))) {
    style.first_row = 1;
    if (edges > *count && neighbours != edges && neighbours != 2 * edges)
      style.stated_vertices = count;
  }
}

ListStyle style_of(const Sample& sample) {
  ListStyle style{.dialect = sample.rules.dialect};
  skip_list_heading(sample, style);
  const auto rows = std::span(sample.rows).subspan(style.first_row);
  const auto all = [&](auto test) { return !rows.empty() && std::ranges::all_of(rows, test); };
  style.marked = 10 * std::ranges::count_if(rows,
                                            [](const SampleRow& row) {
                                              return find_mark(stripped(row.text)).second > 0;
                                            }) >
                 8 * std::ssize(rows);
  ListStyle weighted = style;
  weighted.weighted = true;
  const ListSurvey with_weights(sample, weighted);
  if (!with_weights.lacks_weight && with_weights.widest() > 2 &&
      std::ranges::all_of(with_weights.heads,
                          [](auto& id) { return weight_start(id) == id.npos; })) {
    return weighted;
  }
  // Names may hold blanks, unless these are what separates them.
  const bool quoted =
      !all([](auto& row) { return row.text.find_first_of("\"(") == row.text.npos; });
  const bool names = !all([](const SampleRow& row) {
    return row.text.find_first_not_of("0123456789 \t,;|:->[]{}\r\n\"") == row.text.npos;
  });

  const bool list_in_a_field =
      sample.rules.width == 2 && all([](const SampleRow& row) {
        return row.fields.size() <= 2 &&
               row.fields[0].find_first_of(" ,;") == std::string_view::npos;
      });
  style.fields =
      names && !style.marked && (style.dialect.separator == ' ' ? quoted : !list_in_a_field);
  if (!style.fields) style.separators += names ? "\"'" : "\"";
  const bool long_names =
      style.marked && !all([](const SampleRow& row) {
        const std::string_view line = stripped(row.text);
        return trimmed(line.substr(0, find_mark(line).first)).find(' ') == std::string_view::npos;
      });
  if (long_names) style.separators.erase(0, 1);
  const ListSurvey survey(sample, style);
  style.degrees = survey.widths.size() > 1 && std::ranges::all_of(survey.lists, [](auto& list) {
                    return list.size() > 1 && natural_number(list[1]) == list.size() - 2;
                  });
  return style;
}

// Whether the rows are surely an edge list or a table, which spares the surveys.
bool rules_out_lists(const Sample& sample) {
  const auto rows = std::span(sample.rows);
  if (rows.empty()) return true;
  const Fields& first = rows[0].fields;
  const auto plain_pair = [](const SampleRow& row) {
    return row.fields.size() == 2 && natural_number(row.fields[0]) && natural_number(row.fields[1]);
  };
  const auto has_attributes = [](auto& row) { return row.text.find("{'") != row.text.npos; };
  const std::optional<NamedColumns> named = usual_columns(first);
  return (std::ranges::all_of(rows.subspan(1), plain_pair) && !is_number(first[2]) &&
          rows.size() > 1) ||
         std::ranges::any_of(rows, has_attributes) ||
         (first[0].empty() && sample.rules.dialect.separator != '\t') ||
         (named && !named->may_be_ids && first.size() > 2) ||
         (!is_number(first[0]) && sample.has_row_names(0));
}

// With lines of several lengths, each of which starts with a vertex of its own.
Likeness likeness_of_ragged(const Sample& sample, const ListStyle& style,
                            const ListSurvey& survey) {
  const bool numbers = is_number(survey.lists[0][0]);
  const double known = survey.share_known();
  const Likeness doubt = numbers || known >= 0.5 ? Likeness::kPerhaps : Likeness::kNo;
  // A table with a key and some empty cells has that shape too.
  const bool padded =
      sample.rules.full_width > 2 && std::ranges::all_of(sample.rows, [&](auto& row) {
        return row.fields.cells().size() == sample.rules.full_width;
      });
  if (padded && style.dialect.separator != ' ' && (known < 1 || survey.widths.size() < 4)) {
    return known >= 0.5 ? doubt : Likeness::kNo;
  }
  // Pairs of "neighbour weight" make every line's length odd.
  const auto odd = [](std::size_t width) { return width % 2 == 1; };
  if (numbers && survey.lists.size() > 3 && std::ranges::all_of(survey.widths, odd)) return doubt;
  // Two lengths may be those of edges with and without a weight.
  if (survey.widths.size() > 2) {
    return numbers || style.fields || known >= (sample.all_rows ? 0.5 : 0.01) ? Likeness::kYes
                                                                              : doubt;
  }
  return (*survey.widths.begin() == 1 || survey.widest() > 3) && known == 1 ? Likeness::kYes
                                                                            : doubt;
}

Likeness resembles_adjacency_list(const Sample& sample) {
  if (rules_out_lists(sample)) return Likeness::kNo;
  const ListStyle style = style_of(sample);
  const ListSurvey survey(sample, style);
  if (style.marked && survey.widest() == 2) return Likeness::kYes;
  if (survey.lists.empty() || survey.heads.size() < survey.lists.size()) return Likeness::kNo;
  if (style.marked && (survey.widths.size() > 1 || survey.share_known() == 1) && survey.one_kind())
    return Likeness::kYes;
  if (survey.lists.size() < 2) return Likeness::kNo;
  if (style.weighted || style.degrees) return Likeness::kYes;
  if (!survey.one_kind()) return Likeness::kNo;
  if (written_by_networkx(sample) && survey.widths.size() > 1) return Likeness::kYes;
  if (survey.widest() < 3) return Likeness::kNo;
  if (survey.symmetric()) return Likeness::kYes;
  if (survey.widths.size() == 1) return style.marked ? Likeness::kPerhaps : Likeness::kNo;
  return likeness_of_ragged(sample, style, survey);
}

void read_adjacency_list(const Sample& sample, Reading& reading) {
  ListSplitter splitter(style_of(sample));
  const ListStyle& style = splitter.style;
  const std::size_t first_row =
      reading.options.header ? (*reading.options.header ? 1 : 0) : style.first_row;
  const Ids last = splitter.split(sample.rows.empty() ? "" : stripped(sample.rows.back().text));
  const Company company = !last.empty() && is_number(last[0]) ? Company::kNumbers : Company::kText;
  if (first_row > 0 && !sample.rows.empty()) {
    reading.findings.note(sample.rows[0].line,
                          "skipped " + in_quotes(stripped(sample.rows[0].text)));
  }
  const bool marks_are_data = sample.rules.marks_are_data;
  sample.skip_to(first_row, reading.stream);
  reading.stream.allow_long_lines();
  std::size_t lists = 0;
  while (const std::optional<std::string_view> line = reading.stream.next_line()) {
    if (is_comment(*line) && (!marks_are_data || line->size() < 2 || (*line)[1] == ' ')) continue;
    if (line->starts_with("Graph ") && style.marked) {
      reading.fail("a second graph starts here; give each a file of its own");
    }
    const Ids& ids = splitter.split(*line);
    if (ids.empty()) continue;
    if (style.marked && find_mark(*line).second == 0 && ids.size() > 1) {
      reading.fail(
          "unlike the others, this line of the adjacency list has no ':' or '->' after "
          "its vertex; if it continues the line above, join them");
    }
    if (style.degrees && (ids.size() < 2 || natural_number(ids[1]) != ids.size() - 2)) {
      reading.fail("the degree after the vertex is not the number of neighbours that follow");
    }
    ++lists;
    const Vertex vertex = reading.vertex(ids[0], company);
    for (const std::string_view id : std::span(ids).subspan(style.degrees ? 2 : 1)) {
      reading.add({vertex, reading.vertex(id, company)});
    }
  }
  if (style.stated_vertices > lists) {
    reading.findings.warn(1,
                          fmt::format("the first line states {} vertices, but {} have a line, so "
                                      "the file may be cut",
                                      *style.stated_vertices, lists));
  }
}

}  // namespace

const Format kAdjacencyList = {"adjacency", "an adjacency list", resembles_adjacency_list,
                               read_adjacency_list, true};

}  // namespace hombound
