#include "kernels/table/match.hpp"

#include <algorithm>

#include "kernels/base/parallel.hpp"

namespace hombound::sql {
namespace {

// Appends, for each value of `from`, the code that it has in `to`.
template <class T>
void merge_values(std::span<const T> from, std::span<const T> to, std::size_t first_code,
                  std::vector<Code>& codes) {
  std::size_t place = 0;
  for (const T& value : from) {
    while (place < to.size() && to[place] < value) ++place;
    const bool found = place < to.size() && to[place] == value;
    codes.push_back(found ? static_cast<Code>(first_code + place) : kNullCode);
  }
}

Match match_columns(const Column& from, const Column& to) {
  std::vector<Code> translation = {kNullCode};
  merge_values(from.numbers(), to.numbers(), 1, translation);
  merge_values(from.texts(), to.texts(), 1 + to.numbers().size(), translation);
  Match match{{from.codes().begin(), from.codes().end()},
              {to.codes().begin(), to.codes().end()},
              to.distinct() + 1};
  for (Code& code : match.from) code = translation[code];
  return match;
}

// Rows then match only if they do in both.
void refine(Match& match, const Match& other) {
  const auto pair_of = [](Code first, Code second) {
    return first == kNullCode || second == kNullCode ? 0 : std::uint64_t{first} << 32 | second;
  };
  std::vector<std::uint64_t> pairs = {0};
  for (std::size_t row = 0; row < match.to.size(); ++row) {
    pairs.push_back(pair_of(match.to[row], other.to[row]));
  }
  parallel_sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  const auto renumber = [&](std::vector<Code>& ids, const std::vector<Code>& other_ids) {
    parallel_ranges(ids.size(), kLightGrain, [&](std::size_t begin, std::size_t end) {
      for (std::size_t row = begin; row < end; ++row) {
        const std::uint64_t pair = pair_of(ids[row], other_ids[row]);
        const auto place = std::ranges::lower_bound(pairs, pair);
        const bool found = place != pairs.end() && *place == pair;
        ids[row] = found ? static_cast<Code>(place - pairs.begin()) : kNullCode;
      }
    });
  };
  renumber(match.from, other.from);
  renumber(match.to, other.to);
  match.ids = pairs.size();
}

}  // namespace

const Match& Matches::between(const Key& from, const Key& to) {
  const std::pair keys(from, to);
  std::unique_lock lock(mutex_);
  if (const auto known = matches_.find(keys); known != matches_.end()) return known->second;
  // A thread that waits in a parallel loop may take up another task that comes here.
  lock.unlock();
  const auto match_at = [&](std::size_t i) {
    return match_columns(database_[from.table].columns[from.columns[i]],
                         database_[to.table].columns[to.columns[i]]);
  };
  Match match = match_at(0);
  for (std::size_t i = 1; i < from.columns.size(); ++i) refine(match, match_at(i));
  lock.lock();
  return matches_.try_emplace(keys, std::move(match)).first->second;
}

}  // namespace hombound::sql
