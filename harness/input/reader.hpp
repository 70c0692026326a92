// Reads a graph or a table of pairs in any of its formats, or says what is wrong with it.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "hombound/relation.hpp"
#include "kernels/base/buffer.hpp"

namespace hombound {

class Dictionary;
class Source;
struct Progress;

struct ReadOptions {
  std::optional<std::array<std::string, 2>> columns;  // names, or positions from 1
  std::optional<bool> header;
  std::optional<char> delimiter;
  std::string member;
  std::string format;            // one of input_format_names(); empty leaves it to the content
  Progress* progress = nullptr;  // in bytes of the file as it is stored; a pipe has no total
  bool directed = false;         // for a table, not a graph
  bool plain = false;            // no fast path, for tests to compare with
};

// For the options' text. They throw std::invalid_argument.
std::array<std::string, 2> parse_columns(const std::vector<std::string>& parts);
char parse_delimiter(const std::string& text);  // ':' stands for "::" too
std::string parse_input_format(const std::string& text);
std::vector<std::string> input_format_names();
// From 0, if the text is a position and not a name.
std::optional<std::size_t> column_position(const std::string& text);

struct VertexLabels {
  // A vertex's id and its label's place in `names`. The ids wait for Dictionary::compact().
  std::vector<Pair> of_vertex;
  std::vector<std::size_t> lines;  // where each of those stands
  std::vector<std::string> names;
};

struct EdgeList {
  Buffer<Pair> storage;
  std::size_t size = 0;
  VertexLabels labels;                // if the file has them
  std::vector<std::string> notes;     // harmless
  std::vector<std::string> warnings;  // the reading may be wrong
  // A table's rows that were dropped for a NULL in their first, or second, column.
  std::array<std::size_t, 2> null_keys = {};

  [[nodiscard]] std::span<Pair> pairs() { return storage.span().first(size); }
};

// Call dictionary.compact() once all the files that share it are read. Throws InputError.
EdgeList read_edges(std::unique_ptr<Source> source, const std::string& name,
                    const ReadOptions& options, Dictionary& dictionary);

}  // namespace hombound
