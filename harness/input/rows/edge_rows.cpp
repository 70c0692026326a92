// Turns rows into pairs. Rows that start with two plain numbers take a fast path.
#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/rows/layout.hpp"
#include "harness/input/rows/plain_numbers.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

// So that a file of other rows loses little by take_short_rows() failing.
constexpr int kRowsBetweenTries = 64;

// `at` is on the separator after two ids. Moves it over the simple fields that follow, and returns
// the row's number of fields.
std::size_t skip_plain_fields(const char*& at, char separator) {
  std::size_t fields = 2;
  if (separator == ' ' && at[1] == '{' && at[2] == '\'') {
    const char* end = at;
    while (static_cast<unsigned char>(*end) >= ' ') ++end;
    if (end[-1] == '}') at = end;
    return 3;
  }
  for (;; ++at) {
    const bool blank = *at == ' ' || *at == '\t';
    if (separator == ' ' ? blank : *at == separator) {
      fields += separator != ' ' || at[1] > ' ' ? 1 : 0;
    } else if (!blank && (static_cast<signed char>(*at) <= '(' || (*at == '{' && at[1] != '}'))) {
      return fields;
    }
  }
}

class EdgePiece : public Piece {
 public:
  EdgePiece(const Layout& layout, const ReadOptions& options)
      : Piece(layout.rules),
        layout_(layout),
        options_(options),
        leading_(layout.columns == std::array<std::size_t, 2>{0, 1}) {}

  std::unique_ptr<Pair[]> pairs;  // NOLINT(*-c-arrays): not zeroed, so unused room is free
  std::size_t size = 0;
  std::size_t dropped = 0;
  std::array<std::size_t, 2> null_keys = {};
  PendingIds pending;

 private:
  void parse() override {
    // The shortest row with two ids has four bytes, and the last may end past the piece.
    const auto room = static_cast<std::size_t>(std::max<std::ptrdiff_t>(stop_ - next_, 0)) / 4 + 1;
    if (room > capacity_) {
      capacity_ = room + 64;
      pairs = std::make_unique_for_overwrite<Pair[]>(capacity_);  // NOLINT(*-c-arrays)
    }
    size = dropped = 0;
    null_keys = {};
    pending.clear();
    const bool fast = !options_.plain && layout_.numeric() && leading_ && !rules_.dialect.doubled;
    for (;;) {
      if (fast) parse_plain_rows();
      if (!next_row()) return;
      parse_row();
    }
  }

  // Stops at the first line that needs the general parser.
  void parse_plain_rows() {
    const char separator = rules_.dialect.separator;
    const char other_separator = separator == ' ' ? '\t' : separator;
    const bool two_will_do = !odd_when_narrow(2);
    // A matrix counts from 1; the subtractions below wrap around for a 0.
    const std::uint64_t lowest = layout_.range ? 1 : 0;
    const auto [first_range, second_range] =
        layout_.range.value_or(std::array<std::uint64_t, 2>{kFirstNamedId, kFirstNamedId});
    const char* next = next_;
    const char* const stop = stop_;
    Pair* const start = pairs.get() + size;
    Pair* out = start;
    const bool short_rows = rules_.width == 2 && !layout_.range;
    while (next < stop) {
      const char* at = next;
      Pair pair{};
      if (!take_plain_number(at, pair.first) || (*at != separator && *at != other_separator)) break;
      const char gap = *at;
      at += at[1] == ' ' ? 2 : 1;
      if (!take_plain_number(at, pair.second)) break;
      if (*at != '\n' || !two_will_do) {
        const bool more = *at == separator || *at == other_separator;
        const std::size_t fields = more ? skip_plain_fields(at, separator) : 2;
        if (fields == 2 ? !two_will_do : fields != rules_.full_width) break;
        if ((*at != '\n' && *at != '\r') || static_cast<std::size_t>(at - next) > kMaxLineBytes)
          break;
        if (*at == '\r' && at + 1 < stop && at[1] == '\n') ++at;
      }
      if (pair.first - lowest >= first_range || pair.second - lowest >= second_range) break;
      next = at + 1;
      *out++ = pair;
      // The next rows are probably spelled as this one was.
      if (!short_rows || --rows_to_wait_ > 0) continue;
      const Pair* const before = out;
      (at[-1] == '\r' ? take_short_rows<true> : take_short_rows<false>)(next, stop, gap, out);
      rows_to_wait_ = out == before ? kRowsBetweenTries : 1;
    }
    next_ = next;
    size += static_cast<std::size_t>(out - start);
    lines_ += static_cast<std::size_t>(out - start);
  }

  [[nodiscard]] bool odd_when_narrow(std::size_t fields) const {
    return fields < rules_.width &&
           (!leading_ || (layout_.third_like_id && !layout_.columns_known));
  }

  // Whether the ids may not be where the other rows have them, or the row may hold more ids.
  [[nodiscard]] bool uneven() const {
    if (rules_.fits(fields_)) return false;
    std::size_t fields = 2;
    while (fields < fields_.size() && !is_comment(fields_[fields])) ++fields;
    if (fields <= rules_.width) return odd_when_narrow(fields);
    // Free text in a last column is split wherever it has blanks.
    const bool spaces = rules_.dialect.separator == ' ';
    if (!leading_) return !spaces || !layout_.numeric();
    if (options_.columns || options_.format == "edges") return false;
    const std::string_view extra = fields_[rules_.width];
    if (layout_.numeric()) return natural_number(extra) && natural_number(fields_[2]);
    return rules_.width > 2 || !(is_number(extra) || extra.starts_with('{'));
  }

  // Files of numbers that were joined together may change their separator.
  void try_other_separators() {
    const auto is_edge = [&](const Fields& fields) {
      return whole_number(fields[layout_.columns[0]]) && whole_number(fields[layout_.columns[1]]);
    };
    if (!layout_.numeric() || (fields_.cells().size() > 1 && rules_.dialect.separator != ' ') ||
        is_edge(fields_)) {
      return;
    }
    for (const char other : {',', ';', ' '}) {
      Fields retried;
      if (retried.split(row_, {other}) && is_edge(retried)) {
        fields_ = std::move(retried);
        return;
      }
    }
  }

  void parse_row() {
    if (fields_.size() == 0) return;
    if (fields_.blank() || row_.find_first_not_of(",;|\t \"\r\n") == std::string_view::npos) {
      idle_ += row_.size();
      return;
    }
    try_other_separators();
    const std::array ids = {fields_[layout_.columns[0]], fields_[layout_.columns[1]]};
    if (options_.directed && !layout_.range && drops_null_key()) return;
    // What follows one id in "7 # note" is no second id.
    if (ids[0].empty() || ids[1].empty() ||
        (layout_.numeric() && is_comment(ids[1]) && !looks_missing(ids[1]))) {
      fail(std::string("the row has ") +
           (ids[0].empty() && ids[1].empty() ? "no id" : "only one id") +
           " where an edge needs two: " + in_quotes(stripped(row_)) + "; " + cause_of_gap());
    }
    if (ids[0] == layout_.header[0] && ids[1] == layout_.header[1] && !whole_number(ids[0])) {
      return saw(Oddity::kRepeatedHeader, row_);
    }
    if (layout_.dash_is_missing && (ids[0] == "-" || ids[1] == "-")) {
      ++dropped;
      return saw(Oddity::kNoInteractor, "-");
    }
    if (uneven()) saw(Oddity::kUnevenRow, row_);
    store_id(ids[0], 0, pairs[size].first);
    store_id(ids[1], 1, pairs[size].second);
    ++size;
  }

  bool drops_null_key() {
    if (fields_.cells().size() <= std::max(layout_.columns[0], layout_.columns[1])) return false;
    bool any = false;
    for (std::size_t side = 0; side < 2; ++side) {
      const std::size_t column = layout_.columns[side];
      const std::string_view key = fields_[column];
      if (layout_.company[side] == Company::kText &&
          (key == "null" || key == "None" || key == "nan")) {
        saw(Oddity::kMissingValue, key);
      }
      if (!fields_.cell(column).null() && !key.empty()) continue;
      ++null_keys[side];
      any = true;
    }
    if (any) saw(Oddity::kNullKey, row_);
    dropped += any ? 1 : 0;
    return any;
  }

  [[nodiscard]] std::string cause_of_gap() const {
    if (std::max(layout_.columns[0], layout_.columns[1]) >= rules_.full_width) {
      return leading_ ? "most rows have one field, so this is a list of values or has an unusual "
                        "separator (see --delimiter)"
                      : "the file has only " + std::to_string(rules_.full_width) + " columns";
    }
    if (leading_ && fields_.size() == 3 && fields_[1].empty()) {
      return "this looks like a vertex's label in the Glasgow solver's CSV, so move such rows to a "
             "file for --labels";
    }
    if (fields_.cells().size() > 1 && !is_comment(fields_[1])) {
      return "a value is missing, which only a table may have (see --table)";
    }
    return "the file may be cut or have a footer; if each row lists a vertex and its neighbours, "
           "pass --input-format adjacency";
  }

  void store_id(std::string_view id, std::size_t side, Vertex& destination) {
    if (layout_.range) {
      const std::uint64_t index = natural_number(whole_number(id).value_or("")).value_or(0);
      if (index == 0 || index > (*layout_.range)[side]) {
        fail("the index " + in_quotes(id) + " is outside the declared matrix");
      }
      if (index < kFirstNamedId) id = id.substr(id.find_first_not_of('0'));
    }
    destination = read_id(id, layout_.company[side], line_, findings_, name_);
    if (destination == kFirstNamedId) pending.add(name_, &destination);
  }

  const Layout& layout_;
  const ReadOptions& options_;
  bool leading_;  // the ids are the first two fields
  std::size_t capacity_ = 0;
  int rows_to_wait_ = 1;
  std::string name_;
};

}  // namespace

std::size_t read_rows(const Layout& layout, Reading& reading) {
  PieceReader reader(reading.stream, reading.findings,
                     [&] { return std::make_unique<EdgePiece>(layout, reading.options); });
  EdgeList& edges = reading.edges;
  std::size_t rows = 0;
  for (auto pieces = reader.next(); !pieces.empty(); pieces = reader.next()) {
    const auto piece = [&](std::size_t i) -> auto& { return static_cast<EdgePiece&>(*pieces[i]); };
    std::vector<const PendingIds*> pending;
    std::vector<std::size_t> starts = {edges.size};
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      pending.push_back(&piece(i).pending);
      starts.push_back(starts.back() + piece(i).size);
      rows += piece(i).size + piece(i).dropped;
      for (const std::size_t side : {0U, 1U}) edges.null_keys[side] += piece(i).null_keys[side];
    }
    reading.dictionary.resolve(pending);
    reading.reserve(starts.back());
    parallel_tasks(pieces.size(), [&](std::size_t i, std::size_t /*worker*/) {
      std::copy_n(piece(i).pairs.get(), piece(i).size, edges.storage.data() + starts[i]);
    });
    edges.size = starts.back();
  }
  return rows;
}

}  // namespace hombound
