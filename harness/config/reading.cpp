#include "harness/config/reading.hpp"

#include <algorithm>

#include "harness/base/text.hpp"

namespace hombound {

const std::string& read_name(const Yaml& node) {
  const std::string& name = node.text();
  if (name.empty() || name.size() > 128 || trimmed(name) != name ||
      std::ranges::any_of(name, [](unsigned char c) { return c < ' ' || c == 0x7F; })) {
    node.fail("a name has 1 to 128 printable bytes, and no blank at either end");
  }
  return name;
}

std::span<const Yaml> bounded_list(const Yaml& node) {
  constexpr std::size_t kMaxListSize = 10'000;
  if (node.list().size() > kMaxListSize) node.fail("the list is longer than the limit of 10,000");
  return node.list();
}

void require_file_name(const std::string& name, const Yaml& blamed) {
  if (name.empty() || name.find_first_of("/\\") != std::string::npos || name.starts_with('.') ||
      lower_case(name) == "_average") {
    blamed.fail(
        "the name " + in_quotes(name) +
        " becomes a file's name, so it cannot hold a slash, start with a dot or be '_average'");
  }
}

}  // namespace hombound
