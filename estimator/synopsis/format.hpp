// The bytes of a synopsis of a graph or of binary tables. docs/synopsis.md has the layout.
#pragma once

#include "estimator/section.hpp"
#include "estimator/synopsis/bytes.hpp"

namespace hombound {

inline constexpr std::size_t kMaxSynopsisMethods = 256;

// What is written of one section.
struct Selection {
  std::vector<std::uint32_t> columns;
  std::vector<std::uint32_t> views;  // both ascending
};

std::vector<Selection> select_all(const SynopsisContents& contents);

std::string encode_synopsis(const SynopsisContents& contents, std::span<const Selection> selections,
                            Precision precision);
// Throws SynopsisError.
SynopsisContents decode_synopsis(std::string_view bytes);

// The most that fits. Throws std::length_error.
std::string encode_within(const SynopsisContents& contents, std::size_t max_size);

}  // namespace hombound
