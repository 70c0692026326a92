#include "harness/input/query_file.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "harness/base/errors.hpp"
#include "harness/base/files.hpp"
#include "harness/base/text.hpp"
#include "harness/input/ids.hpp"
#include "harness/input/source.hpp"
#include "harness/input/text_table.hpp"

namespace hombound {
namespace {

constexpr std::size_t kMaxQueryFileBytes = std::size_t{256} << 20;

enum class QueryKind : std::uint8_t { kTable, kGraphs, kScript };

std::string whole_text(const std::string& path) {
  constexpr std::size_t kStep = std::size_t{64} << 10;
  std::string text;
  try {
    const std::unique_ptr<Source> source = open_text(open_file(path), "");
    for (std::size_t got = kStep; got == kStep;) {
      const std::size_t size = text.size();
      if (size > kMaxQueryFileBytes) throw SourceError{"more than the limit of 256 MiB of queries"};
      text.resize(size + kStep);
      got = source->read(text.data() + size, kStep);
      text.resize(size + got);
    }
  } catch (const SourceError& error) {
    throw InputError(path + ": " + error.cause);
  }
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  return text;
}

fs::path without_packing(const fs::path& path) {
  const std::set<fs::path> packings = {".gz", ".bz2", ".xz", ".zst", ".zip"};
  return packings.contains(path.extension()) ? path.stem() : path.filename();
}

bool starts_graph(std::string_view line) {
  return line.starts_with("t ") || line.starts_with("t\t") || line.starts_with("# t ");
}

QueryKind kind_of(const std::string& path, std::string_view text) {
  if (lower_case(without_packing(path).extension().string()) == ".sql") return QueryKind::kScript;
  while (!text.empty()) {
    const std::string line = lower_case(stripped(take_line(text)));
    if (starts_graph(line) || line.starts_with("v ") || line.starts_with("v\t"))
      return QueryKind::kGraphs;
    if (line.empty() || is_comment(line)) continue;
    const bool script = line.starts_with("select") || line.starts_with("with ") ||
                        line.starts_with("--") || line.starts_with("/*") ||
                        line.find("||select") != std::string::npos;
    return script ? QueryKind::kScript : QueryKind::kTable;
  }
  return QueryKind::kTable;
}

std::string label_in_pattern(const std::string& label) {
  const auto plain = [](unsigned char c) { return c < 0x80 && (std::isalnum(c) != 0 || c == '_'); };
  if (!label.empty() && std::ranges::all_of(label, plain)) return label;
  std::string text = "\"";
  for (const char c : label) text.append(c == '"' ? 2 : 1, c);
  return text + '"';
}

// Throws std::invalid_argument if the graph is no pattern.
std::string pattern_of(EdgeList& graph, const Dictionary& dictionary) {
  std::map<Vertex, std::string> labels;
  for (const auto [vertex, label] : graph.labels.of_vertex) {
    const std::string& name = graph.labels.names[label];
    if (labels.try_emplace(vertex, name).first->second != name) {
      throw std::invalid_argument("the vertex " + in_quotes(dictionary.spelling_of(vertex)) +
                                  " has two labels, and may have only one");
    }
  }
  std::set<Vertex> on_edges;
  const auto end = [&](Vertex vertex) {
    on_edges.insert(vertex);
    const auto label = labels.find(vertex);
    const std::string id = vertex < kFirstNamedId ? std::to_string(vertex)
                                                  : "v" + std::to_string(vertex - kFirstNamedId);
    // G-CARE writes -1 for any label.
    return label == labels.end() || label->second == "-1"
               ? id
               : id + ":" + label_in_pattern(label->second);
  };
  std::string text;
  std::set<std::pair<Vertex, Vertex>> written;
  for (const auto [from, to] : graph.pairs()) {
    if (written.emplace(std::min(from, to), std::max(from, to)).second) {
      text += (text.empty() ? "" : ",") + end(from) + "-" + end(to);
    }
  }
  for (const auto& [vertex, label] : labels) {
    if (on_edges.contains(vertex)) continue;
    throw std::invalid_argument("the vertex " + in_quotes(dictionary.spelling_of(vertex)) +
                                " is on no edge, and a pattern has only edges");
  }
  if (text.empty()) throw std::invalid_argument("the pattern has no edge");
  return text;
}

void add_graph_query(QueryText query, std::string_view text, QueryFile& file) {
  try {
    Dictionary dictionary;
    EdgeList graph = read_edges(open_bytes(std::string(text)), "", {.format = "tve"}, dictionary);
    query.text = pattern_of(graph, dictionary);
    const auto ignored = [](const std::string& note) {
      return note.ends_with("edges were ignored");
    };
    if (std::ranges::any_of(graph.notes, ignored)) {
      file.warnings.push_back(query.file + ": line " + std::to_string(query.line) +
                              ": the pattern's edges have labels, which were ignored");
    }
  } catch (const InputError& error) {
    const std::string_view cause = error.what();  // after ":LINE: ", which counts within `text`
    query.line += natural_number(cause.substr(1, cause.find(':', 1) - 1)).value_or(1) - 1;
    query.error = cause.substr(cause.find(' ') + 1);
  } catch (const std::invalid_argument& error) {
    query.error = error.what();
  }
  file.queries.push_back(std::move(query));
}

// A file of several graphs numbers their names.
void add_graph_queries(const std::string& path, std::string_view text, QueryFile& file) {
  struct Part {
    const char* start;
    std::size_t line;
  };
  std::vector<Part> parts = {{text.data(), 1}};
  bool filled = false;
  std::size_t number = 1;
  for (std::string_view rest = text; !rest.empty(); ++number) {
    const char* start = rest.data();
    const std::string_view line = stripped(take_line(rest));
    if (starts_graph(line) && std::exchange(filled, false)) parts.push_back({start, number});
    filled = filled || !(line.empty() || is_comment(line) || starts_graph(line));
  }
  // Unless the last part is only gSpan's closing line.
  if (filled || parts.size() == 1) parts.push_back({text.data() + text.size(), number});
  const std::string stem = without_packing(path).stem().string();
  for (std::size_t i = 0; i + 1 < parts.size(); ++i) {
    const std::string name = parts.size() == 2 ? stem : stem + "_" + std::to_string(i + 1);
    add_graph_query({.name = name, .file = path, .line = parts[i].line},
                    {parts[i].start, parts[i + 1].start}, file);
  }
}

void add_query_table(const std::string& path, std::string text, QueryFile& file) {
  TextTable table(open_bytes(std::move(text)), path, {.header = true});
  std::vector<std::string> names;
  for (const std::string& name : table.header()) names.push_back(lower_case(name));
  const auto column = [&](const char* name) {
    return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  };
  file.sql = column("sql") < names.size();
  const std::size_t query_column = column(file.sql ? "sql" : "pattern");
  if (query_column == names.size() || (file.sql && column("pattern") < names.size())) {
    throw InputError(path, 1,
                     "a table of queries needs a header with either a 'pattern' or an "
                     "'sql' column; other kinds of query file are t/v/e graphs and .sql scripts");
  }
  const std::size_t name_column = column("name");
  std::vector<std::size_t> others;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i == query_column || i == name_column || names[i].empty()) continue;
    others.push_back(i);
    file.other_columns.push_back(names[i] == "true" ? names[i] : table.header()[i]);
  }
  for (auto batches = table.next(); !batches.empty(); batches = table.next()) {
    for (const RowBatch& batch : batches) {
      for (std::size_t row = 0; row < batch.size(); ++row) {
        const std::span<const Cell> cells = batch[row];
        if (std::ranges::all_of(cells, [](const Cell& cell) { return cell.text.empty(); }))
          continue;
        QueryText& query = file.queries.emplace_back(
            QueryText{.text = std::string(stripped(cells[query_column].text)),
                      .file = path,
                      .line = batch.line(row)});
        if (name_column < cells.size()) query.name = stripped(cells[name_column].text);
        if (query.text.empty()) query.error = "the row has no query";
        for (const std::size_t i : others)
          query.others.emplace_back(cells[i].null() ? "" : cells[i].text);
      }
    }
  }
  const std::string prefix = path + ": ";
  for (const std::string& warning : table.warnings()) file.warnings.push_back(prefix + warning);
}

// Numbers are padded, so that q2 comes before q10.
std::string natural_key(const fs::path& path) {
  constexpr std::size_t kDigits = 20;
  std::string key;
  const std::string name = path.filename().string();
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t digits = std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
    if (digits > 0 && digits < kDigits) key.append(kDigits - digits, '0');
    key += name.substr(at, std::max<std::size_t>(digits, 1));
    at += std::max<std::size_t>(digits, 1);
  }
  return key + '\0' + name;
}

void add_query_file(const std::string& path, QueryKind kind, std::string text, QueryFile& file) {
  if (kind == QueryKind::kTable) return add_query_table(path, std::move(text), file);
  if (kind == QueryKind::kGraphs) return add_graph_queries(path, text, file);
  file.sql = file.scripts = true;
  file.queries.push_back({.name = path == "-" ? "" : without_packing(path).stem().string(),
                          .text = is_utf8(text) ? std::move(text) : legacy_to_utf8(text),
                          .file = path});
}

void add_query_folder(const std::string& folder, QueryFile& file) {
  std::map<std::string, fs::path> paths;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    if (!entry.path().filename().string().starts_with('.')) paths[natural_key(entry)] = entry;
  }
  if (error) throw InputError(folder + ": cannot open the folder: " + error.message());
  std::optional<QueryKind> kind;
  for (const auto& [key, path] : paths) {
    std::string text = fs::is_regular_file(path) ? whole_text(path) : "";
    const QueryKind found = kind_of(path, text);
    if (found == QueryKind::kTable) {
      file.notes.push_back(path.string() + ": skipped, as it is no t/v/e graph and no SQL script");
      continue;
    }
    if (kind.value_or(found) != found) {
      throw InputError(folder + ": the folder holds both t/v/e graphs and SQL scripts");
    }
    kind = found;
    add_query_file(path, found, std::move(text), file);
  }
}

}  // namespace

QueryFile read_queries(const std::string& path) {
  QueryFile file;
  std::error_code ignored;  // opening the file reports it
  if (fs::is_directory(path, ignored)) {
    add_query_folder(path, file);
  } else {
    std::string text = whole_text(path);
    const QueryKind kind = kind_of(path, text);
    add_query_file(path, kind, std::move(text), file);
  }
  if (file.queries.empty()) throw InputError(path + ": there are no queries in it");
  return file;
}

}  // namespace hombound
