// The SNAP graphs of configs/snap.yaml.
#pragma once

#include <cstdint>
#include <string>

namespace hombound {

struct CatalogueEntry {
  std::string name;
  std::uint64_t vertices;  // that have an edge
  std::uint64_t edges;
  std::string url;
  std::string member;  // its file's name, if the download is an archive

  [[nodiscard]] std::string download_name() const { return url.substr(url.rfind('/') + 1); }
};

bool in_catalogue(const std::string& name);
// Throws std::invalid_argument, with the nearest name.
CatalogueEntry catalogue_entry(const std::string& name);

}  // namespace hombound
