// Hints to the compiler and the processor, for hot loops.
#pragma once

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

}  // namespace hombound
