// Finds a catalogue graph in the user's folder or in the cache, and downloads it otherwise.
#pragma once

#include <set>

#include "harness/config/config.hpp"

namespace hombound {

struct FetchOptions {
  std::string data;    // a folder of local copies
  std::string mirror;  // replaces the catalogue's address up to /data/
  bool offline = false;
  long timeout_seconds = 30;
  bool into_data = false;  // download there, not into the cache
};

// The data set cannot be had, as opposed to being wrong.
class MissingData : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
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
  void download(const std::string& url, const fs::path& path);

  FetchOptions options_;
  std::set<std::string> downloaded_;
  std::map<std::string, std::string> failures_;  // by address
  bool no_network_ = false;
};

}  // namespace hombound
