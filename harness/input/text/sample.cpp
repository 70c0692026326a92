#include "harness/input/text/sample.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "harness/base/text.hpp"
#include "harness/input/text/column_names.hpp"

namespace hombound {
namespace {

// Enough to tell the separator, and all that a list of two numbers a row needs.
constexpr std::size_t kFewRows = 200;
// Enough to tell what the columns of any other file hold.
constexpr std::size_t kManyRows = 4096;

// Whether the character occurs between fields: not in quotes, in a tuple, in NetworkX's
// attributes, or as the decimal comma of "a b 0,5".
bool splits_row(const SampleRow& row, char candidate) {
  if (row.fields.cells().size() < 2) return false;
  if (candidate == ' ') return true;
  const std::string_view first = row.fields.cell(0).text;
  if (row.fields.cell(0).quoted) return !row.fields.signs().stray_quote;
  if (first.find(" {") != std::string_view::npos || first.find(" \"") != std::string_view::npos) {
    return std::ranges::count(first, '"') % 2 == 0 && first.find('{') == std::string_view::npos;
  }
  const std::size_t blank = first.rfind(' ');
  const std::string_view second = row.fields[1];
  return candidate != ',' || blank == std::string_view::npos || blank == first.find(' ') ||
         !is_number(first.substr(blank + 1)) || !is_number(second.substr(0, second.find(' ')));
}

class Sampler {
 public:
  Sampler(TextStream& stream, const ReadOptions& options, Content content, Findings& findings)
      : options_(options), content_(content), findings_(findings) {
    sample_.text = stream.text();
    sample_.whole_file = stream.complete();
    lines_before_ = stream.lines();
  }

  Sample take() {
    RowRules& rules = sample_.rules;
    split({}, kFewRows);
    if (sample_.rows.empty() && !only_marked_rows()) return std::move(sample_);
    rules.dialect.tuples = has_tuples();
    choose_separator();
    split(rules.dialect, kFewRows);
    rules.numeric_first = usually([](auto& row) { return is_number(row.fields[0]); });
    rules.marks_are_data = rules.marks_are_data || (!rules.numeric_first && marks_may_be_data());
    if (rules.marks_are_data || rules.width != 2 || !usually(numeric)) {
      split(rules.dialect, kManyRows, rules.marks_are_data);
    }
    if (std::ranges::any_of(sample_.rows,
                            [](auto& row) { return row.fields.signs().backslashes; })) {
      rules.dialect.backslashes = true;
      split(rules.dialect, kManyRows, rules.marks_are_data);
    }
    judge_leading_marks();
    return std::move(sample_);
  }

 private:
  static bool numeric(const SampleRow& row) {
    return is_number(row.fields[0]) && is_number(row.fields[1]);
  }

  // Whether the later rows, which no title disturbs, mostly pass a test.
  template <class Test>
  [[nodiscard]] bool usually(Test test) const {
    const auto& rows = sample_.rows;
    const auto later = std::span(rows).subspan(std::min(rows.size() / 2, kMostTitleRows));
    const auto lead = 2 * std::ranges::count_if(later, test) - std::ssize(later);
    return lead > 0 || (lead == 0 && !rows.empty() && test(rows[0]));
  }

  bool keeps_marked(std::string_view line, bool marked_rows) const {
    if (all_marked_) return line.size() > 1 && line[1] != ' ' && line != sample_.rules.heading;
    return marked_rows && judge_marked(line, sample_.rules) == Marked::kData;
  }

  void split(const Dialect& dialect, std::size_t most, bool marked_rows = false) {
    auto& rows = sample_.rows;
    rows.clear();
    sample_.comments.clear();
    std::string_view rest = sample_.text;
    for (std::size_t line = lines_before_ + 1; !rest.empty() && rows.size() < most; ++line) {
      std::string_view from_row = rest;
      const std::string_view raw = take_line(rest);
      const std::string_view bare = stripped(raw);
      if (has_control_bytes(bare)) throw LineError{line, "this is binary data, not text"};
      if (is_comment(bare) && !keeps_marked(bare, marked_rows)) {
        if (rows.empty()) sample_.comments.push_back(bare);
        if (rows.empty()) sample_.heading_line = line;
      } else if (rows.empty() && bare.size() == 5 && lower_case(bare).starts_with("sep=")) {
        declared_ = bare[4];  // Excel's hint
      } else if (bare.find_first_not_of(",;|\t \"") != std::string_view::npos) {
        SampleRow row{line, {}, {}};
        if (row.fields.take_row(from_row, dialect) == Fields::End::kClosed) {
          line += row.fields.signs().breaks;
          rest = from_row;
        } else {
          row.fields.split(raw, dialect);
        }
        row.text = {raw.data(), rest.data()};
        if (!row.fields.blank() || (content_ == Content::kWideTable && !rows.empty())) {
          rows.push_back(std::move(row));
        }
      }
    }
    sample_.all_rows = sample_.whole_file && stripped(rest).empty();
    sample_.rules.width = commonest([](const Fields& fields) { return fields.size(); });
    sample_.rules.full_width = commonest([](const Fields& row) { return row.cells().size(); });
  }

  template <class Measure>
  [[nodiscard]] std::size_t commonest(Measure measure) const {
    std::map<std::size_t, std::size_t> counts;
    std::size_t best = 0;
    for (const SampleRow& row : sample_.rows) {
      const std::size_t value = measure(row.fields);
      if (++counts[value] >= counts[best]) best = value;
    }
    return best;
  }

  // A sorted list of hashtags starts with nothing else.
  bool only_marked_rows() {
    const auto is_row = [](std::string_view line) {
      const std::size_t gap = line.find_first_of(",;\t| ");
      return gap > 1 && gap < line.size() - 1 && line[gap + 1] != ' ' &&
             (line[gap] != ' ' || line[gap + 1] == line[0]);
    };
    const auto count = std::ranges::count_if(sample_.comments, is_row);
    if (count < 2 || 2 * count <= std::ssize(sample_.comments)) return false;
    all_marked_ = sample_.rules.marks_are_data = true;
    split({}, kFewRows);
    return !sample_.rows.empty();
  }

  [[nodiscard]] bool marks_may_be_data() const {
    return sample_.rules.dialect.separator != ' ' || content_ == Content::kWideTable ||
           std::ranges::any_of(sample_.rows, [](const SampleRow& row) {
             return row.fields[1].size() > 1 && is_comment(row.fields[1]);
           });
  }

  // Marked rows above all others are data only if they share a value with another row.
  void judge_leading_marks() {
    auto& rows = sample_.rows;
    const auto marked = [](const SampleRow& row) { return is_comment(stripped(row.text)); };
    const auto leading = std::ranges::find_if_not(rows, marked) - rows.begin();
    bool data = all_marked_ || leading == std::ssize(rows);
    for (std::ptrdiff_t i = 0; i < std::min<std::ptrdiff_t>(leading, kFewRows) && !data; ++i) {
      const auto row = static_cast<std::size_t>(i);
      data = sample_.reused(row, std::array<std::size_t, 2>{0, 1}) ||
             std::ranges::any_of(rows[row].fields.cells(), is_number, &Cell::text);
    }
    if (!data) {
      for (const SampleRow& row : std::span(rows).first(static_cast<std::size_t>(leading))) {
        sample_.comments.push_back(stripped(row.text));
        sample_.heading_line = row.line;
      }
      rows.erase(rows.begin(), rows.begin() + leading);
    }
    if (sample_.comments.empty()) return;
    const std::string_view last = sample_.comments.back();
    const bool like_row = judge_marked(last, sample_.rules) >= Marked::kDoubtful && last[1] != ' ';
    sample_.rules.heading = last;
    const std::optional<Fields> names = sample_.commented_names();
    const bool header = names && (content_ == Content::kWideTable || usual_columns(*names));
    if (like_row && !header) findings_.saw(Oddity::kDoubtfulComment, sample_.heading_line, last);
  }

  [[nodiscard]] bool has_tuples() const {
    return std::ranges::any_of(sample_.rows, [](const SampleRow& row) {
      const std::size_t open = row.text.find('(');
      if (open == std::string_view::npos) return false;
      const std::size_t close = row.text.find(')', open);
      const bool starts_field =
          open == 0 || std::string_view(" \t,;").find(row.text[open - 1]) != std::string_view::npos;
      return starts_field && close != std::string_view::npos && row.text.find(',', open) < close;
    });
  }

  [[nodiscard]] Dialect dialect_with(char separator) const {
    const bool doubled = separator == ':' && !sample_.rows.empty() &&
                         sample_.rows.back().text.find("::") != std::string_view::npos;
    return {.separator = separator, .doubled = doubled, .tuples = sample_.rules.dialect.tuples};
  }

  void choose_separator() {
    Dialect& chosen = sample_.rules.dialect;
    const char given = options_.delimiter.value_or(declared_);
    if (given != '\0') {
      chosen = dialect_with(given);
      return;
    }
    if (content_ == Content::kWideTable && fits_first_row(chosen)) return;
    chosen = best_dialect();
    if (chosen.separator != '\t' || options_.columns || content_ == Content::kWideTable) return;
    // Tabs that only align two columns leave no empty field between them.
    split(chosen, kFewRows);
    if (std::ranges::none_of(sample_.rows, [](auto& row) { return row.fields.size() > 2; })) return;
    chosen.merge_runs = true;
    split(chosen, kFewRows);
    chosen.merge_runs = sample_.rules.width == 2;
  }

  // Whether the first row, usually a table's header, has just one kind of separator, and that
  // gives all rows its width. Values may then hold any others.
  bool fits_first_row(Dialect& dialect) {
    if (sample_.rows.empty()) return false;
    std::string found = "\t;,|";
    std::erase_if(found, [&](char c) { return sample_.rows[0].text.find(c) == std::string::npos; });
    if (found.size() != 1) return false;
    const auto even = [&](const SampleRow& row) {
      return row.fields.cells().size() == sample_.rules.full_width &&
             !row.fields.signs().stray_quote;
    };
    dialect = dialect_with(found[0]);
    for (const bool backslashes : {false, true}) {
      dialect.backslashes = backslashes;
      split(dialect, kFewRows);
      if (sample_.rules.full_width > 1 && std::ranges::all_of(sample_.rows, even)) return true;
    }
    dialect.backslashes = false;
    return false;
  }

  // As in "1::Toy Story, The::Comedy". Otherwise a "::" beside another separator is in a name.
  [[nodiscard]] bool starts_with_number() const {
    const std::string_view row = sample_.rows.back().text;
    return natural_number(row.substr(0, row.find(':'))).has_value();
  }

  // The first that gives two numbers, or else the one that gives the most rows the same width.
  Dialect best_dialect() {
    struct Candidate {
      Dialect dialect;
      std::ptrdiff_t even_rows;
    };
    std::vector<Candidate> fitting;
    for (const char separator : {'\t', ';', ',', '|', ':', ' '}) {
      const Dialect dialect = dialect_with(separator);
      const auto holds = [&](auto& row) { return row.text.find(separator) != std::string::npos; };
      if (separator == ':' ? !dialect.doubled || (!fitting.empty() && !starts_with_number())
                           : separator != ' ' && std::ranges::none_of(sample_.rows, holds)) {
        continue;
      }
      split(dialect, kFewRows);
      const auto even_rows = std::ranges::count_if(sample_.rows, [&](const SampleRow& row) {
        return row.fields.cells().size() == sample_.rules.full_width;
      });
      const bool wide = content_ == Content::kWideTable;
      if (usually(numeric) && !(wide && separator == ' ' && !fitting.empty())) return dialect;
      if (separator == ' ') {
        // A table may have one column, of text with blanks.
        const bool even = 10 * (even_rows + 1) >= 9 * std::ssize(sample_.rows) &&
                          (sample_.rows.empty() || sample_.rows[0].fields.size() > 1);
        const bool pairs = usually([](auto& row) { return row.fields[1].starts_with('('); });
        if (fitting.empty() && wide && (!even || sample_.rules.width < 2)) return dialect_with(',');
        if (fitting.empty() || (dialect.tuples && pairs && fitting[0].dialect.separator == ',') ||
            (!wide && even && is_part_of_ids(fitting[0].dialect.separator))) {
          return dialect;
        }
      } else if (usually([&](auto& row) { return splits_row(row, separator); }) ||
                 (wide && even_rows == std::ssize(sample_.rows) && sample_.rules.full_width > 1)) {
        fitting.push_back({dialect, even_rows});
      }
    }
    // A tab is rarely part of a value, and a comma often is.
    if (fitting[0].dialect.separator == '\t') return fitting[0].dialect;
    std::ranges::stable_sort(fitting, std::greater(), &Candidate::even_rows);
    if (fitting.size() == 1 || fitting[0].even_rows > fitting[1].even_rows) {
      return fitting[0].dialect;
    }
    return break_tie(fitting[0].dialect, fitting[1].dialect);
  }

  // With the rows split at blanks: whether both ids hold this character, as in "sp|P1 sp|P2".
  [[nodiscard]] bool is_part_of_ids(char candidate) const {
    const auto inside = [&](std::string_view id) {
      return id.find(candidate) < id.size() - 1 && !id.empty();
    };
    if (!usually([&](auto& row) { return inside(row.fields[0]) && inside(row.fields[1]); }))
      return false;
    std::unordered_set<std::string_view> firsts;
    for (const SampleRow& row : sample_.rows) firsts.insert(row.fields[0]);
    return (candidate == ':' && sample_.rules.width == 2) ||
           std::ranges::any_of(sample_.rows,
                               [&](auto& row) { return firsts.contains(row.fields[1]); });
  }

  // A comma before a blank belongs to a name; otherwise the earlier of the two separates.
  Dialect break_tie(const Dialect& one, const Dialect& other) {
    const std::string_view row = sample_.rows.back().text;
    const bool decimal_commas =
        one.separator == ';' && other.separator == ',' &&
        row.find_first_not_of("0123456789,;+-Ee \r\n") == std::string_view::npos;
    if (decimal_commas) return one;
    const auto place = [&](const Dialect& dialect) {
      const std::size_t at = row.find(dialect.separator);
      return at < row.size() && row.substr(at).starts_with(", ") ? row.size() : at;
    };
    const Dialect& chosen = place(other) < place(one) ? other : one;
    const std::string message = std::string("took '") + chosen.separator +
                                "' as the separator; --delimiter chooses another";
    if (std::max(place(one), place(other)) == row.size()) {
      findings_.note(sample_.rows[0].line, message);
    } else {
      findings_.warn(sample_.rows[0].line, message);
    }
    return chosen;
  }

  const ReadOptions& options_;
  Content content_;
  Findings& findings_;
  Sample sample_;
  std::size_t lines_before_;
  char declared_ = '\0';
  bool all_marked_ = false;
};

}  // namespace

Sample take_sample(TextStream& stream, const ReadOptions& options, Content content,
                   Findings& findings) {
  for (;;) {
    Sample sample = Sampler(stream, options, content, findings).take();
    if (!sample.rows.empty() || sample.whole_file) return sample;
    std::size_t lines = 0;
    for (std::string_view rest = sample.text; !rest.empty(); ++lines) take_line(rest);
    stream.skip(sample.text.size(), lines, sample.text.size());
  }
}

void Sample::skip_to(std::size_t row, TextStream& stream) const {
  const char* target = text.data() + text.size();
  if (row < rows.size()) target = rows[row].text.data();
  if (row >= rows.size() && row > 0) target = rows.back().text.data() + rows.back().text.size();
  std::string_view passed(text.data(), target);
  const std::size_t bytes = passed.size();
  std::size_t lines = 0;
  for (; !passed.empty(); ++lines) take_line(passed);
  stream.skip(bytes, lines);
}

bool Sample::reused(std::size_t row, std::span<const std::size_t> columns) const {
  return std::ranges::any_of(std::span(rows).subspan(row + 1), [&](const SampleRow& later) {
    for (const std::size_t mine : columns) {
      for (const std::size_t theirs : columns) {
        if (!later.fields[theirs].empty() && later.fields[theirs] == rows[row].fields[mine] &&
            later.text != rows[row].text) {
          return true;
        }
      }
    }
    return false;
  });
}

std::optional<Fields> Sample::commented_names() const {
  if (comments.empty()) return std::nullopt;
  std::string_view line = comments.back();
  line.remove_prefix(std::min(line.find_first_not_of("#% "), line.size()));
  const std::size_t colon = line.find(": ");  // "# Columns: time source target"
  for (const std::string_view names :
       {line, colon == std::string_view::npos ? line : line.substr(colon + 2)}) {
    for (const Dialect& dialect : {rules.dialect, Dialect{'\t'}, Dialect{','}, Dialect{}}) {
      Fields fields;
      if (fields.split(stripped(names), dialect) && fields.size() > 1 && rules.fits(fields)) {
        return fields;
      }
    }
  }
  return std::nullopt;
}

bool Sample::has_row_names(std::size_t header) const {
  const Fields& names = rows[header].fields;
  const auto data = std::span(rows).subspan(header + 1);
  if (data.empty() || names.cells().size() + 1 != rules.full_width) return false;
  std::unordered_set<std::string_view> seen;
  std::uint64_t last = 0;
  std::size_t steps = 0;  // rows such as "4 5 ...", as in a path with weights
  for (const SampleRow& row : data) {
    if (!seen.insert(row.fields[0]).second) return false;
    if (names.cell(0).quoted && row.fields.cell(0).quoted) continue;
    const std::optional<std::uint64_t> number = natural_number(row.fields[0]);
    if (number.value_or(0) <= last) return false;
    if (names.size() == 2 && is_number(row.fields[2]) && !whole_number(row.fields[2])) return false;
    last = *number;
    steps += natural_number(row.fields[1]) == last + 1 ? 1 : 0;
  }
  return 2 * steps <= data.size();
}

}  // namespace hombound
