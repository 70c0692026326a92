// Small pieces of text handling, and messages for the user.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hombound {

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
// With a blank for each control character.
std::string on_one_line(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
bool is_utf8(std::string_view text);

// A finite decimal number and nothing else.
std::optional<double> parse_number(std::string_view text);

// A user's text for a message: quoted, shortened, and without control characters.
std::string in_quotes(std::string_view text);
// "unknown key 'metods'; did you mean 'methods'?"
std::string unknown_name(std::string_view kind, std::string_view name,
                         const std::vector<std::string>& valid);

// 16 hexadecimal digits that change with the bytes.
std::string digest(std::string_view bytes);

// A line on stderr.
void note(std::string_view message);

// What the user should know about some input.
struct Remarks {
  std::vector<std::string> notes;     // harmless
  std::vector<std::string> warnings;  // a result may be wrong

  // Takes in a reader's notes and warnings, which do not name their file.
  void add(const std::string& file, const std::vector<std::string>& its_notes,
           const std::vector<std::string>& its_warnings);
  void print() const;
};

// Writes to stdout, and throws if that fails.
void print(std::string_view text);

}  // namespace hombound
