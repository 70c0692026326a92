// A data set in memory: one graph, or named tables.
#pragma once

#include "harness/base/text.hpp"
#include "harness/config/config.hpp"

namespace hombound {

struct Dataset {
  // Checks a catalogue graph's size. Throws InputError.
  explicit Dataset(const DatasetSpec& spec);

  [[nodiscard]] Relation relation(const std::string& table) const {
    return graph ? graph->relation() : tables.at(table);
  }
  // Changes with any change to the content. It keys stored counts.
  [[nodiscard]] std::string fingerprint() const;
  // The same for any relabelling, so it matches other copies of the data. Different graphs with
  // alike neighbourhoods share it.
  [[nodiscard]] std::string invariant() const;

  std::optional<Graph> graph;
  std::map<std::string, Relation> tables;
  Remarks remarks;
};

}  // namespace hombound
