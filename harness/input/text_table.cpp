#include "harness/input/text_table.hpp"

#include <algorithm>

#include "harness/base/text.hpp"
#include "harness/input/text/sample.hpp"

namespace hombound {

struct TableShape {
  RowRules rules;
  std::size_t width = 0;
  std::vector<std::string> header;
  std::string header_text;
  std::vector<std::size_t> id_columns;  // by their names
};

class CellPiece : public Piece {
 public:
  explicit CellPiece(const TableShape& shape) : Piece(shape.rules), shape_(shape) {}

  RowBatch batch;

 private:
  void parse() override {
    batch.width_ = shape_.width;
    batch.cells_.clear();
    batch.lines_.clear();
    texts_.clear();
    while (next_row()) {
      if (is_row()) add_row();
    }
  }

  bool is_row() {
    const std::size_t fields = fields_.cells().size();
    if (fields_.size() == 0) {
      // One column has no other way to write a NULL than a blank line.
      if (fields < shape_.width) return false;
      saw(Oddity::kNullRow, row_);
    } else if (fields < shape_.width) {
      if (fields_.blank()) return false;
      saw(Oddity::kShortRow, row_);
    } else if (fields_.size() > shape_.width) {
      fail("the row has " + std::to_string(fields_.size()) + " fields, but the table has " +
           std::to_string(shape_.width) +
           "; put a value that holds the separator in quotes: " + in_quotes(stripped(row_)));
    }
    const bool repeated = shape_.width > 1 && !shape_.header.empty() &&
                          fields_.cell(0).text == shape_.header[0] &&
                          stripped(row_) == shape_.header_text;
    if (repeated) saw(Oddity::kRepeatedHeader, row_);
    return !repeated;
  }

  void add_row() {
    const auto& cells = fields_.cells();
    const std::size_t first = batch.cells_.size();
    batch.cells_.insert(batch.cells_.end(), cells.begin(), cells.end());
    batch.cells_.resize(first + shape_.width);
    batch.lines_.push_back(static_cast<std::uint32_t>(line_));
    for (const std::size_t column : shape_.id_columns) {
      const std::string_view id = fields_[column];
      if (id.find('+') != std::string_view::npos && rounding_of(id) != Rounding::kNone) {
        saw(Oddity::kRounded, id);
      }
    }
    if (fields_.signs().ascii && !fields_.owns_text()) return;
    for (Cell& cell : std::span(batch.cells_).subspan(first)) {
      if (!is_utf8(cell.text)) {
        saw(Oddity::kLegacyText, cell.text);
        cell.text = texts_.emplace_front(legacy_to_utf8(cell.text));
      } else if (cell.quoted && fields_.owns_text()) {
        cell.text = texts_.emplace_front(cell.text);
      }
    }
  }

  const TableShape& shape_;
  std::forward_list<std::string> texts_;  // of the cells that differ from the file's bytes
};

class TableReader {
 public:
  TableReader(std::unique_ptr<Source> source, const std::string& name, const ReadOptions& options)
      : stream_(std::move(source), name, options.member, options.progress),
        pieces_(stream_, findings_, [this] { return std::make_unique<CellPiece>(shape); }) {
    stream_.guarded([&] {
      refuse_by_opening(stream_.opening());
      start(take_sample(stream_, options, Content::kWideTable, findings_), options.header);
    });
  }

  std::span<const RowBatch> next() {
    std::span<const std::unique_ptr<Piece>> pieces;
    stream_.guarded([&] { pieces = pieces_.next(); });
    if (pieces.empty()) findings_.write(notes, warnings);
    if (batches_.size() < pieces.size()) batches_.resize(pieces.size());
    for (std::size_t i = 0; i < pieces.size(); ++i) {
      std::swap(batches_[i], static_cast<CellPiece&>(*pieces[i]).batch);
      batches_[i].lines_before_ = pieces[i]->lines_before();
    }
    return std::span(batches_).first(pieces.size());
  }

  TableShape shape;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;

 private:
  static bool has_number(const Fields& fields) {
    return std::ranges::any_of(fields.cells(), is_number, &Cell::text);
  }

  // The first row that is as wide as the table, less R's row names.
  static std::size_t first_full_row(const Sample& sample) {
    for (std::size_t i = 0; i < std::min(sample.rows.size(), kMostTitleRows + 1); ++i) {
      const Fields& fields = sample.rows[i].fields;
      const bool padded_title = fields.size() == 1 && sample.rules.width > 1;
      // Words right above the data are a header, even if they are too few.
      const bool above_data =
          fields.size() > 1 && i + 1 < sample.rows.size() && has_number(sample.rows[i + 1].fields);
      if (is_number(fields[0]) || above_data || sample.has_row_names(i)) return i;
      if (fields.size() >= sample.rules.width && !padded_title) return i;
    }
    return 0;
  }

  void start(const Sample& sample, std::optional<bool> wants_header) {
    shape.rules = sample.rules;
    if (sample.rows.empty()) return sample.skip_to(0, stream_);
    const std::size_t first = wants_header == false ? 0 : first_full_row(sample);
    for (const SampleRow& title : std::span(sample.rows).first(first)) {
      findings_.note(title.line, "skipped the title " + in_quotes(stripped(title.text)));
    }
    const SampleRow& row = sample.rows[first];
    const std::optional<Fields> commented = sample.commented_names();
    const bool all_numbers = std::ranges::all_of(
        row.fields.cells(), [](const Cell& cell) { return cell.null() || is_number(cell.text); });
    if (!wants_header && commented && has_number(row.fields) && !has_number(*commented)) {
      name_columns(*commented, false);
    } else if (wants_header.value_or(!all_numbers)) {
      if (!wants_header && is_number(row.fields[0])) {
        findings_.warn(row.line, "took " + in_quotes(stripped(row.text)) +
                                     " for the names of the columns, but it looks like a row");
      }
      const bool row_names = sample.has_row_names(first);
      if (row_names && !row.fields.cell(0).quoted) {
        findings_.warn(
            row.line,
            "the header is one name short, so the first column was taken for R's row names");
      }
      name_columns(row.fields, row_names);
      shape.header_text = stripped(row.text);
      // Not to the next row of the sample, which lacks the rows of NULLs.
      sample.skip_to(first, stream_);
      stream_.skip(row.text.size(), 1 + row.fields.signs().breaks);
      return;
    } else {
      for (const SampleRow& any : sample.rows)
        shape.width = std::max(shape.width, any.fields.size());
      shape.width = std::min(shape.width, sample.rules.full_width);
    }
    sample.skip_to(first, stream_);
  }

  void name_columns(const Fields& names, bool row_names) {
    if (row_names) shape.header.emplace_back("row_names");
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::string name = lower_case(shape.header.emplace_back(plain_text(names[i])));
      if (name.ends_with("id") || name.ends_with("key")) {
        shape.id_columns.push_back(shape.header.size() - 1);
      }
    }
    shape.rules.width = shape.rules.full_width = shape.width = shape.header.size();
  }

  TextStream stream_;
  Findings findings_;
  PieceReader pieces_;
  std::vector<RowBatch> batches_;
};

TextTable::TextTable(std::unique_ptr<Source> source, const std::string& name,
                     const ReadOptions& options)
    : reader_(std::make_unique<TableReader>(std::move(source), name, options)) {}
TextTable::~TextTable() = default;

std::size_t TextTable::width() const { return reader_->shape.width; }
const std::vector<std::string>& TextTable::header() const { return reader_->shape.header; }
std::span<const RowBatch> TextTable::next() { return reader_->next(); }
const std::vector<std::string>& TextTable::notes() const { return reader_->notes; }
const std::vector<std::string>& TextTable::warnings() const { return reader_->warnings; }

}  // namespace hombound
