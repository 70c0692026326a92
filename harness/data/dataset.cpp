#include "harness/data/dataset.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <atomic>
#include <cstdint>
#include <set>

#include "harness/base/errors.hpp"
#include "harness/base/progress.hpp"
#include "harness/input/ids.hpp"
#include "harness/input/labels.hpp"
#include "harness/input/source.hpp"
#include "kernels/base/parallel.hpp"
#include "kernels/graph/csr.hpp"

namespace hombound {
namespace {

std::string shown(const FileSpec& file) {
  if (file.path == "-") return "standard input";
  return file.options.member.empty() ? file.path : file.path + "(" + file.options.member + ")";
}

EdgeList read(const FileSpec& file, bool directed, Dictionary& dictionary, Remarks& remarks) {
  ReadOptions options = file.options;
  options.directed = directed;
  ProgressLine line("reading " + shown(file), ProgressLine::Unit::kBytes);
  options.progress = line.progress();
  EdgeList edges = read_edges(open_file(file.path), shown(file), options, dictionary);
  remarks.add(shown(file), edges.notes, edges.warnings);
  return edges;
}

template <class T>
std::string digest_of(const T* values, std::size_t size) {
  return digest({reinterpret_cast<const char*>(values), size * sizeof(T)});
}

std::string content_of(const Csr& csr) {
  return digest_of(csr.offsets.data(), csr.offsets.size()) +
         digest_of(csr.targets.data(), csr.arc_count());
}

// A sum over the vertices of a hash of their neighbours' degrees.
std::uint64_t neighbourhoods_of(const Relation& relation) {
  const auto mix = [](std::uint64_t value) {
    value = (value ^ value >> 32) * 0x9E3779B97F4A7C15;
    return (value ^ value >> 29) * 0xBF58476D1CE4E5B9;
  };
  const Csr& forward = relation.csr(Column::kFirst);
  std::atomic<std::uint64_t> total = 0;
  parallel_ranges(forward.vertex_count(), 1024, [&](std::size_t begin, std::size_t end) {
    std::uint64_t sum = 0;
    for (auto v = static_cast<Vertex>(begin); v < end; ++v) {
      std::uint64_t around = 0;
      for (const Vertex w : forward.neighbours(v))
        around += mix(relation.csr(Column::kSecond).degree(w));
      sum += mix(around);
    }
    total += sum;
  });
  return total;
}

// In the order of the labels' names, since their numbers depend on the file.
std::string sizes_of_views(const LabelledGraph& graph) {
  std::set<std::string> views;
  for (const auto& [from, to] : graph.label_pairs()) {
    views.insert(fmt::format("{}:{}:{}", graph.label_names()[from], graph.label_names()[to],
                             graph.view(from, to).size()));
  }
  return fmt::format("{}", fmt::join(views, ";"));
}

}  // namespace

void Dataset::read_tables(const DatasetSpec& spec) {
  Dictionary dictionary;
  std::vector<EdgeList> lists;
  std::vector<std::span<Pair>> pairs;
  for (const auto& [name, file] : spec.tables) {
    pairs.push_back(lists.emplace_back(read(file, true, dictionary, remarks)).pairs());
    null_keys[name] = lists.back().null_keys;
  }
  dictionary.compact(pairs);
  auto next = pairs.begin();
  for (const auto& [name, file] : spec.tables) {
    const std::size_t size = tables.emplace(name, Relation(*next)).first->second.size();
    const std::size_t repeats = next++->size() - size;
    remarks.notes.push_back(
        fmt::format("table {}: {} rows; dropped {} repeated rows", name, size, repeats));
    if (repeats == 0) continue;
    remarks.warnings.push_back(fmt::format(
        "{}: the table {} is taken as a set, without its {} repeated rows, so an SQL join of the "
        "file may be larger than the count and the bounds; --database keeps repeats",
        shown(file), name, repeats));
  }
}

void Dataset::read_graph(const FileSpec& file, const std::optional<FileSpec>& labels,
                         bool own_labels) {
  Dictionary dictionary;
  EdgeList edges = read(file, false, dictionary, remarks);
  const ProgressLine line("indexing " + shown(file), ProgressLine::Unit::kWork);
  if (labels) {
    LabelFile given =
        read_labels(open_file(labels->path), shown(*labels), labels->options, dictionary);
    remarks.add(shown(*labels), given.notes, given.warnings);
    if (!edges.labels.names.empty())
      remarks.notes.push_back(shown(file) + ": its labels give way to those of " + shown(*labels));
    edges.labels = std::move(given.labels);
  } else if (!own_labels || edges.labels.names.empty()) {
    dictionary.compact(std::array{edges.pairs()});
    dictionary = {};
    graph.emplace(edges.pairs());
    return;
  }
  const std::vector<Label> label_of_id =
      compact_with_labels(edges.pairs(), edges.labels, shown(labels.value_or(file)), dictionary);
  set_labelled(edges.pairs(), label_of_id, std::move(edges.labels.names));
}

void Dataset::set_labelled(std::span<const Pair> edges, std::span<const Label> label_of_id,
                           std::vector<std::string> names) {
  labels_digest_ =
      digest_of(edges.data(), edges.size()) + digest_of(label_of_id.data(), label_of_id.size());
  for (const std::string& name : names) labels_digest_ += digest(name);
  graph = labelled.emplace(edges, label_of_id, std::move(names)).graph();
}

Dataset::Dataset(const DatasetSpec& spec, bool own_labels) {
  if (!spec.tables.empty()) {
    read_tables(spec);
    return;
  }
  if (spec.generator && spec.generated_labels > 0) {
    std::vector<std::string> names(spec.generated_labels);
    for (std::size_t label = 0; label < names.size(); ++label) names[label] = std::to_string(label);
    set_labelled(generate(*spec.generator), generate_labels(*spec.generator, spec.generated_labels),
                 std::move(names));
  } else if (spec.generator) {
    graph.emplace(generate(*spec.generator));
  } else if (spec.file) {
    read_graph(*spec.file, spec.labels, own_labels);
  }
  if (!graph) throw std::logic_error("the data set " + spec.name + " has no source");
  const auto& entry = spec.catalogue;
  if (entry && spec.file &&
      (graph->vertex_count() != entry->vertices || graph->edge_count() != entry->edges)) {
    throw InputError(fmt::format(
        "{}: this is not {}: it has {} vertices and {} edges, not {} and {}", shown(*spec.file),
        entry->name, graph->vertex_count(), graph->edge_count(), entry->vertices, entry->edges));
  }
  remarks.notes.push_back(
      fmt::format("{}: {} vertices, {} edges{}; dropped {} self-loops and {} repeated edges",
                  spec.name, graph->vertex_count(), graph->edge_count(),
                  labelled ? fmt::format(", {} labels", labelled->label_names().size()) : "",
                  graph->dropped_loops(), graph->dropped_repeats()));
}

Data Dataset::for_estimator(bool with_labels) const {
  if (labelled && with_labels) return *labelled;
  return graph ? Data(*graph) : Data(tables);
}

std::string Dataset::fingerprint() const {
  std::string parts = graph ? content_of(graph->csr()) + labels_digest_ : "";
  for (const auto& [name, table] : tables)
    parts += name + ":" + content_of(table.csr(Column::kFirst));
  return digest(parts);
}

std::string Dataset::invariant() const {
  std::string parts = graph ? std::to_string(neighbourhoods_of(graph->relation())) : "";
  for (const auto& [name, table] : tables)
    parts += fmt::format("{}:{};", name, neighbourhoods_of(table));
  if (labelled) parts += sizes_of_views(*labelled);
  return digest(parts);
}

}  // namespace hombound
