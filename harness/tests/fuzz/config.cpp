// Any text gives an InputError or a config whose data sets stay inside the run's folder.
#include "harness/config/config.hpp"

#include "harness/base/errors.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace hombound;
  try {
    for (const DatasetSpec& dataset : parse_config({data, size}, "fuzz.yaml").datasets) {
      if (fs::path(dataset.name + ".csv").has_parent_path()) __builtin_trap();
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
