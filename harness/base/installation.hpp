// The program's own files, found from where the executable is: in a build or an installation.
#pragma once

#include <string_view>

#include "harness/base/files.hpp"

namespace hombound {

extern const std::string_view kVersion;
extern const std::string_view kCommit;
// The text of configs/snap.yaml.
extern const std::string_view kCatalogue;

// Holds configs/ and plots/.
fs::path resource_folder();

// libarchive, libcurl and MPI each sit in a module that is loaded on first use: linked in, they
// would take longer to start than a small graph takes to count.
bool has_module(std::string_view name);
void* module_symbol(std::string_view name, const char* symbol);

#define HOMBOUND_FROM_MODULE(name, function) \
  reinterpret_cast<decltype(&(function))>(::hombound::module_symbol(name, #function))

}  // namespace hombound
