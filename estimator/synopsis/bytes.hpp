// Numbers and text as bytes that are the same on any machine, and the envelope of a synopsis.
#pragma once

#include "hombound/synopsis.hpp"

namespace hombound {

// The binary digits of a logarithm that are kept after its point, up to 40, or else all of them.
using Precision = unsigned;
inline constexpr Precision kExact = 64;
inline constexpr Precision kFinestPrecision = 40;

class ByteWriter {
 public:
  void whole(std::uint64_t value);  // seven bits a byte
  void integer(std::int64_t value);
  void real(double value);  // exactly; small multiples of 1/8 take a byte or two
  void text(std::string_view value);
  // Rounded upward. The value is not negative, or is minus infinity.
  void logarithm(double value, Precision precision);

  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  void clear() { bytes_.clear(); }
  void append(std::string_view raw) { bytes_ += raw; }

 private:
  std::string bytes_;
};

// Each call throws SynopsisError if the bytes end or hold no such value.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::uint64_t whole(std::uint64_t most = UINT64_MAX);
  std::int64_t integer();
  double real();  // never NaN
  std::string_view text();
  double logarithm(Precision precision);
  Precision precision();
  // A number of items of at least a byte each, so that it is safe to allocate for them.
  std::size_t count();

  void require(bool condition) const;
  void require_end() const { require(rest_.empty()); }

 private:
  std::string_view rest_;
};

inline constexpr std::size_t kEnvelopeSize = 22;
inline constexpr std::size_t kKindOffset = 13;

// Adds the signature, the format's version and a checksum.
std::string seal(DataKind kind, std::string_view payload);
// The payload; synopsis_kind() tells whose. Throws SynopsisError.
std::string_view unseal(std::string_view bytes);

}  // namespace hombound
