// Vertex labels: those of a file of `vertex label` rows, and their check against the edges.
#pragma once

#include <cstdint>

#include "harness/input/reader.hpp"

namespace hombound {

struct LabelFile {
  VertexLabels labels;
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

// `dictionary` is that of the edges. Throws InputError.
LabelFile read_labels(std::unique_ptr<Source> source, const std::string& name,
                      const ReadOptions& options, Dictionary& dictionary);

// Takes the place of dictionary.compact() for a labelled graph. Returns each id's position in
// labels.names. `name` is the file that the labels came from. Throws InputError if a vertex has
// two labels, or is on an edge and has none.
std::vector<std::uint32_t> compact_with_labels(std::span<Pair> edges, const VertexLabels& labels,
                                               const std::string& name,
                                               const Dictionary& dictionary);

}  // namespace hombound
