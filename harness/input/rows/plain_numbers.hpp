// The fast paths for rows of two plain numbers: those below kFirstNamedId, with no leading zeros.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "harness/input/ids.hpp"

namespace hombound {

static_assert(std::endian::native == std::endian::little);

inline std::uint64_t eight_bytes(const char* text) {
  std::uint64_t word = 0;
  std::memcpy(&word, text, sizeof word);
  return word;
}

// Reads eight digits at a time.
[[gnu::always_inline]] inline bool take_plain_number(const char*& text, Vertex& value) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::uint64_t word = eight_bytes(text) ^ '0' * kOnes;
  const std::uint64_t others = (word | (word + 0x76 * kOnes)) & (0x80 * kOnes);
  const auto digits = static_cast<unsigned>(std::countr_zero(others)) / 8;
  if (digits == 0 || (*text == '0' && digits > 1)) return false;
  word <<= 64 - 8 * digits;
  word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
  word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
  word = (word * 10000 + (word >> 32)) & 0xFFFFFFFF;
  text += digits;
  if (digits == 8) {
    while (*text >= '0' && *text <= '9' && word < kFirstNamedId) {
      word = word * 10 + static_cast<unsigned>(*text++ - '0');
    }
  }
  value = static_cast<Vertex>(word);
  return word < kFirstNamedId;
}

// Takes rows of just two numbers of up to eight digits, with one byte between them, and stops a
// little before `stop` or at any other row. Number by number, each address waits for the length of
// the number before it. Here one mask of the non-digits in 64 bytes places three rows at once.
template <bool kCrLf>
void take_short_rows([[maybe_unused]] const char*& text, [[maybe_unused]] const char* stop,
                     [[maybe_unused]] char separator, [[maybe_unused]] Pair*& pairs) {
#ifdef __SSE2__
  constexpr std::ptrdiff_t kWindow = 64;
  constexpr int kRowsPerWindow = 3;  // of at most 19 bytes
  const char* next = text;
  Pair* out = pairs;
  const auto take_window = [&] {
    const char* const window = next;
    std::uint64_t others = 0;
#pragma GCC unroll 4
    for (int at = 0; at < kWindow; at += 16) {
      const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(window + at));
      // The digits become the ten lowest signed bytes.
      const __m128i moved = _mm_add_epi8(bytes, _mm_set1_epi8(128 - '0'));
      const int mask = _mm_movemask_epi8(_mm_cmpgt_epi8(moved, _mm_set1_epi8(-128 + 9)));
      others |= static_cast<std::uint64_t>(mask) << at;
    }
#pragma GCC unroll 3
    for (int row = 0; row < kRowsPerWindow; ++row) {
      const std::uint64_t later = others & (others - 1);
      if (later == 0) return false;
      const char* gap = window + std::countr_zero(others);
      const char* end = window + std::countr_zero(later);
      // How many digits each lacks of eight.
      const auto first_short = static_cast<std::size_t>(next + 8 - gap);
      const auto second_short = static_cast<std::size_t>(gap + 9 - end);
      if ((first_short | second_short) > 7 || *gap != separator || end[kCrLf] != '\n' ||
          (kCrLf && *end != '\r') || (*next == '0' && first_short < 7) ||
          (gap[1] == '0' && second_short < 7)) {
        return false;
      }
      const std::uint64_t first = eight_bytes(next) << 8 * first_short;
      const std::uint64_t second = eight_bytes(gap + 1) << 8 * second_short;
      __m128i digits =
          _mm_set_epi64x(static_cast<long long>(second), static_cast<long long>(first));
      digits = _mm_and_si128(digits, _mm_set1_epi8(15));
      const __m128i twos = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 << 8 | 1)), 8);
      const __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(1 << 16 | 100));
      const __m128i eights =
          _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(1 << 16 | 10000));
      std::memcpy(out++, &eights, sizeof(Pair));
      next = end + 1 + kCrLf;
      others = later & (later - 1);
      if (kCrLf) others &= others - 1;
    }
    return true;
  };
  while (stop - next >= kWindow && take_window()) continue;
  text = next;
  pairs = out;
#endif
}

}  // namespace hombound
