// Finds tokens and statements in SQL text without parsing it, so that a fault stays in its
// statement.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace hombound::sql {

// Past blanks and comments.
std::size_t next_token(std::string_view text, std::size_t from);
// A token is a word, a number's digits, something in quotes or else one byte.
std::size_t token_end(std::string_view text, std::size_t start);
// Without the double quotes, if it has them.
std::string name_in_token(std::string_view token);

struct ScriptPart {
  std::string_view text;
  std::size_t lines_before;
  std::string_view stated_count;  // of a line such as 79851||SELECT ...;
};

// Statements end at semicolons. What follows ;|| on a line is dropped, as STATS-CEB has it.
std::vector<ScriptPart> split_script(std::string_view text);

}  // namespace hombound::sql
