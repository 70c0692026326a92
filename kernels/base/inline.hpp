// Hints to the compiler and the processor, for hot loops.
#pragma once

#include <cstddef>
#include <span>

// A function that is forced inline takes on the vector target of its caller.
#define HOMBOUND_INLINE [[gnu::always_inline]] inline

namespace hombound {

// Keeps the loop around it scalar. GCC would vectorise a loop of table look-ups by moving each
// value in and out of a vector, which is slower.
template <class Integer>
HOMBOUND_INLINE Integer scalar(Integer value) {
  asm("" : "+r"(value));
  return value;
}

// A real load: processors drop prefetch instructions when many are waiting.
HOMBOUND_INLINE void touch(const void* address) {
  static_cast<void>(*static_cast<const volatile char*>(address));
}

// Calls then(item, update(item)) for each item, with four loads and four updates at a time. Many
// virtual machines hold back a load until the addresses of all earlier stores are known, so a loop
// that stores where it has just looked would otherwise wait for the cache at every item.
template <class Item, class Update, class Then>
HOMBOUND_INLINE void in_fours(std::span<const Item> items, Update update, Then then) {
  const Item* next = items.data();
  const Item* const end = next + items.size();
  for (; end - next >= 4; next += 4) {
    const Item a = scalar(next[0]);
    const Item b = scalar(next[1]);
    const Item c = scalar(next[2]);
    const Item d = scalar(next[3]);
    const auto of_a = update(a);
    const auto of_b = update(b);
    const auto of_c = update(c);
    const auto of_d = update(d);
    then(a, of_a);
    then(b, of_b);
    then(c, of_c);
    then(d, of_d);
  }
  for (; next != end; ++next) {
    const Item item = *next;
    then(item, update(item));
  }
}

template <class Item, class Update>
HOMBOUND_INLINE void in_fours(std::span<const Item> items, Update update) {
  in_fours(items, update, [](Item /*item*/, auto /*result*/) {});
}

}  // namespace hombound
