// A block is cut at line ends, and each piece is parsed as if a row started there. That is wrong
// only after a field of several lines, and such a piece is parsed again from where the row ended.
#include "harness/input/text/pieces.hpp"

#include <algorithm>

#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

constexpr const char* kNeverClosed = "a quote or a brace that opens on this row is never closed";

}  // namespace

Marked judge_marked(std::string_view line, const RowRules& rules) {
  const std::size_t start = line.find_first_not_of("#%");
  if (start == std::string_view::npos || line == rules.heading) return Marked::kComment;
  const char separator = rules.dialect.separator;
  const bool tight = line[start] != ' ' && (line[start] != '\t' || separator == '\t');
  if (!tight && (separator == ' ' || rules.numeric_first)) return Marked::kComment;
  Fields fields;
  const bool closed = fields.split(line, rules.dialect);
  if (tight && rules.marks_are_data && (!closed || rules.fits(fields))) return Marked::kData;
  if (!closed || !rules.fits(fields) || rules.width < 2) return Marked::kComment;
  if (!tight) {  // prose has blanks after its commas
    const bool prose = line.find(std::string{separator, ' '}) != std::string_view::npos;
    return prose ? Marked::kComment : Marked::kDoubtful;
  }
  if (!rules.numeric_first) return Marked::kDoubtful;
  // CSV has no comments of its own, so there "#7" may be an id.
  if (is_number(fields[0].substr(std::min(start, fields[0].size())))) {
    const bool csv = separator != ' ' && separator != '\t';
    return csv || is_comment(fields[1]) ? Marked::kDoubtful : Marked::kCommentedRow;
  }
  return separator != ' ' && is_number(fields[1]) ? Marked::kDoubtful : Marked::kComment;
}

bool Piece::skips_comment() {
  const char first = *next_;
  if (static_cast<signed char>(first) > '%' || first == '"') return false;
  std::string_view rest(next_, end_);
  const std::string_view raw = take_line(rest);
  const std::string_view line = stripped(raw);
  if (!is_comment(line) || (first == '\t' && rules_.dialect.separator == '\t')) return false;
  if (raw.size() > kMaxLineBytes) fail("the line is longer than the limit of 1 MiB");
  if (has_control_bytes(line)) fail("this is binary data, not text");
  const Marked kind = judge_marked(line, rules_);
  if (kind == Marked::kData) return false;
  if (kind == Marked::kCommentedRow) saw(Oddity::kCommentedRow, line);
  if (kind == Marked::kDoubtful) saw(Oddity::kDoubtfulComment, line);
  idle_ += static_cast<std::size_t>(rest.data() - next_);
  next_ = rest.data();
  ++lines_;
  return true;
}

bool Piece::next_row() {
  do {
    if (next_ >= stop_) return false;
    line_ = lines_ + 1;
  } while (skips_comment());
  std::string_view rest(next_, end_);
  const Fields::End end = fields_.take_row(rest, rules_.dialect);
  open_ = end == Fields::End::kOpen;
  if (open_) return false;
  const Fields::Signs& signs = fields_.signs();
  if (signs.binary) fail("this is binary data, not text");
  row_ = {next_, rest.data()};
  const bool too_long = row_.size() > kMaxLineBytes + 2;
  if (end == Fields::End::kBroken || (too_long && signs.breaks > 0)) fail(kNeverClosed);
  if (too_long) fail("the line is longer than the limit of 1 MiB");
  if (signs.stray_quote) saw(Oddity::kStrayQuote, row_);
  if (signs.ditto) saw(Oddity::kDitto, row_);
  if (fields_.size() == 0) idle_ += row_.size();
  next_ = rest.data();
  lines_ += 1 + signs.breaks;
  return true;
}

void Piece::run(const char* start, const char* stop, const char* end) {
  next_ = start;
  stop_ = stop;
  end_ = end;
  lines_ = idle_ = 0;
  open_ = false;
  findings_ = {};
  error_.reset();
  try {
    parse();
  } catch (LineError& found) {
    error_ = std::move(found);
  }
}

std::span<const std::unique_ptr<Piece>> PieceReader::next() {
  const std::string_view text = stream_.text();
  if (text.empty()) return {};
  const char* end = text.data() + text.size();
  std::vector<const char*> cuts = {text.data()};
  for (std::string_view rest = text; !rest.empty(); cuts.push_back(rest.data())) {
    rest.remove_prefix(std::min(kPieceBytes, rest.size() - 1));
    take_line(rest);
  }
  const std::size_t count = cuts.size() - 1;
  while (pieces_.size() < count) pieces_.push_back(make_());
  parallel_tasks(count + 1, [&](std::size_t task, std::size_t /*worker*/) {
    if (task == 0) return stream_.read_ahead();
    pieces_[task - 1]->run(cuts[task - 1], cuts[task], end);
  });

  const char* reached = text.data();
  for (std::size_t i = 0; i < count; ++i) {
    Piece& piece = *pieces_[i];
    if (reached != cuts[i]) piece.run(reached, cuts[i + 1], end);
    piece.lines_before_ = stream_.lines();
    if (piece.error_) throw LineError{stream_.lines() + piece.error_->line, piece.error_->cause};
    findings_.add(piece.findings_, stream_.lines());
    stream_.skip(static_cast<std::size_t>(piece.next_ - reached), piece.lines_, piece.idle_);
    reached = piece.next_;
    if (!piece.open_) continue;
    if (stream_.complete() || static_cast<std::size_t>(end - reached) > kMaxLineBytes) {
      throw LineError{stream_.lines() + 1, kNeverClosed};
    }
    stream_.want_more();
    return std::span(pieces_).first(i + 1);
  }
  return std::span(pieces_).first(count);
}

}  // namespace hombound
