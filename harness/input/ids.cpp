#include "harness/input/ids.hpp"

#include <xxhash.h>

#include <algorithm>
#include <cstdint>

#include "harness/input/source.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {

void PendingIds::add(std::string_view id, Vertex* destination) {
  shards_[XXH3_64bits(id.data(), id.size()) % kIdShards].push_back(
      {static_cast<std::uint32_t>(text_.size()), static_cast<std::uint32_t>(id.size()),
       destination});
  text_ += id;
}

void PendingIds::clear() {
  text_.clear();
  for (auto& shard : shards_) shard.clear();
}

void Dictionary::resolve(std::span<const PendingIds* const> pieces) {
  if (std::ranges::all_of(pieces, &PendingIds::empty)) return;
  parallel_tasks(kIdShards, [&](std::size_t shard, std::size_t /*worker*/) {
    std::string id;
    for (const PendingIds* piece : pieces) {
      for (const auto [start, size, destination] : piece->shards_[shard]) {
        id.assign(piece->text_, start, size);
        *destination = number_in(shard, id);
      }
    }
  });
}

Vertex Dictionary::number_in(std::size_t shard, const std::string& id) {
  const std::size_t next = shards_[shard].size() * kIdShards + shard;
  if (next >= kFirstNamedId) throw SourceError{"more than the limit of 2,000,000,000 ids"};
  return shards_[shard].try_emplace(id, kFirstNamedId + next).first->second;
}

Vertex Dictionary::number_of(std::string_view id) {
  return number_in(XXH3_64bits(id.data(), id.size()) % kIdShards, std::string(id));
}

std::string Dictionary::spelling_of(Vertex number) const {
  for (const auto& [id, given] : shards_[number % kIdShards]) {
    if (given == number) return id;
  }
  return std::to_string(number);
}

void Dictionary::compact(std::span<const std::span<Pair>> tables) const {
  if (!std::ranges::all_of(shards_, [](const auto& shard) { return shard.empty(); })) {
    std::size_t room = 0;
    for (const auto& shard : shards_) room = std::max(room, shard.size() * kIdShards);
    // The named ids move to the front, and the plain ones behind them.
    const auto moved = [&](Vertex id) {
      return id >= kFirstNamedId ? id - kFirstNamedId : id + static_cast<Vertex>(room);
    };
    for (const std::span<Pair> table : tables) {
      parallel_ranges(table.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
        for (Pair& pair : table.subspan(begin, end - begin)) {
          pair = {moved(pair.first), moved(pair.second)};
        }
      });
    }
  }
  compact_ids(tables);
}

}  // namespace hombound
