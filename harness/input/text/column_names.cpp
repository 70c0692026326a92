#include "harness/input/text/column_names.hpp"

#include <algorithm>

#include "harness/base/text.hpp"

namespace hombound {
namespace {

enum class Usual : std::uint8_t { kNo, kUnlessReused, kYes };

std::string letters_of(std::string_view name) {
  std::string letters = lower_case(name);
  std::erase_if(letters, [](char c) {
    return std::string_view("_ -.:#%()").find(c) != std::string_view::npos;
  });
  return letters;
}

// "Node_1", "source id" and "FromNodeId" become "node1", "source" and "from".
std::string column_stem(std::string_view name) {
  // Neo4j adds the kind of id, as in ":START_ID(Person)".
  std::string stem = letters_of(name.starts_with(':') ? name.substr(0, name.find('(')) : name);
  for (const std::string_view word : {"id", "name", "node", "vertex", "user", "page"}) {
    if (stem.size() <= word.size() + 1) continue;
    if (stem.ends_with(word)) stem.resize(stem.size() - word.size());
    if (stem.starts_with(word) && stem.size() > word.size() + 1) stem.erase(0, word.size());
  }
  return stem;
}

bool among(const std::string& word, std::string_view list) {
  return !word.empty() && list.find(" " + word + " ") != std::string_view::npos;
}

Usual usual_stems(const std::string& a, const std::string& b) {
  if (among(a, " source src from start origin sender head parent follower citing subject left ") &&
      among(b,
            " target tgt dst dest destination to end sink receiver recipient tail child "
            "followee followed cited object right ")) {
    return Usual::kYes;
  }
  const bool numbered =
      !a.empty() && a.size() == b.size() && a.starts_with(b.substr(0, b.size() - 1)) &&
      among(std::string{a.back(), b.back()}, " 12 01 ab ") &&
      among(
          a.substr(0, a.size() - 1),
          " node vertex id v user person protein gene author actor entity interactor col column ");
  return numbered || among(a + "," + b, " u,v i,j row,col ") ? Usual::kUnlessReused : Usual::kNo;
}

}  // namespace

std::optional<NamedColumns> usual_columns(const Fields& names) {
  constexpr std::size_t kMostNames = 64;
  std::vector<std::string> stems;
  for (std::size_t i = 0; i < std::min(names.size(), kMostNames); ++i) {
    stems.push_back(column_stem(names[i]));
  }
  // R calls its columns V1, V2, V3, whatever they hold.
  const bool counted = stems.size() > 2 && stems[0].ends_with('1') && stems[2].ends_with('3');
  for (std::size_t i = 0; i < stems.size() && !counted; ++i) {
    for (std::size_t j = i + 1; j < stems.size(); ++j) {
      const Usual usual =
          std::max(usual_stems(stems[i], stems[j]), usual_stems(stems[j], stems[i]));
      if (usual != Usual::kNo) return NamedColumns{{i, j}, usual == Usual::kUnlessReused};
    }
  }
  return std::nullopt;
}

std::optional<std::size_t> find_column(const Fields& names, const std::string& wanted) {
  for (const bool exact : {true, false}) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      const std::string name = plain_text(names[i]);
      if (exact ? name == wanted : lower_case(name) == lower_case(wanted)) return i;
    }
  }
  return std::nullopt;
}

bool is_named(std::string_view name, std::string_view list) {
  return among(letters_of(name), list);
}

}  // namespace hombound
