// Formats that are not read, and that only the shape of their rows tells from an edge list.
#include <algorithm>
#include <unordered_set>

#include "harness/input/format.hpp"

namespace hombound {
namespace {

using Rows = std::span<const SampleRow>;

Likeness yes_if(bool sure) { return sure ? Likeness::kYes : Likeness::kNo; }

bool numbers_from(const Fields& fields, std::size_t first) {
  for (std::size_t i = first; i < fields.size(); ++i) {
    if (!fields[i].empty() && !is_number(fields[i])) return false;
  }
  return true;
}

bool is_zero(std::string_view field) { return field.find_first_not_of("0.e+") == field.npos; }

// `labels` is 1 if each row starts with its vertex's name.
Likeness matrix_likeness(Rows rows, std::size_t labels, const Sample& sample) {
  const std::size_t width = sample.rules.full_width - labels;
  if (rows.size() < 3 || width < 3) return Likeness::kNo;
  const bool square = sample.all_rows && rows.size() == width;
  std::size_t zeros = 0;
  bool binary = true;
  bool symmetric = square;
  bool empty_diagonal = rows.size() <= width;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Fields& row = rows[i].fields;
    if (row.cells().size() != sample.rules.full_width || !numbers_from(row, labels))
      return Likeness::kNo;
    for (std::size_t j = 0; j < width; ++j) {
      const std::string_view value = row[labels + j];
      zeros += is_zero(value) && (!value.empty() || square) ? 1 : 0;
      binary = binary && (is_zero(value) || whole_number(value) == "1");
      symmetric = symmetric && value == rows[j].fields[labels + i];
      empty_diagonal = empty_diagonal && (i != j || is_zero(value));
    }
    if (!binary && !square && !empty_diagonal && width < 6) return Likeness::kNo;
  }
  const bool sparse = 2 * zeros >= rows.size() * width;
  if ((symmetric && (width > 3 || empty_diagonal)) || (square && binary) ||
      (empty_diagonal && rows.size() > 3))
    return Likeness::kYes;
  // A row's name and then flags may also be two ids and then flags.
  if (labels == 0 ? binary && (width > 3 || rows.size() > 4) : binary && width > 3)
    return Likeness::kYes;
  const auto leading_zeros =
      std::ranges::count_if(rows, [&](auto& row) { return is_zero(row.fields[1]); });
  if (width >= 6 && sparse && 3 * leading_zeros >= std::ssize(rows)) return Likeness::kYes;
  return square && width >= 6 ? Likeness::kPerhaps : Likeness::kNo;
}

Likeness resembles_dense_matrix(const Sample& sample) {
  const Rows rows = sample.rows;
  if (rows.size() < 3) return Likeness::kNo;
  const auto bits = [&](const SampleRow& row) {
    return row.fields.size() == 1 && row.fields[0].size() + 1 >= rows.size() &&
           row.fields[0].find_first_not_of("01") == std::string_view::npos;
  };
  if (std::ranges::all_of(rows.subspan(1), bits)) return Likeness::kYes;
  Likeness best = Likeness::kNo;
  for (const std::size_t headers : {0U, 1U}) {
    for (const std::size_t labels : {0U, 1U}) {
      best = std::max(best, matrix_likeness(rows.subspan(headers), labels, sample));
    }
  }
  return best;
}

// Two long rows, or three with weights, perhaps below pandas' column numbers.
Likeness resembles_edge_index(const Sample& sample) {
  const Rows rows = sample.rows;
  if (!sample.all_rows || rows.empty() || rows.size() > 4) return Likeness::kNo;
  const auto full = [&](const SampleRow& row) {
    return row.fields.size() == sample.rules.width && numbers_from(row.fields, 1);
  };
  if (!std::ranges::all_of(rows, full)) return Likeness::kNo;
  const std::size_t width = sample.rules.width;
  if (width >= 8 || (width >= 5 && rows.size() == 2)) return Likeness::kYes;
  return width >= 4 && width > rows.size() + 1 ? Likeness::kPerhaps : Likeness::kNo;
}

// A degree and then as many neighbours, with no id for the vertex itself.
Likeness resembles_lad(const Sample& sample) {
  if (sample.rows.size() < 3) return Likeness::kNo;
  const bool counted = sample.rows[0].fields.size() == 1 && is_number(sample.rows[0].fields[0]);
  const Rows rows = Rows(sample.rows).subspan(counted ? 1 : 0);
  const bool all_lines = natural_number(sample.rows[0].fields[0]) == rows.size();
  const bool varied = std::ranges::any_of(
      rows, [&](const SampleRow& row) { return row.fields.size() != rows[0].fields.size(); });
  const auto fits = [&](std::size_t labels, std::size_t step) {
    return std::ranges::all_of(rows, [&](const SampleRow& row) {
      const std::optional<std::uint64_t> degree = natural_number(row.fields[labels]);
      return degree && row.fields.size() == labels + 1 + step * *degree;
    });
  };
  if (fits(0, 1))
    return yes_if((counted && all_lines && (varied || sample.rules.width > 2)) ||
                  (varied && rows.size() > 3));
  // With labels, a row's first number is no id either, so it repeats.
  std::unordered_set<std::string_view> firsts;
  for (const SampleRow& row : rows.first(std::min(rows.size(), kMostTitleRows)))
    firsts.insert(row.fields[0]);
  return yes_if(counted && varied && firsts.size() < std::min(rows.size(), kMostTitleRows) &&
                (fits(1, 1) || fits(1, 2) || fits(0, 2)));
}

// "VERTEX DEGREE", and then a row for each neighbour.
Likeness resembles_multiline_list(const Sample& sample) {
  if (sample.rules.dialect.separator != ' ' && sample.rules.full_width == 2 &&
      sample.text.substr(0, 4096).find('{') == std::string_view::npos)
    return Likeness::kNo;
  std::size_t vertices = 0;
  std::size_t unlike = 0;
  std::size_t row = 0;
  for (; row < sample.rows.size(); ++vertices) {
    const Fields& head = sample.rows[row++].fields;
    const std::optional<std::uint64_t> degree = natural_number(head[1]);
    if (head.size() != 2 || !degree) return Likeness::kNo;
    for (std::uint64_t i = 0; i < *degree && row < sample.rows.size(); ++i) {
      const Fields& neighbour = sample.rows[row++].fields;
      if (neighbour.size() > 1 && natural_number(neighbour[1])) return Likeness::kNo;
      ++unlike;
    }
  }
  return yes_if(unlike > 1 && (vertices > 1 || !sample.all_rows) &&
                (vertices > 1 || sample.rows.back().fields[1].starts_with('{')));
}

// "# VERTEX", and then a row for each neighbour, perhaps with a weight.
Likeness resembles_lgl(const Sample& sample) {
  if (sample.comments.empty()) return Likeness::kNo;
  std::unordered_set<std::string_view> heads;
  std::vector<std::string_view> neighbours;
  std::vector<std::string_view> words;
  std::string_view head;
  bool alone = false;
  bool like_edges = true;
  for (std::string_view rest = sample.text; !rest.empty() && neighbours.size() < 1000;) {
    split_words(stripped(take_line(rest)), words);
    if (words.empty()) continue;
    if (words.size() > 2 || (words[0] != "#" && heads.empty())) return Likeness::kNo;
    if (words[0] == "#") {
      if (words.size() != 2 || !heads.insert(head = words[1]).second) return Likeness::kNo;
      continue;
    }
    if (words[0] == head || words[0].find_first_of(",;|") != head.npos) return Likeness::kNo;
    if (words.size() == 2 && !is_number(words[1])) return Likeness::kNo;
    alone = alone || words.size() == 1;
    like_edges = like_edges && is_number(words[0]) && whole_number(words.back());
    neighbours.push_back(words[0]);
  }
  if (heads.size() < 2) return Likeness::kNo;
  if (alone) return Likeness::kYes;
  const bool linked = std::ranges::any_of(neighbours, [&](auto id) { return heads.contains(id); });
  return !linked ? Likeness::kNo : like_edges ? Likeness::kPerhaps : Likeness::kYes;
}

// A row for each vertex, a line with only "#", and a row for each edge.
Likeness resembles_tgf(const Sample& sample) {
  std::unordered_set<std::string_view> vertices;
  for (std::size_t i = 0; i + 1 < sample.rows.size(); ++i) {
    const SampleRow& row = sample.rows[i];
    const SampleRow& next = sample.rows[i + 1];
    if (!vertices.insert(row.fields[0]).second) break;
    if (stripped({row.text.data() + row.text.size(), next.text.data()}) != "#") continue;
    return yes_if(i > 1 && vertices.contains(next.fields[0]) && vertices.contains(next.fields[1]));
  }
  return Likeness::kNo;
}

Likeness resembles_n_triples(const Sample& sample) {
  return yes_if(!sample.rows.empty() && std::ranges::all_of(sample.rows, [](const SampleRow& row) {
    const std::string_view line = stripped(row.text);
    return (line.starts_with('<') || line.starts_with("_:")) && line.ends_with('.');
  }));
}

Likeness resembles_graph6(const Sample& sample) {
  return yes_if(!sample.rows.empty() && std::ranges::all_of(sample.rows, [](const SampleRow& row) {
    const std::string_view line = stripped(row.text);
    if (line.size() < 2 ||
        !std::ranges::all_of(line.substr(1), [](char c) { return c >= '?' && c <= '~'; })) {
      return false;
    }
    if (line[0] == ':' || line[0] == '&' || line[0] == '~') return line.size() > 3;
    const auto order = static_cast<std::size_t>(line[0] - '?');
    return line[0] > '?' && line.size() == 1 + (order * (order - 1) / 2 + 5) / 6;
  }));
}

// "(0, 1)" or "[0, 1]," on each row, and Prolog's "edge(0, 1)."
Likeness resembles_bracketed_pairs(const Sample& sample) {
  const auto bracketed = [](const SampleRow& row) {
    std::string_view line = stripped(row.text);
    line = line.substr(0, line.find_last_not_of(",;.") + 1);
    const std::size_t open = line.find_first_of("([{");
    if (open == line.npos || line.find_first_of(" \t,;|") < open) return false;
    std::size_t depth = 0;
    for (std::size_t i = open; i < line.size(); ++i) {
      depth += std::string_view("([{").find(line[i]) != line.npos ? 1 : 0;
      if (std::string_view(")]}").find(line[i]) != line.npos && --depth == 0)
        return i + 1 == line.size();
    }
    return false;
  };
  return yes_if(2 * std::ranges::count_if(sample.rows, bracketed) > std::ssize(sample.rows));
}

constexpr std::array kForeignFormats = {
    Format{"", "RDF in N-Triples", resembles_n_triples, nullptr, true,
           "--columns 1,3 takes the subjects and objects"},
    Format{"", "nauty's graph6 or sparse6", resembles_graph6, nullptr, true,
           "'showg -l0' turns it into an adjacency list"},
    Format{"", "a list of pairs in brackets", resembles_bracketed_pairs, nullptr, true,
           "remove the brackets"},
    Format{"", "a file in the Trivial Graph Format", resembles_tgf, nullptr, true,
           "keep only the rows below its '#'"},
    Format{"", "an LGL file", resembles_lgl, nullptr, true},
    Format{"", "a dense matrix", resembles_dense_matrix, nullptr, true},
    Format{"", "an edge_index, with a column for each edge", resembles_edge_index, nullptr, true,
           "transpose it"},
    Format{"", "a LAD file", resembles_lad, nullptr, true},
    Format{"", "a multiline adjacency list of NetworkX", resembles_multiline_list, nullptr, true,
           "write it with write_edgelist or write_adjlist"},
};

}  // namespace

std::span<const Format> foreign_formats() { return kForeignFormats; }

}  // namespace hombound
