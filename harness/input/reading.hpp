// One file on its way to a list of pairs: what every format works with.
#pragma once

#include <unordered_map>

#include "harness/input/id_spelling.hpp"
#include "harness/input/reader.hpp"
#include "harness/input/text/stream.hpp"

namespace hombound {

class Reading {
 public:
  Reading(TextStream& text, const ReadOptions& read_options, Dictionary& ids)
      : stream(text), options(read_options), dictionary(ids) {}

  // For the formats that are read line by line. Each blames the line last taken.
  Vertex vertex(std::string_view id, Company company = Company::kMixed);
  void add(Pair pair) {
    if (edges.size == edges.storage.size()) reserve(edges.size + 1);
    edges.storage[edges.size++] = pair;
  }
  void add_label(Vertex id, std::string_view label, std::size_t line);
  [[noreturn]] void fail(const std::string& cause) const { throw LineError{stream.lines(), cause}; }

  void reserve(std::size_t pairs);
  // For a size that the file states and does not have: an error, but only a warning if the user
  // has said that the file is a plain list.
  void contradicted(std::size_t line, const std::string& cause);

  TextStream& stream;
  const ReadOptions& options;
  Dictionary& dictionary;
  Findings findings;
  EdgeList edges;

 private:
  std::string name_;
  std::unordered_map<std::string, std::uint32_t> label_numbers_;
};

}  // namespace hombound
