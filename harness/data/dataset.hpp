// A data set in memory: one graph, perhaps with labels, or named tables.
#pragma once

#include "harness/base/text.hpp"
#include "harness/config/dataset_spec.hpp"
#include "hombound/synopsis.hpp"

namespace hombound {

struct Dataset {
  // Checks a catalogue graph's size. The labels within a graph's own file are checked and kept only
  // with `own_labels`. Throws InputError.
  explicit Dataset(const DatasetSpec& spec, bool own_labels = false);

  [[nodiscard]] Relation relation(const std::string& table) const {
    return graph ? graph->relation() : tables.at(table);
  }
  [[nodiscard]] Data for_estimator(bool with_labels = true) const;
  // Changes with any change to the content. It keys stored counts.
  [[nodiscard]] std::string fingerprint() const;
  // The same for any numbering of the vertices, so it matches other copies of the data. Different
  // graphs with alike neighbourhoods share it.
  [[nodiscard]] std::string invariant() const;

  std::optional<Graph> graph;
  std::optional<LabelledGraph> labelled;
  std::map<std::string, Relation> tables;
  // By table and column, the rows that were dropped for a NULL there.
  std::map<std::string, std::array<std::size_t, 2>> null_keys;
  Remarks remarks;

 private:
  void read_tables(const DatasetSpec& spec);
  void read_graph(const FileSpec& file, const std::optional<FileSpec>& labels, bool own_labels);
  void set_labelled(std::span<const Pair> edges, std::span<const Label> label_of_id,
                    std::vector<std::string> names);

  std::string labels_digest_;
};

}  // namespace hombound
