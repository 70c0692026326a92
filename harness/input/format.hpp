// A way of writing a graph down. Each has a file in formats/, and reader.cpp lists them.
#pragma once

#include "harness/input/reading.hpp"
#include "harness/input/text/sample.hpp"

namespace hombound {

// With kPerhaps the file is read as an edge list, and the user is warned.
enum class Likeness : std::uint8_t { kNo, kPerhaps, kYes };

struct Format {
  std::string_view name;         // for --input-format; empty if the format is only refused
  std::string_view description;  // completes "this looks like"
  Likeness (*resembles)(const Sample& sample);
  // The stream is still at the start of the sample. Null if the format is only refused.
  void (*read)(const Sample& sample, Reading& reading);
  // Known only by the shape of its rows, which the user overrules by choosing columns.
  bool by_shape = false;
  std::string_view way_out = "convert it to an edge list, two ids a row";
};

extern const Format kEdgeList;
extern const Format kMatrixMarket;
extern const Format kKonect;
extern const Format kBiogrid;
extern const Format kTve;
extern const Format kMetis;
extern const Format kAdjacencyList;
extern const Format kSif;

// Those that are recognised only to be refused by name.
std::span<const Format> foreign_formats();

}  // namespace hombound
