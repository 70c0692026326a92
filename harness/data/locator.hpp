// Finds a catalogue graph in the user's folder or in the cache, and downloads it otherwise.
#pragma once

#include <set>

#include "harness/config/dataset_spec.hpp"
#include "harness/data/downloader.hpp"

namespace hombound {

struct FetchOptions {
  std::string data;    // a folder of local copies
  std::string mirror;  // replaces the catalogue's address up to /data/
  bool offline = false;
  long timeout_seconds = 30;
  bool into_data = false;  // download there, not into the cache
};

class Locator {
 public:
  explicit Locator(FetchOptions options);

  // Sets the file of a catalogue graph, and checks that the other kinds' files exist.
  // Throws MissingData, and InputError for a download that is not the graph.
  void locate(DatasetSpec& dataset);

 private:
  [[nodiscard]] fs::path store() const;
  void fetch(DatasetSpec& dataset, const CatalogueEntry& entry);

  FetchOptions options_;
  Downloader downloader_;
  std::set<std::string> downloaded_;
  std::map<std::string, std::string> failures_;  // by address
};

}  // namespace hombound
