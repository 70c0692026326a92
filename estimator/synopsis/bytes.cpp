#include "estimator/synopsis/bytes.hpp"

#include <bit>
#include <boost/crc.hpp>

namespace hombound {
namespace {

// The line ends and the high byte show a transfer as text for what it is.
constexpr std::string_view kSignature = "\x89hombound\r\n\x1a";
constexpr unsigned char kFormatVersion = 1;
constexpr std::size_t kHeaderSize = kSignature.size() + 2;
constexpr std::size_t kWordSize = 8;
static_assert(kHeaderSize + kWordSize == kEnvelopeSize && kHeaderSize == kKindOffset + 1);

// The codes of a logarithm below those of the finite values.
constexpr std::uint64_t kEmptySum = 0;
constexpr std::uint64_t kLeftOut = 1;
constexpr std::uint64_t kFirstFinite = 2;
// Up to here, whole numbers are exact as doubles.
constexpr std::uint64_t kLargestScaled = std::uint64_t{1} << 53;

constexpr double kRealDenominator = 8;
constexpr double kLargestShortReal = 1 << 20;

void append_word(std::string& bytes, std::uint64_t word) {
  for (std::size_t i = 0; i < kWordSize; ++i) bytes += static_cast<char>(word >> (8 * i));
}

std::uint64_t word_at(std::string_view bytes) {
  std::uint64_t word = 0;
  for (std::size_t i = 0; i < kWordSize; ++i) {
    word |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  }
  return word;
}

// CRC-64/XZ.
std::uint64_t checksum(std::string_view bytes) {
  boost::crc_optimal<64, 0x42F0E1EBA9EA3693, UINT64_MAX, UINT64_MAX, true, true> crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

}  // namespace

void ByteWriter::whole(std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes_ += static_cast<char>(value | 0x80);
  bytes_ += static_cast<char>(value);
}

void ByteWriter::integer(std::int64_t value) {
  whole(static_cast<std::uint64_t>(value) << 1 ^ static_cast<std::uint64_t>(value >> 63));
}

void ByteWriter::real(double value) {
  const double scaled = value * kRealDenominator;
  if (!std::signbit(value) && value < kLargestShortReal && scaled == std::floor(scaled)) {
    return whole(static_cast<std::uint64_t>(scaled) + 1);
  }
  whole(0);
  append_word(bytes_, std::bit_cast<std::uint64_t>(value));
}

void ByteWriter::text(std::string_view value) {
  whole(value.size());
  bytes_ += value;
}

void ByteWriter::logarithm(double value, Precision precision) {
  if (precision == kExact) return real(value);
  if (value == -HUGE_VAL) return whole(kEmptySum);
  const double scaled = std::ceil(std::ldexp(std::max(value, 0.0), static_cast<int>(precision)));
  whole(scaled <= kLargestScaled ? static_cast<std::uint64_t>(scaled) + kFirstFinite : kLeftOut);
}

void ByteReader::require(bool condition) const {
  if (!condition) throw SynopsisError("the synopsis is damaged: its content makes no sense");
}

std::uint64_t ByteReader::whole(std::uint64_t most) {
  std::uint64_t value = 0;
  for (unsigned shift = 0;; shift += 7) {
    require(!rest_.empty());
    const auto byte = static_cast<unsigned char>(rest_.front());
    rest_.remove_prefix(1);
    require(shift < 63 || byte <= 1);
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (byte < 0x80) break;
  }
  require(value <= most);
  return value;
}

std::int64_t ByteReader::integer() {
  const std::uint64_t value = whole();
  return static_cast<std::int64_t>(value >> 1 ^ (0 - (value & 1)));
}

double ByteReader::real() {
  const std::uint64_t code = whole(kLargestScaled);
  if (code != 0) return static_cast<double>(code - 1) / kRealDenominator;
  require(rest_.size() >= kWordSize);
  const auto value = std::bit_cast<double>(word_at(rest_));
  rest_.remove_prefix(kWordSize);
  require(!std::isnan(value));
  return value;
}

std::string_view ByteReader::text() {
  const std::size_t size = count();
  const std::string_view value = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return value;
}

double ByteReader::logarithm(Precision precision) {
  if (precision == kExact) {
    const double value = real();
    require(value >= 0 || value == -HUGE_VAL);
    return value;
  }
  const std::uint64_t code = whole(kLargestScaled + kFirstFinite);
  if (code < kFirstFinite) return code == kEmptySum ? -HUGE_VAL : HUGE_VAL;
  return static_cast<double>(code - kFirstFinite) /
         static_cast<double>(std::uint64_t{1} << precision);
}

Precision ByteReader::precision() {
  const auto value = static_cast<Precision>(whole(kExact));
  require(value == kExact || value <= kFinestPrecision);
  return value;
}

std::size_t ByteReader::count() {
  const std::uint64_t value = whole();
  require(value <= rest_.size());
  return value;
}

std::string seal(DataKind kind, std::string_view payload) {
  std::string bytes(kSignature);
  bytes += static_cast<char>(kFormatVersion);
  bytes += static_cast<char>(kind);
  bytes += payload;
  append_word(bytes, checksum(bytes));
  return bytes;
}

std::string_view unseal(std::string_view bytes) {
  if (bytes.empty()) throw SynopsisError("this is not a synopsis: it is empty");
  const std::string_view name = kSignature.substr(0, kSignature.find('\r'));
  if (!bytes.starts_with(name) && !name.starts_with(bytes)) {
    throw SynopsisError("this is not a synopsis: it lacks the signature");
  }
  if (bytes.size() < kEnvelopeSize) throw SynopsisError("the synopsis is damaged: it is cut short");
  if (!bytes.starts_with(kSignature)) {
    throw SynopsisError("the synopsis is damaged, perhaps by being copied as text");
  }
  const std::string_view checked = bytes.substr(0, bytes.size() - kWordSize);
  const bool intact = checksum(checked) == word_at(bytes.substr(checked.size()));
  const auto version = static_cast<unsigned char>(bytes[kSignature.size()]);
  if (version > kFormatVersion) {
    throw SynopsisError("the synopsis has format version " + std::to_string(version) +
                        (intact ? "" : " or is damaged") + ", and this release reads up to " +
                        std::to_string(kFormatVersion) + ": a newer one needs a newer hombound");
  }
  if (!intact) {
    throw SynopsisError("the synopsis is damaged or cut short: its checksum does not match");
  }
  const auto kind = static_cast<unsigned char>(bytes[kKindOffset]);
  ByteReader(bytes).require(version > 0 && kind <= static_cast<unsigned>(DataKind::kDatabase));
  return checked.substr(kHeaderSize);
}

DataKind synopsis_kind(std::string_view bytes) {
  unseal(bytes);
  return static_cast<DataKind>(bytes[kKindOffset]);
}

}  // namespace hombound
