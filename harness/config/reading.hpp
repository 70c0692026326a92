// What the readers of a config's parts share.
#pragma once

#include <stdexcept>

#include "harness/config/yaml.hpp"

namespace hombound {

// Gives the line to the errors of code that knows no YAML.
template <class Read>
auto at_line(const Yaml& node, Read read) {
  try {
    return read();
  } catch (const std::invalid_argument& error) {
    node.fail(error.what());
  }
}

std::span<const Yaml> bounded_list(const Yaml& node);

// Names become file names, column names and labels.
const std::string& read_name(const Yaml& node);
void require_file_name(const std::string& name, const Yaml& blamed);

}  // namespace hombound
