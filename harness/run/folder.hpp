// A run's folder: its lock, its tables, and the state that lets an interrupted run go on.
#pragma once

#include <optional>
#include <vector>

#include "harness/base/files.hpp"
#include "harness/base/machine.hpp"

namespace hombound {

inline constexpr int kFormatVersion = 1;

// Text that is not UTF-8, such as a file's name, is replaced and never an error.
std::string dump(const Json& json, int indent = -1);

class RunFolder {
 public:
  explicit RunFolder(fs::path path) : path_(std::move(path)) {}

  // For one process of a job. Takes the lock, and throws InputError if another run has it or if a
  // file that this run would write is not a run's own.
  void claim(const std::vector<std::string>& datasets);

  // An empty object if there is none, or if it cannot be trusted.
  [[nodiscard]] Json load_state(const std::string& dataset) const;
  void save_state(const std::string& dataset, Json state) const;
  void forget_results(const std::string& dataset) const;
  // Removes the unchanged tables that earlier runs wrote for other data sets than these.
  void remove_stale_tables(const std::vector<std::string>& current) const;

  void write(const std::string& file, std::string_view contents) const;
  [[nodiscard]] const fs::path& path() const { return path_; }

 private:
  [[nodiscard]] fs::path state_path(const std::string& dataset) const {
    return path_ / ".state" / (dataset + ".json");
  }

  fs::path path_;
  std::optional<FileLock> lock_;
};

}  // namespace hombound
