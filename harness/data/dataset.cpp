#include "harness/data/dataset.hpp"

#include <fmt/format.h>

#include <atomic>
#include <cstdint>

#include "harness/base/errors.hpp"
#include "harness/base/progress.hpp"
#include "harness/input/ids.hpp"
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
std::string digest_of(const Buffer<T>& buffer, std::size_t size) {
  return digest({reinterpret_cast<const char*>(buffer.data()), size * sizeof(T)});
}

std::string content_of(const Csr& csr) {
  return digest_of(csr.offsets, csr.offsets.size()) + digest_of(csr.targets, csr.arc_count());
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

}  // namespace

Dataset::Dataset(const DatasetSpec& spec) {
  Dictionary dictionary;
  if (!spec.tables.empty()) {
    std::vector<EdgeList> lists;
    std::vector<std::span<Pair>> pairs;
    for (const auto& [name, file] : spec.tables) {
      pairs.push_back(lists.emplace_back(read(file, true, dictionary, remarks)).pairs());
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
    return;
  }
  if (spec.generator) {
    graph.emplace(generate(*spec.generator));
  } else if (spec.file) {
    EdgeList edges = read(*spec.file, false, dictionary, remarks);
    dictionary.compact(std::array{edges.pairs()});
    dictionary = {};
    graph.emplace(edges.pairs());
  } else {
    throw std::logic_error("the data set " + spec.name + " has no source");
  }
  const auto& entry = spec.catalogue;
  if (entry && spec.file &&
      (graph->vertex_count() != entry->vertices || graph->edge_count() != entry->edges)) {
    throw InputError(fmt::format(
        "{}: this is not {}: it has {} vertices and {} edges, not {} and {}", shown(*spec.file),
        entry->name, graph->vertex_count(), graph->edge_count(), entry->vertices, entry->edges));
  }
  remarks.notes.push_back(
      fmt::format("{}: {} vertices, {} edges; dropped {} self-loops and {} repeated edges",
                  spec.name, graph->vertex_count(), graph->edge_count(), graph->dropped_loops(),
                  graph->dropped_repeats()));
}

std::string Dataset::fingerprint() const {
  std::string parts = graph ? content_of(graph->csr()) : "";
  for (const auto& [name, table] : tables)
    parts += name + ":" + content_of(table.csr(Column::kFirst));
  return digest(parts);
}

std::string Dataset::invariant() const {
  std::string parts = graph ? std::to_string(neighbourhoods_of(graph->relation())) : "";
  for (const auto& [name, table] : tables)
    parts += fmt::format("{}:{};", name, neighbourhoods_of(table));
  return digest(parts);
}

}  // namespace hombound
