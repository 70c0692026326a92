#include "harness/data/catalogue.hpp"

#include <algorithm>
#include <cstdint>
#include <stdexcept>

#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/config/yaml.hpp"

namespace hombound {
namespace {

const std::vector<CatalogueEntry>& entries() {
  static const std::vector<CatalogueEntry> all = [] {
    std::vector<CatalogueEntry> list;
    const Yaml root = Yaml::parse(kCatalogue, "snap.yaml");
    for (const Yaml& source : root.at("sources").list()) {
      for (const Yaml& graph : source.at("graphs").list()) {
        const std::string& name = graph.at("name").text();
        const Yaml* archive = graph.find("archive");
        list.push_back(
            {name, graph.at("vertices").whole(1, UINT32_MAX),
             graph.at("edges").whole(1, UINT32_MAX),
             root.at("base_url").text() + (archive != nullptr ? *archive : graph.at("file")).text(),
             archive != nullptr ? name + ".csv" : ""});
      }
    }
    return list;
  }();
  return all;
}

}  // namespace

bool in_catalogue(const std::string& name) {
  return std::ranges::count(entries(), name, &CatalogueEntry::name) > 0;
}

CatalogueEntry catalogue_entry(const std::string& name) {
  std::vector<std::string> names;
  for (const CatalogueEntry& entry : entries()) {
    if (entry.name == name) return entry;
    names.push_back(entry.name);
  }
  throw std::invalid_argument(unknown_name("catalogue graph", name, names) +
                              " For a file of your own, write 'file: PATH'.");
}

}  // namespace hombound
