// A folder of delimited files, one table each.
#include <fmt/format.h>

#include <algorithm>

#include "harness/base/errors.hpp"
#include "harness/base/files.hpp"
#include "harness/input/source.hpp"
#include "harness/sql/database.hpp"
#include "harness/sql/text_column.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound::sql {
namespace {

bool has_extension(const fs::path& file, std::initializer_list<std::string_view> extensions) {
  return std::ranges::count(extensions, lower_case(file.extension().string())) > 0;
}

fs::path without_packing(fs::path file) {
  while (has_extension(
      file, {".gz", ".bz2", ".xz", ".zst", ".lz4", ".lzma", ".z", ".zip", ".tar", ".tgz"})) {
    file = file.stem();
  }
  return file;
}

bool looks_like_table(const fs::path& file) {
  const std::string stem = lower_case(file.stem().string());
  return has_extension(file, {".csv", ".tsv", ".psv", ".txt", ".tab", ".tbl", ".dat"}) &&
         stem != "readme" && stem != "license";
}

class TableFolder final : public DatabaseFile {
 public:
  TableFolder(const std::string& path, ReadOptions options) : options_(std::move(options)) {
    std::error_code error;
    std::vector<fs::path> all;
    for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
      std::error_code unknown;
      if (!entry.path().filename().string().starts_with('.') && !entry.is_directory(unknown))
        all.push_back(entry);
    }
    if (error) throw InputError(path + ": cannot read the folder: " + error.message());
    std::ranges::sort(all);
    // So that posts.sql does not stand in the way of posts.csv.
    for (const bool likely : {true, false}) {
      for (const fs::path& file : all) {
        const fs::path inner = without_packing(file.filename());
        const bool packed_only = !inner.has_extension() && inner != file.filename();
        if ((looks_like_table(inner) || packed_only) == likely)
          add(file, inner.stem().string(), likely);
      }
    }
    if (names.empty()) throw InputError(path + ": the folder has no tables");
  }

  Table read(std::size_t place, Remarks& remarks) override {
    const std::string& path = files_[place][0];
    if (files_[place].size() > 1) {
      throw InputError(fmt::format("{} and {} are both the table {}; keep one", path,
                                   files_[place][1], in_quotes(names[place])));
    }
    TextTable text(open_file(path), path, options_);
    if (text.width() == 0)
      throw InputError(path + ": the file is empty, so the table has no columns");
    std::vector<TextColumn> fields(text.width());
    std::vector<std::size_t> lines;
    for (auto batches = text.next(); !batches.empty(); batches = text.next()) {
      parallel_tasks(fields.size(), [&](std::size_t c, std::size_t /*worker*/) {
        for (const RowBatch& batch : batches) {
          for (std::size_t row = 0; row < batch.size(); ++row) fields[c].add(batch[row][c]);
        }
      });
      for (const RowBatch& batch : batches) {
        for (std::size_t row = 0; row < batch.size(); ++row) lines.push_back(batch.line(row));
      }
    }
    remarks.add(path, text.notes(), text.warnings());
    std::vector<std::optional<TextColumn::Typed>> typed(fields.size());
    parallel_tasks(fields.size(), [&](std::size_t c, std::size_t /*worker*/) {
      typed[c] = std::exchange(fields[c], {}).typed();
    });
    Table table{names[place]};
    for (std::size_t c = 0; c < typed.size(); ++c) {
      const std::string name(c < text.header().size() ? trimmed(text.header()[c]) : "");
      table.column_names.push_back(name.empty() ? fmt::format("column{}", c + 1) : name);
      table.columns.push_back(typed[c]->column);
      if (typed[c]->remark.empty()) continue;
      (typed[c]->warning ? remarks.warnings : remarks.notes)
          .push_back(fmt::format("{}: line {}: the column {} {}", path, lines[typed[c]->row],
                                 in_quotes(table.column_names[c]), typed[c]->remark));
    }
    return table;
  }

 private:
  void add(const fs::path& file, const std::string& name, bool likely) {
    const auto same = std::ranges::find(names, lower_case(name), lower_case);
    if (same == names.end()) {
      names.push_back(name);
      only_if_named.push_back(!likely);
      files_.push_back({file.string()});
    } else if (only_if_named[same - names.begin()] != likely) {
      files_[same - names.begin()].push_back(file.string());
    }
  }

  ReadOptions options_;
  std::vector<std::vector<std::string>> files_;  // by table
};

}  // namespace

std::unique_ptr<DatabaseFile> open_folder(const std::string& path, const ReadOptions& options) {
  return std::make_unique<TableFolder>(path, options);
}

std::string_view type_name(Type type) {
  constexpr std::array kNames = {"NULL",      "integer", "real",
                                 "timestamp", "text",    "numbers and text"};
  return kNames.at(static_cast<std::size_t>(type));
}

}  // namespace hombound::sql
