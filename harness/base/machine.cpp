#include "harness/base/machine.hpp"

#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "harness/base/files.hpp"
#include "harness/base/text.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {
namespace {

std::string contents(const char* path) { return read_file(path, 8192).value_or(""); }

std::string processor_name(const std::string& fallback) {
  for (const std::string& line : split(contents("/proc/cpuinfo"), '\n')) {
    if (line.starts_with("model name")) return split(line, ':').back();
  }
  return fallback;
}

}  // namespace

std::size_t default_threads() {
  // oneTBB ignores quotas. They are in one file in cgroup v2, and in two in v1.
  std::vector<std::string> quota = split(contents("/sys/fs/cgroup/cpu.max"), ' ');
  if (quota.size() != 2) {
    quota = {contents("/sys/fs/cgroup/cpu/cpu.cfs_quota_us"),
             contents("/sys/fs/cgroup/cpu/cpu.cfs_period_us")};
  }
  const double allowed = parse_number(trimmed(quota[0])).value_or(0);
  const double period = parse_number(trimmed(quota[1])).value_or(0);
  if (allowed <= 0 || period <= 0) return hardware_threads();
  return std::min(hardware_threads(), static_cast<std::size_t>(std::ceil(allowed / period)));
}

Json describe_machine(VectorTarget target) {
  utsname system{};
  uname(&system);
#ifdef __clang__
  const std::string compiler = __VERSION__;
#else
  const std::string compiler = "GCC " __VERSION__;
#endif
  return {{"cpu", processor_name(system.machine)},
          {"vector_target", vector_target_name(target)},
          {"threads", worker_count()},
          {"compiler", compiler},
          {"system", std::string(system.sysname) + " " + system.release + " " + system.machine},
          {"memory_bytes", sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE)},
          {"host", std::string(system.nodename)}};
}

std::size_t peak_memory_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) * 1024;
}

}  // namespace hombound
