#include "harness/input/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "harness/base/text.hpp"
#include "harness/input/column_names.hpp"

namespace hombound {
namespace {

constexpr std::size_t kSampleRows = 200;
constexpr std::size_t kSampleBytes = std::size_t{1} << 20;
constexpr std::size_t kMostTitleRows = 10;

struct SampleRow {
  std::size_t line;
  std::string_view text;
  Fields fields;
};

bool is_number(std::string_view field) { return whole_number(field) || parse_number(field); }

// Whether the character occurs between fields: not in quotes, in NetworkX's attributes, or as the
// decimal comma of "a b 0,5".
bool separates(std::string_view row, char candidate) {
  std::string outer;
  bool quoted = false;
  for (const char c : stripped(row)) {
    if (c == '"' && (quoted || row.find('"') != row.rfind('"'))) quoted = !quoted;
    if (c == '{' && !quoted && outer.ends_with(' ')) break;
    outer += quoted ? '_' : c;
  }
  const std::size_t at = outer.find(candidate);
  if (at == std::string::npos || candidate != ',') return at != std::string::npos;
  const std::size_t blank = outer.rfind(' ', at);
  return blank == std::string::npos || blank == outer.find(' ') ||
         !is_number(outer.substr(blank + 1, at - blank - 1)) ||
         !is_number(outer.substr(at + 1, outer.find(' ', at) - at - 1));
}

class Detector {
 public:
  Detector(std::string_view text, const ReadOptions& options, std::size_t lines_before)
      : text_(text), options_(options), lines_before_(lines_before) {
    std::string_view rest = text;
    std::size_t bytes = 0;
    for (std::size_t line = 1; !rest.empty() && rows_.size() < kSampleRows && bytes < kSampleBytes;
         ++line) {
      const std::string_view raw = take_line(rest);
      const std::string_view bare = stripped(raw);
      if (has_control_bytes(bare)) throw LineError{line, "this is binary data, not an edge list"};
      if (is_comment(bare)) {
        if (rows_.empty()) comment_ = bare.substr(1);
      } else if (rows_.empty() && bare.size() == 5 && lower_case(bare).starts_with("sep=")) {
        declared_ = bare[4];  // Excel's hint
      } else if (bare.find_first_not_of(",;|\t \"") != std::string_view::npos) {
        rows_.push_back({line, raw, {}});
        bytes += raw.size();
      }
    }
  }

  std::optional<Layout> detect() {
    if (rows_.empty()) return std::nullopt;
    choose_delimiter();
    split_all(layout_.delimiter);
    std::erase_if(rows_, [](const SampleRow& row) { return row.fields.blank(); });
    if (rows_.empty()) return std::nullopt;
    const std::optional<std::size_t> header = options_.columns ? chosen_columns() : find_header();
    const std::size_t first = header ? *header + 1 : titles();
    for (std::size_t i = 0; i < header.value_or(first); ++i) {
      say(rows_[i], "skipped the title " + in_quotes(stripped(rows_[i].text)));
    }
    if (header) {
      for (std::size_t i = 0; i < 2; ++i) {
        layout_.header[i] = rows_[*header].fields[layout_.columns[i]];
      }
    }
    layout_.numeric = mostly_numeric(first);
    explain(header, first);
    const SampleRow& edge = rows_[std::min(first, rows_.size() - 1)];
    const auto start = static_cast<std::size_t>(edge.text.data() - text_.data());
    layout_.skipped_bytes = first < rows_.size() ? start : start + edge.text.size();
    layout_.skipped_lines = edge.line - 1;
    return layout_;
  }

 private:
  void say(const SampleRow& row, const std::string& message) {
    layout_.notes.push_back(fmt::format("line {}: {}", lines_before_ + row.line, message));
  }

  void split_all(Delimiter delimiter) {
    std::map<std::size_t, std::size_t> widths;
    width_ = 0;
    for (SampleRow& row : rows_) {
      row.fields.split(row.text, delimiter);
      if (++widths[row.fields.size()] >= widths[width_]) width_ = row.fields.size();
    }
  }

  [[nodiscard]] bool numeric(const SampleRow& row) const {
    return is_number(row.fields[layout_.columns[0]]) && is_number(row.fields[layout_.columns[1]]);
  }
  [[nodiscard]] bool mostly_numeric(std::size_t first) const {
    const auto rest = std::span(rows_).subspan(first);
    return !rest.empty() && 2 * std::ranges::count_if(rest, [&](auto& row) {
                              return numeric(row);
                            }) > std::ssize(rest);
  }
  // Whether the sample's later rows, which no title disturbs, mostly pass a test.
  template <class Test>
  [[nodiscard]] bool usually(Test test) const {
    const auto later = std::span(rows_).subspan(std::min(rows_.size() / 2, kMostTitleRows));
    const auto lead = 2 * std::ranges::count_if(later, test) - std::ssize(later);
    return lead > 0 || (lead == 0 && test(rows_[0]));
  }

  void choose_delimiter() {
    char& chosen = layout_.delimiter.character;
    chosen = options_.delimiter.value_or(declared_);
    if (chosen != '\0') return;
    std::string fitting;
    for (const char candidate : {'\t', ';', ',', '|', ' '}) {
      split_all({candidate});
      if (chosen == '\0' && usually([&](auto& row) { return numeric(row); })) chosen = candidate;
      const auto splits = [&](const SampleRow& row) { return separates(row.text, candidate); };
      if (usually(splits)) fitting += candidate;
    }
    if (chosen == '\0') chosen = delimiter_of_text(fitting);
    // Tabs that only align two columns leave no empty field between them.
    split_all({chosen, true});
    layout_.delimiter.merge_runs = chosen == '\t' && width_ == 2 && !options_.columns;
  }

  char delimiter_of_text(const std::string& fitting) {
    if (fitting.empty()) return ' ';
    if (!fitting.starts_with(";,")) return fitting[0];
    // A comma before a blank belongs to a name; otherwise the earlier of the two separates.
    const std::string_view row = rows_.back().text;
    const std::size_t comma = row.find(',');
    const char chosen = comma < row.find(';') && !row.substr(comma).starts_with(", ") ? ',' : ';';
    say(rows_[0], fmt::format("took '{}' as the separator; --delimiter chooses another", chosen));
    return chosen;
  }

  static std::optional<std::size_t> find_column(const Fields& names, const std::string& wanted) {
    for (const bool exact : {true, false}) {
      for (std::size_t i = 0; i < names.size(); ++i) {
        const std::string name = plain_text(names[i]);
        if (exact ? name == wanted : lower_case(name) == lower_case(wanted)) return i;
      }
    }
    return std::nullopt;
  }

  // Applies --columns, and returns the header's row.
  std::optional<std::size_t> chosen_columns() {
    const auto& wanted = *options_.columns;
    const auto resolve = [&](const Fields& names) {
      for (std::size_t i = 0; i < 2; ++i) {
        const auto found =
            column_position(wanted[i]) ? column_position(wanted[i]) : find_column(names, wanted[i]);
        if (!found) return false;
        layout_.columns[i] = *found;
      }
      if (layout_.columns[0] == layout_.columns[1]) {
        throw LineError{rows_[0].line, "--columns names the same column twice"};
      }
      return true;
    };
    if (resolve({})) return find_header();
    for (std::size_t i = 0; i < std::min(rows_.size(), kMostTitleRows + 1); ++i) {
      if (options_.header != false && resolve(rows_[i].fields)) return i;
    }
    Fields commented;  // SNAP names its columns in a comment
    commented.split(stripped(comment_), layout_.delimiter);
    if (resolve(commented)) return std::nullopt;
    const SampleRow& header = first_full_row();
    std::vector<std::string> names;
    for (std::size_t i = 0; i < header.fields.size(); ++i) names.emplace_back(header.fields[i]);
    const bool first_known = column_position(wanted[0]) || find_column(header.fields, wanted[0]);
    throw LineError{header.line, unknown_name("column", wanted[first_known ? 1 : 0], names)};
  }

  [[nodiscard]] const SampleRow& first_full_row() const {
    return *std::ranges::find_if(rows_, [&](auto& row) { return row.fields.size() >= width_; });
  }

  [[nodiscard]] bool reused(std::size_t index) const {
    return std::ranges::any_of(std::span(rows_).subspan(index + 1), [&](const SampleRow& row) {
      for (const std::size_t mine : layout_.columns) {
        for (const std::size_t theirs : layout_.columns) {
          if (!row.fields[theirs].empty() && row.fields[theirs] == rows_[index].fields[mine] &&
              row.text != rows_[index].text) {
            return true;
          }
        }
      }
      return false;
    });
  }

  // Also moves to the columns that have those names, as in "id,source,target".
  bool has_usual_names(std::size_t index) {
    const Fields& names = rows_[index].fields;
    if (options_.columns) {
      const auto [a, b] = std::minmax(layout_.columns[0], layout_.columns[1]);
      if (usual_names(names[a], names[b]) == Usual::kUnlessReused && !reused(index)) return true;
    }
    for (std::size_t i = 0; i + 1 < names.size(); ++i) {
      const Usual usual =
          std::max(usual_names(names[i], names[i + 1]), usual_names(names[i + 1], names[i]));
      const auto before = layout_.columns;
      if (!options_.columns) layout_.columns = {i, i + 1};
      if (usual == Usual::kYes || (usual == Usual::kUnlessReused && !reused(index))) return true;
      layout_.columns = before;
    }
    return false;
  }

  // A row of another shape than the edges, and not just a number, which may be half an edge.
  [[nodiscard]] bool may_be_title(const SampleRow& row) const {
    return row.fields.size() != width_ && !numeric(row) &&
           !(row.fields.size() == 1 && is_number(row.fields[0]));
  }

  std::optional<std::size_t> find_header() {
    if (options_.header == false) return std::nullopt;
    const std::size_t reach = std::min(rows_.size(), kMostTitleRows + 1);
    for (std::size_t i = 0, like_edges = 0; i < reach && !numeric(rows_[i]) && like_edges < 3;
         ++i) {
      if (rows_[i].fields.size() == 1 && is_number(rows_[i].fields[0])) break;
      if (has_usual_names(i)) return i;
      like_edges += may_be_title(rows_[i]) ? 0 : 1;
    }
    if (options_.header == true) return static_cast<std::size_t>(&first_full_row() - rows_.data());
    // Words above numbers name them. pandas leaves the name of its index column empty.
    const auto first = static_cast<std::size_t>(
        std::ranges::find_if(rows_, [&](auto& row) { return numeric(row); }) - rows_.begin());
    if (first == 0 || first > reach || !mostly_numeric(first)) return std::nullopt;
    const Fields& names = rows_[first - 1].fields;
    if (names.size() >= 3 && names[0].empty() && !options_.columns) {
      layout_.columns = {1, 2};
      return first - 1;
    }
    const auto is_word = [&](std::size_t column) {
      return !names[column].empty() && !is_number(names[column]);
    };
    const auto above = std::span(rows_).first(first - 1);
    const bool only_titles = std::ranges::all_of(above, [&](const SampleRow& row) {
      return may_be_title(row) || (first == 2 && !reused(0) && row.fields.size() > 1);
    });
    if (only_titles && std::ranges::all_of(layout_.columns, is_word) && !reused(first - 1)) {
      return first - 1;
    }
    return std::nullopt;
  }

  // With no header, only a phrase above a table is taken for a title.
  [[nodiscard]] std::size_t titles() const {
    std::size_t count = 0;
    while (options_.header != false && count + 1 < rows_.size() && count < kMostTitleRows &&
           may_be_title(rows_[count]) &&
           stripped(rows_[count].text).find(' ') != std::string_view::npos &&
           (rows_[count].fields.size() == 1 || mostly_numeric(count + 1))) {
      ++count;
    }
    return count;
  }

  void explain(std::optional<std::size_t> header, std::size_t first) {
    const bool moved = !options_.columns && layout_.columns[0] != 0;
    if (header && moved) {
      say(rows_[*header], fmt::format("took the columns {} and {}; --columns chooses others",
                                      in_quotes(layout_.header[0]), in_quotes(layout_.header[1])));
    }
    if (options_.header || first == rows_.size()) return;
    if (header && !options_.columns &&
        (!layout_.numeric || usual_names(layout_.header[0], layout_.header[1]) == Usual::kNo)) {
      say(rows_[*header], "assumed that " + in_quotes(stripped(rows_[*header].text)) +
                              " is a header; --no-header reads it as an edge");
    } else if (!header && !numeric(rows_[first])) {
      say(rows_[first], "assumed that " + in_quotes(stripped(rows_[first].text)) +
                            " is an edge; --header skips it");
    }
  }

  std::string_view text_;
  const ReadOptions& options_;
  std::size_t lines_before_;
  std::vector<SampleRow> rows_;
  std::string_view comment_;  // the last one above the first row
  char declared_ = '\0';
  std::size_t width_ = 0;  // the commonest number of fields
  Layout layout_;
};

}  // namespace

std::optional<Layout> detect_layout(std::string_view text, const ReadOptions& options,
                                    std::size_t lines_before) {
  return Detector(text, options, lines_before).detect();
}

}  // namespace hombound
