// Remembered counts, in an open hash table that is emptied in constant time.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace hombound {

template <class Number>
class Memo {
 public:
  // Every key is below `keys`. The table forgets everything when `most` counts are in it.
  Memo(std::uint64_t keys, std::size_t most) : keys_(keys), most_(most) {}

  void clear() {
    ++generation_;
    size_ = 0;
  }

  // compute() must not use this table.
  template <class Compute>
  const Number& get(std::uint64_t key, Compute compute) {
    if (size_ >= room_) [[unlikely]]
      make_room();
    Entry& entry = find(key);
    if (entry.generation != generation_) {
      entry = {compute(), key, generation_};
      ++size_;
    }
    return entry.count;
  }

 private:
  static constexpr std::size_t kFirstSlots = 64;
  static constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;

  struct Entry {
    Number count = 0;
    std::uint64_t key = 0;
    std::uint64_t generation = 0;
  };

  Entry& find(std::uint64_t key) {
    if (direct_) return entries_[key];
    std::size_t slot = key * kGoldenRatio >> shift_;
    while (entries_[slot].generation == generation_ && entries_[slot].key != key) {
      slot = (slot + 1) & (entries_.size() - 1);
    }
    return entries_[slot];
  }

  [[gnu::noinline]] void make_room() {
    if (size_ >= most_) return clear();
    const std::size_t slots = std::max(kFirstSlots, entries_.size() * (size_ < 65536 ? 4 : 2));
    direct_ = keys_ <= 2 * slots;
    room_ = direct_ ? keys_ + 1 : slots / 2;
    shift_ = std::countl_zero(std::uint64_t{slots}) + 1;
    std::vector<Entry> old(direct_ ? keys_ : slots);
    old.swap(entries_);
    for (Entry& entry : old) {
      if (entry.generation == generation_) find(entry.key) = std::move(entry);
    }
  }

  std::uint64_t keys_;
  std::size_t most_;
  std::vector<Entry> entries_;
  std::uint64_t generation_ = 1;
  std::size_t size_ = 0;
  std::size_t room_ = 0;
  int shift_ = 0;
  bool direct_ = false;  // a slot for each key
};

}  // namespace hombound
