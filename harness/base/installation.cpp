#include "harness/base/installation.hpp"

#include <dlfcn.h>

#include <stdexcept>

namespace hombound {
namespace {

fs::path own_folder(const char* in_build, const char* in_installation) {
  const fs::path here = fs::read_symlink("/proc/self/exe").parent_path();
  return fs::exists(here / in_build) ? here / in_build
                                     : (here / in_installation).lexically_normal();
}

fs::path module_path(std::string_view name) {
  return own_folder("modules", HOMBOUND_MODULES_FROM_BIN) / (std::string(name) + ".so");
}

}  // namespace

fs::path resource_folder() { return own_folder("resources", HOMBOUND_RESOURCES_FROM_BIN); }

bool has_module(std::string_view name) { return fs::exists(module_path(name)); }

void* module_symbol(std::string_view name, const char* symbol) {
  // Open MPI's own plug-ins need its symbols to be global.
  void* module = dlopen(module_path(name).c_str(), RTLD_NOW | RTLD_GLOBAL);
  void* address = module != nullptr ? dlsym(module, symbol) : nullptr;
  if (address == nullptr) {
    throw std::runtime_error("cannot load the " + std::string(name) + " module: " + dlerror());
  }
  return address;
}

}  // namespace hombound
