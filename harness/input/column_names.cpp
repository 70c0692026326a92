#include "harness/input/column_names.hpp"

#include <string>

#include "harness/base/text.hpp"

namespace hombound {
namespace {

// "Node_1", "source id" and "FromNodeId" become "node1", "source" and "from".
std::string column_stem(std::string_view name) {
  std::string stem = lower_case(name);
  std::erase_if(stem,
                [](char c) { return c == '_' || c == ' ' || c == '-' || c == '.' || c == ':'; });
  for (const std::string_view word : {"id", "name", "node", "vertex", "user", "page"}) {
    if (stem.size() <= word.size() + 1) continue;
    if (stem.ends_with(word)) stem.resize(stem.size() - word.size());
    if (stem.starts_with(word) && stem.size() > word.size() + 1) stem.erase(0, word.size());
  }
  return stem;
}

}  // namespace

Usual usual_names(std::string_view first, std::string_view second) {
  const std::string a = column_stem(first);
  const std::string b = column_stem(second);
  const auto among = [](const std::string& name, std::string_view list) {
    return !name.empty() && list.find(" " + name + " ") != std::string_view::npos;
  };
  if (among(a, " source src from start origin sender head parent follower citing subject left ") &&
      among(b,
            " target tgt dst dest destination to end sink receiver recipient tail child "
            "followee followed cited object right ")) {
    return Usual::kYes;
  }
  const bool numbered = !a.empty() && a.size() == b.size() &&
                        a.starts_with(b.substr(0, b.size() - 1)) &&
                        among(std::string{a.back(), b.back()}, " 12 01 ab ") &&
                        among(a.substr(0, a.size() - 1),
                              " node vertex id v user person protein gene author col column ");
  return numbered || among(a + "," + b, " u,v i,j row,col ") ? Usual::kUnlessReused : Usual::kNo;
}

}  // namespace hombound
