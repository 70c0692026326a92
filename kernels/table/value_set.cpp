// A set of values is the list of places where membership changes.
#include <algorithm>
#include <array>

#include "hombound/table_query.hpp"

namespace hombound::sql {

ValueSet ValueSet::null() { return not_null().complement(); }

ValueSet ValueSet::not_null() {
  ValueSet set;
  set.has_lowest_ = true;
  return set;
}

ValueSet ValueSet::equal_to(const Value& value) {
  ValueSet set;
  set.cuts_ = {{value, false}, {value, true}};
  return set;
}

ValueSet ValueSet::below(const Value& value, bool or_equal) {
  ValueSet set = not_null();
  set.cuts_ = {{value, or_equal}};
  return set;
}

ValueSet ValueSet::above(const Value& value, bool or_equal) {
  ValueSet set;
  set.cuts_ = {{value, !or_equal}};
  return set;
}

ValueSet ValueSet::in_at_least(std::size_t needed, std::span<const ValueSet> sets) {
  std::vector<std::pair<const Cut*, bool>> changes;  // and whether a set starts there
  std::size_t nulls = 0;
  std::size_t inside = 0;
  for (const ValueSet& set : sets) {
    nulls += static_cast<std::size_t>(set.has_null_);
    inside += static_cast<std::size_t>(set.has_lowest_);
    bool member = set.has_lowest_;
    for (const Cut& cut : set.cuts_) changes.emplace_back(&cut, member = !member);
  }
  std::ranges::sort(changes, [](const auto& a, const auto& b) { return *a.first < *b.first; });
  ValueSet result;
  result.has_null_ = nulls >= needed;
  bool member = result.has_lowest_ = inside >= needed;
  for (std::size_t i = 0; i < changes.size(); ++i) {
    inside = changes[i].second ? inside + 1 : inside - 1;
    if (i + 1 < changes.size() && *changes[i + 1].first == *changes[i].first) continue;
    if (member == (inside >= needed)) continue;
    member = !member;
    result.cuts_.push_back(*changes[i].first);
  }
  return result;
}

ValueSet ValueSet::any_of(std::span<const ValueSet> sets) { return in_at_least(1, sets); }

ValueSet ValueSet::all_of(std::span<const ValueSet> sets) { return in_at_least(sets.size(), sets); }

ValueSet ValueSet::complement() const {
  ValueSet set = *this;
  set.has_null_ = !has_null_;
  set.has_lowest_ = !has_lowest_;
  return set;
}

ValueSet ValueSet::operator&(const ValueSet& other) const {
  return all_of(std::array{*this, other});
}

ValueSet ValueSet::operator|(const ValueSet& other) const {
  return any_of(std::array{*this, other});
}

}  // namespace hombound::sql
