#include "harness/input/rows/layout.hpp"

#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/text/column_names.hpp"

namespace hombound {
namespace {

bool has_any_of(std::string_view text, char low, char high) {
  return std::ranges::any_of(text, [&](char c) { return c >= low && c <= high; });
}

std::string without_digits(std::string_view text) {
  std::string rest(text);
  std::erase_if(rest, [](char c) { return c >= '0' && c <= '9'; });
  return rest;
}

// 2024-01-31, 31/01/2024, 10:30 and what starts with one of them.
bool is_time(std::string_view field) {
  const std::string marks = without_digits(field.substr(0, 8));
  return field.size() >= 5 && (marks == "--" || marks == "//" || marks == ":" || marks == "::");
}

class LayoutFinder {
 public:
  LayoutFinder(const Sample& sample, std::size_t start, const ReadOptions& options,
               Findings& findings)
      : sample_(sample),
        start_(start),
        rows_(std::span(sample.rows).subspan(start)),
        options_(options),
        findings_(findings) {
    layout_.rules = sample.rules;
    layout_.first_row = start;
    layout_.columns_known = options.columns.has_value();
  }

  Layout find() {
    if (rows_.empty()) return layout_;
    const std::optional<std::size_t> header = options_.columns ? chosen_columns() : find_header();
    const std::size_t first = header ? *header + 1 : titles();
    for (const SampleRow& title : rows_.first(header.value_or(first))) {
      findings_.note(title.line, "skipped the title " + in_quotes(stripped(title.text)));
    }
    if (!options_.columns) settle_columns(header);
    if (header) {
      for (std::size_t i = 0; i < 2; ++i) {
        layout_.header[i] = rows_[*header].fields[layout_.columns[i] - shift_];
      }
    }
    describe_columns(rows_.subspan(first));
    explain(header, first);
    layout_.first_row = start_ + first;
    return layout_;
  }

 private:
  [[nodiscard]] bool numeric(const SampleRow& row) const {
    return is_number(row.fields[layout_.columns[0]]) && is_number(row.fields[layout_.columns[1]]);
  }
  [[nodiscard]] bool mostly_numeric(std::size_t first) const {
    const auto rest = rows_.subspan(first);
    return 2 * std::ranges::count_if(rest, [&](auto& row) { return numeric(row); }) >
           std::ssize(rest);
  }
  [[nodiscard]] bool reused(std::size_t index) const {
    return sample_.reused(start_ + index, layout_.columns);
  }
  [[nodiscard]] std::size_t reach() const { return std::min(rows_.size(), kMostTitleRows + 1); }

  [[nodiscard]] std::size_t first_full_row() const {
    for (std::size_t i = 0; i < reach(); ++i) {
      if (rows_[i].fields.size() >= sample_.rules.width) return i;
      // A header may leave out R's row names, or the weights.
      const bool above_numbers = i + 1 < rows_.size() && numeric(rows_[i + 1]);
      if (sample_.has_row_names(start_ + i) || (rows_[i].fields.size() > 1 && above_numbers))
        return i;
    }
    return 0;
  }

  // Applies --columns, and returns the header's row.
  std::optional<std::size_t> chosen_columns() {
    const auto& wanted = *options_.columns;
    const auto resolve = [&](const Fields& names, std::size_t shift) {
      for (std::size_t i = 0; i < 2; ++i) {
        const std::optional<std::size_t> position = column_position(wanted[i]);
        const auto found = position ? position : find_column(names, wanted[i]);
        if (!found) return false;
        layout_.columns[i] = *found + (position ? 0 : shift);
      }
      if (layout_.columns[0] == layout_.columns[1]) {
        throw LineError{rows_[0].line, "--columns names the same column twice"};
      }
      return true;
    };
    if (resolve({}, 0)) return find_header();
    for (std::size_t i = 0; i < reach() && options_.header != false; ++i) {
      if (resolve(rows_[i].fields, sample_.has_row_names(start_ + i) ? 1 : 0)) return i;
    }
    Fields heading;  // SNAP names its columns in a comment
    const std::string_view comment = sample_.rules.heading;
    heading.split(stripped(comment.substr(comment.empty() ? 0 : 1)), sample_.rules.dialect);
    const std::optional<Fields> commented = sample_.commented_names();
    if (resolve(commented ? *commented : heading, 0)) return std::nullopt;
    const SampleRow& header = rows_[first_full_row()];
    std::vector<std::string> names;
    for (std::size_t i = 0; i < header.fields.size(); ++i) names.emplace_back(header.fields[i]);
    const bool first_known = column_position(wanted[0]) || find_column(header.fields, wanted[0]);
    throw LineError{header.line, unknown_name("column", wanted[first_known ? 1 : 0], names)};
  }

  [[nodiscard]] bool has_usual_names(std::size_t index) const {
    const std::optional<NamedColumns> named = usual_columns(rows_[index].fields);
    if (!named || !named->may_be_ids) return named.has_value();
    return !sample_.reused(start_ + index, named->columns) &&
           !like_later_ids(index, named->columns);
  }

  // Whether a later row has ids that differ from this one's only in their digits.
  [[nodiscard]] bool like_later_ids(std::size_t index, std::array<std::size_t, 2> columns) const {
    return std::ranges::all_of(columns, [&](std::size_t column) {
      const std::string_view id = rows_[index].fields[column];
      const std::string letters = without_digits(id);
      return letters.size() < id.size() &&
             std::ranges::any_of(rows_.subspan(index + 1), [&](const SampleRow& row) {
               return row.fields[column] != id && without_digits(row.fields[column]) == letters;
             });
    });
  }

  // A row of another shape than the edges, and not just a number, which may be half an edge.
  [[nodiscard]] bool may_be_title(const SampleRow& row) const {
    return row.fields.size() != sample_.rules.width && !numeric(row) &&
           !(row.fields.size() == 1 && is_number(row.fields[0]));
  }

  // Whether a field is a word, and lacks something that all the values below it have.
  [[nodiscard]] bool unlike_below(std::size_t index, std::size_t column) const {
    const std::string_view word = rows_[index].fields[column];
    const auto below = rows_.subspan(index + 1);
    const auto sets_apart = [&](auto trait) {
      const auto having = std::ranges::count_if(
          below, [&](const SampleRow& row) { return trait(row.fields[column]); });
      return !trait(word) && having > 0 && 10 * having >= 9 * std::ssize(below);
    };
    if (word.empty() || looks_missing(word)) return false;
    return sets_apart(is_number) ||
           (below.size() >= 3 &&
            (sets_apart([](std::string_view id) { return has_any_of(id, '0', '9'); }) ||
             sets_apart([](std::string_view id) { return !has_any_of(id, 'a', 'z'); }) ||
             sets_apart([](std::string_view id) { return id.find_first_of("@/") != id.npos; })));
  }

  [[nodiscard]] bool stands_out(std::size_t index) const {
    const Fields& names = rows_[index].fields;
    const auto [a, b] = layout_.columns;
    if (index + 1 == rows_.size() || reused(index)) return false;
    // pandas numbers the columns that have no names.
    if (names[0] == "0" && names[1] == "1" && !is_number(rows_[index + 1].fields[0])) return true;
    if (is_number(names[a]) || is_number(names[b])) return false;
    for (std::size_t column = 0; column < names.size(); ++column) {
      if (is_number(rows_[index + 1].fields[column]) && unlike_below(index, column)) return true;
    }
    return unlike_below(index, a) && unlike_below(index, b);
  }

  std::optional<std::size_t> find_header() {
    if (options_.header == false) return std::nullopt;
    for (std::size_t i = 0, like_edges = 0; i < reach() && !numeric(rows_[i]) && like_edges < 3;
         ++i) {
      if (rows_[i].fields.size() == 1 && is_number(rows_[i].fields[0])) break;
      if (has_usual_names(i)) return i;
      like_edges += may_be_title(rows_[i]) ? 0 : 1;
    }
    const std::size_t full = first_full_row();
    if (options_.header == true || has_index_column(full) ||
        (!numeric(rows_[full]) && sample_.has_row_names(start_ + full))) {
      return full;
    }
    if (const std::optional<std::size_t> header = words_above_numbers()) return header;
    return stands_out(full) ? std::optional(full) : std::nullopt;
  }

  // pandas and R leave the name of their index column empty.
  [[nodiscard]] bool has_index_column(std::size_t index) const {
    const Fields& names = rows_[index].fields;
    return names.size() >= 3 && (names[0].empty() || names[0] == "Unnamed: 0") &&
           index + 1 < rows_.size() && !rows_[index + 1].fields[0].empty() &&
           (!is_number(names[1]) || (names[1] == "0" && names[2] == "1"));
  }

  [[nodiscard]] std::optional<std::size_t> words_above_numbers() const {
    const auto first = static_cast<std::size_t>(
        std::ranges::find_if(rows_, [&](auto& row) { return numeric(row); }) - rows_.begin());
    if (first == 0 || first > reach() || !mostly_numeric(first)) return std::nullopt;
    const Fields& names = rows_[first - 1].fields;
    const auto is_word = [&](std::size_t column) {
      return !names[column].empty() && !is_number(names[column]);
    };
    const bool only_titles = std::ranges::all_of(rows_.first(first - 1), [&](const SampleRow& row) {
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

  // Moves to the columns that have the usual names, as in "id,source,target", or past an index.
  void settle_columns(std::optional<std::size_t> header) {
    const std::optional<Fields> commented = header ? std::nullopt : sample_.commented_names();
    const Fields* names = header ? &rows_[*header].fields : commented ? &*commented : nullptr;
    const Fields& last = rows_.back().fields;
    if (header && sample_.has_row_names(start_ + *header)) shift_ = 1;
    const bool bare_row_names = !header && last.size() > 2 && last.cell(0).quoted &&
                                !last.cell(1).quoted && rows_[0].fields[0] == "1" &&
                                natural_number(last[0]) == rows_.size();
    if (shift_ == 1 || bare_row_names || (header && has_index_column(*header))) {
      layout_.columns = {1, 2};
    }
    const std::optional<NamedColumns> named = names ? usual_columns(*names) : std::nullopt;
    if (named && !is_time(last[named->columns[0] + shift_])) {
      layout_.columns = {named->columns[0] + shift_, named->columns[1] + shift_};
      layout_.columns_known = true;
    }
    if (layout_.columns == std::array<std::size_t, 2>{0, 1}) return;
    const auto name = [&](std::size_t side) {
      const std::size_t column = layout_.columns[side];
      return names ? in_quotes((*names)[column - shift_]) : std::to_string(column + 1);
    };
    const std::size_t line = commented ? sample_.heading_line : rows_[header.value_or(0)].line;
    const std::string message =
        "took the columns " + name(0) + " and " + name(1) + "; --columns chooses others";
    // Without quotes, only their count tells row names from the first ends of weighted edges.
    if (shift_ == 1 && !last.cell(0).quoted &&
        natural_number(last[0]) != rows_.size() - *header - 1) {
      findings_.warn(line, "the first column may be R's row names, so " + message);
    } else {
      findings_.note(line, message);
    }
  }

  void describe_columns(std::span<const SampleRow> data) {
    const auto count = [&](std::size_t column, auto test) {
      return std::ranges::count_if(data, [&](auto& row) { return test(row.fields[column]); });
    };
    for (std::size_t side = 0; side < 2; ++side) {
      const std::size_t column = layout_.columns[side];
      const auto numbers = count(column, is_number);
      const auto words = count(column, [](std::string_view id) {
        return !id.empty() && !is_number(id) && !looks_missing(id);
      });
      layout_.company[side] = words >= numbers && words > 0        ? Company::kText
                              : words <= 2 || 10 * words < numbers ? Company::kNumbers
                                                                   : Company::kMixed;
    }
    const auto like_ids = count(2, [&](std::string_view field) {
      if (layout_.numeric()) return natural_number(field).has_value();
      return !field.empty() && !is_number(field) && !field.starts_with('{');
    });
    layout_.third_like_id = 2 * like_ids > std::ssize(data);
  }

  void explain(std::optional<std::size_t> header, std::size_t first) {
    if (options_.header || first == rows_.size()) return;
    const std::string_view text = stripped(rows_[header.value_or(first)].text);
    if (header && !options_.columns && !(layout_.numeric() && layout_.columns_known)) {
      findings_.note(rows_[*header].line,
                     in_quotes(text) + " is a header; --no-header reads it as an edge");
    }
    const bool numbered = text.starts_with("0,1") && layout_.columns[0] == 0 &&
                          rows_[first].fields[1] == "1" && rows_.size() > kMostTitleRows;
    if (!header &&
        (numbered || (!numeric(rows_[first]) && (usual_columns(rows_[first].fields) ||
                                                 !like_later_ids(first, layout_.columns))))) {
      layout_.doubtful_header = text;
    }
  }

  const Sample& sample_;
  std::size_t start_;
  std::span<const SampleRow> rows_;
  const ReadOptions& options_;
  Findings& findings_;
  Layout layout_;
  std::size_t shift_ = 0;  // of the rows against their header
};

}  // namespace

Layout detect_layout(const Sample& sample, std::size_t first_row, const ReadOptions& options,
                     Findings& findings) {
  return LayoutFinder(sample, first_row, options, findings).find();
}

}  // namespace hombound
