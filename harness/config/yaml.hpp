// A checked YAML tree. It is built from yaml-cpp's events, because that library's own tree lets
// duplicate keys, cycles and second documents through, and reads 010 as 8.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace hombound {

inline constexpr std::size_t kMaxConfigBytes = std::size_t{2} << 20;

// Every accessor throws InputError, with the file and the line, if the value is of another kind.
struct Yaml {
  enum class Kind : std::uint8_t { kEmpty, kScalar, kList, kMap };

  static Yaml parse(std::string_view text, const std::string& file);

  [[noreturn]] void fail(const std::string& cause) const;

  [[nodiscard]] bool is(Kind other) const { return kind == other; }
  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] double number(double lowest, double highest) const;
  [[nodiscard]] std::uint64_t whole(std::uint64_t lowest, std::uint64_t highest) const;
  [[nodiscard]] std::span<const Yaml> list() const;

  struct Entry {
    const Yaml& key;
    const Yaml& value;
  };
  [[nodiscard]] std::vector<Entry> entries() const;
  void allow_keys(const std::vector<std::string>& keys) const;
  [[nodiscard]] const Yaml* find(std::string_view key) const;
  [[nodiscard]] const Yaml& at(std::string_view key) const;

  Kind kind = Kind::kEmpty;
  std::shared_ptr<const std::string> file;
  std::size_t line = 1;
  std::string scalar;
  std::vector<Yaml> children;  // a map's keys and values in turn
};

}  // namespace hombound
