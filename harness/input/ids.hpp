// Gives numbers to ids. A plain number below kFirstNamedId stands for itself; every other id goes
// through a dictionary, which threads fill shard by shard so that the numbers always come out
// alike.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "hombound/relation.hpp"

namespace hombound {

inline constexpr Vertex kFirstNamedId = Vertex{1} << 31;
inline constexpr std::size_t kIdShards = 64;

// The ids of one piece of a file that wait for their numbers.
class PendingIds {
 public:
  void add(std::string_view id, Vertex* destination);
  void clear();
  [[nodiscard]] bool empty() const { return text_.empty(); }

 private:
  friend class Dictionary;
  struct Entry {
    std::uint32_t start;
    std::uint32_t size;
    Vertex* destination;
  };
  std::string text_;
  std::array<std::vector<Entry>, kIdShards> shards_;
};

// One dictionary serves all the tables whose values must match.
class Dictionary {
 public:
  // In the order of the file.
  void resolve(std::span<const PendingIds* const> pieces);
  // For one thread at a time.
  Vertex number_of(std::string_view id);
  // For a message; it searches all the ids. Only for numbers from before compact().
  [[nodiscard]] std::string spelling_of(Vertex number) const;
  // Closes the gap between the plain numbers and the named ids, and any other large gaps.
  void compact(std::span<const std::span<Pair>> tables) const;

 private:
  Vertex number_in(std::size_t shard, const std::string& id);

  std::array<std::unordered_map<std::string, Vertex>, kIdShards> shards_;
};

}  // namespace hombound
