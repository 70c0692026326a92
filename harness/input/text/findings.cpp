#include "harness/input/text/findings.hpp"

#include "harness/base/text.hpp"

namespace hombound {
namespace {

constexpr std::array<std::string_view, static_cast<std::size_t>(Oddity::kCount)> kOddityTexts = {
    "the id {} was read as a whole number",
    "the id {} has leading zeros, which were kept: 07 and 7 are different ids",
    "{} is not UTF-8; it was read as Windows-1252",
    "skipped the repeated header {}",
    "skipped {}, a row that is commented out",
    "dropped the row {}, since a NULL joins nothing",
    "read {} as a row of NULLs",
    "{} is no whole number, unlike most ids; it was read as a name",
    "{} was read as an id, but looks like a missing value",
    "the id {} has a fraction, as a weight or a time would; --columns chooses other columns",
    "the id {} looks rounded, so different ids may have merged",
    "the id {} looks like a name that a spreadsheet turned into a date",
    "the id {} opens a bracket or a quote and does not close it; put an id that holds a separator "
    "in double quotes",
    "skipped {} as a comment, but it looks like a row; put a value that starts with # or % in "
    "quotes",
    "{} has more or fewer fields than most rows; put an id that holds a separator in quotes, or "
    "pass --input-format adjacency for lists of neighbours, or --columns 1,2 to ignore the rest",
    "{} has fewer fields than the table; the rest were read as NULL",
    "text follows a closing quote in {}, so its fields may be split wrongly",
    "a quote in {} was closed on a later line, where a field starts; rows may have merged",
    "dropped a row whose interactor is {}",
};

std::string on_line(std::size_t line, const std::string& message) {
  return "line " + std::to_string(line) + ": " + message;
}

}  // namespace

void Findings::saw(Oddity oddity, std::size_t line, std::string_view example) {
  Sighting& sighting = sightings_[static_cast<std::size_t>(oddity)];
  if (sighting.count++ == 0) sighting = {1, line, in_quotes(trimmed(example))};
}

void Findings::note(std::size_t line, const std::string& message) {
  notes_.push_back(on_line(line, message));
}

void Findings::warn(std::size_t line, const std::string& message) {
  warnings_.push_back(on_line(line, message));
}

void Findings::add(const Findings& piece, std::size_t lines_before) {
  notes_.insert(notes_.end(), piece.notes_.begin(), piece.notes_.end());
  warnings_.insert(warnings_.end(), piece.warnings_.begin(), piece.warnings_.end());
  for (std::size_t kind = 0; kind < sightings_.size(); ++kind) {
    const auto& [count, line, example] = piece.sightings_[kind];
    if (count == 0) continue;
    if (sightings_[kind].count == 0) sightings_[kind] = {0, lines_before + line, example};
    sightings_[kind].count += count;
  }
}

void Findings::write(std::vector<std::string>& notes, std::vector<std::string>& warnings) const {
  notes = notes_;
  warnings = warnings_;
  for (std::size_t kind = 0; kind < sightings_.size(); ++kind) {
    const auto& [count, line, example] = sightings_[kind];
    if (count == 0) continue;
    std::string text(kOddityTexts[kind]);
    text.replace(text.find("{}"), 2, example);
    if (count > 1) text += " (" + std::to_string(count) + " such cases)";
    const bool harmless = kind < static_cast<std::size_t>(Oddity::kTextAmongNumbers);
    (harmless ? notes : warnings).push_back(on_line(line, text));
  }
}

}  // namespace hombound
