#include "harness/config/yaml.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <set>
#include <sstream>

#include "harness/base/errors.hpp"
#include "harness/base/text.hpp"
#include "harness/input/source.hpp"

namespace hombound {
namespace {

constexpr std::size_t kMaxDepth = 32;
constexpr std::size_t kMaxExpandedBytes = std::size_t{96} << 20;

// Whether a line within quotes looks like the config's next key, and is not indented as a
// continuation must be.
bool starts_key(std::string_view line) {
  const std::size_t end = line.find_first_not_of("abcdefghijklmnopqrstuvwxyz_");
  return end > 0 && end != std::string_view::npos && line[end] == ':';
}

// yaml-cpp lets a quote run on to the end of the file, or to the next quote many keys later.
// `text` starts with a scalar, or with its anchor or tag.
bool has_open_quote(std::string_view text) {
  while (text.starts_with('&') || text.starts_with('!')) {
    text = trimmed(text.substr(std::min(text.find_first_of(" \t\r\n"), text.size())));
  }
  if (!text.starts_with('"') && !text.starts_with('\'')) return false;
  for (std::size_t at = 1; at < text.size(); ++at) {
    const bool escape = text[0] == '"' ? text[at] == '\\' : text.substr(at).starts_with("''");
    if (escape) {
      ++at;
    } else if (text[at] == text[0]) {
      return false;
    } else if (text[at] == '\n' && starts_key(text.substr(at + 1))) {
      return true;
    }
  }
  return true;
}

// Without a byte-order mark, so that yaml-cpp's positions are those of our bytes.
std::string config_in_utf8(std::string_view text, const std::string& file) {
  std::string plain(text);
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    plain.resize(2 * text.size());
    try {
      plain.resize(open_text(open_bytes(std::string(text)), "")->read(plain.data(), plain.size()));
    } catch (const SourceError& error) {
      throw InputError(file, 1, error.cause);
    }
  }
  if (plain.starts_with("\xEF\xBB\xBF")) plain.erase(0, 3);
  return plain;
}

class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(std::string_view text, const std::string& file) : text_(text) {
    root.file = std::make_shared<std::string>(file);
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (started_)
      node_at(mark, Yaml::Kind::kEmpty).fail("a config is one YAML document; found a second");
    started_ = true;
  }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Yaml node = node_at(mark, Yaml::Kind::kEmpty);
    // The mark of an empty value is that of whatever follows it.
    if (!open_.empty() && open_.back().first.is(Yaml::Kind::kMap) &&
        open_.back().first.children.size() % 2 == 1) {
      node.line = open_.back().first.children.back().line;
    }
    place(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const Yaml here = node_at(mark, Yaml::Kind::kEmpty);
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) here.fail("an alias cannot refer to what contains it");
    charge(found->second, open_.size(), here);
    place(Yaml(found->second), YAML::NullAnchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    Yaml node = node_at(mark, Yaml::Kind::kScalar);
    if (tag != "?" && has_open_quote(text_.substr(std::min<std::size_t>(mark.pos, text_.size())))) {
      node.fail("the quote that opens on this line is never closed");
    }
    node.scalar = value;
    if (!is_utf8(value) || value.find('\0') != std::string::npos)
      node.fail("the text is not UTF-8");
    charge(node, open_.size(), node);
    place(std::move(node), anchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(node_at(mark, Yaml::Kind::kList), anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(node_at(mark, Yaml::Kind::kMap), anchor);
  }
  void OnMapEnd() override {
    std::set<std::string_view> keys;
    for (const auto [key, value] : open_.back().first.entries()) {
      if (key.text() == "<<")
        key.fail("merge keys (<<) are not supported; a method can use 'extends'");
      if (!keys.insert(key.text()).second) key.fail("duplicate key " + in_quotes(key.text()));
    }
    close();
  }

  Yaml root;

 private:
  [[nodiscard]] Yaml node_at(const YAML::Mark& mark, Yaml::Kind kind) const {
    return {kind, root.file, static_cast<std::size_t>(std::max(mark.line, 0)) + 1};
  }

  void charge(const Yaml& node, std::size_t depth, const Yaml& blamed) {
    bytes_ += sizeof(Yaml) + node.scalar.size();
    if (depth > kMaxDepth) blamed.fail("the nesting is deeper than the limit of 32");
    if (bytes_ > kMaxExpandedBytes)
      blamed.fail("the config expands past the limit of a million values");
    for (const Yaml& child : node.children) charge(child, depth + 1, blamed);
  }

  void open(Yaml node, YAML::anchor_t anchor) {
    charge(node, open_.size(), node);
    open_.emplace_back(std::move(node), anchor);
  }
  void close() {
    auto [node, anchor] = std::move(open_.back());
    open_.pop_back();
    place(std::move(node), anchor);
  }
  void place(Yaml node, YAML::anchor_t anchor) {
    if (node.is(Yaml::Kind::kEmpty) || anchor != YAML::NullAnchor) charge(node, 0, node);
    if (anchor != YAML::NullAnchor) anchors_[anchor] = node;
    (open_.empty() ? root : open_.back().first.children.emplace_back()) = std::move(node);
  }

  std::string_view text_;
  std::vector<std::pair<Yaml, YAML::anchor_t>> open_;
  std::map<YAML::anchor_t, Yaml> anchors_;
  std::size_t bytes_ = 0;
  bool started_ = false;
};

// yaml-cpp's scanner holds every open bracket before the parser sees the first.
void refuse_deep_brackets(std::string_view text, const std::string& file) {
  std::size_t line = 1;
  std::size_t depth = 0;
  for (const char c : text) {
    line += c == '\n' ? 1 : 0;
    if (c == '[' || c == '{') ++depth;
    if ((c == ']' || c == '}') && depth > 0) --depth;
    if (depth > 1000) throw InputError(file, line, "the nesting is deeper than the limit of 32");
  }
}

}  // namespace

Yaml Yaml::parse(std::string_view text, const std::string& file) {
  if (text.size() > kMaxConfigBytes)
    throw InputError(file, 1, "larger than the limit of 2 MiB for a config");
  std::string lines = config_in_utf8(text, file);
  // YAML lets a line end in CR alone; yaml-cpp does not.
  if (lines.find('\n') == std::string::npos) std::ranges::replace(lines, '\r', '\n');
  refuse_deep_brackets(lines, file);
  std::istringstream stream(lines);
  TreeBuilder builder(lines, file);
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) continue;
  } catch (const YAML::Exception& error) {
    throw InputError(file, static_cast<std::size_t>(std::max(error.mark.line, 0)) + 1,
                     "not valid YAML: " + in_quotes(error.msg));
  }
  return std::move(builder.root);
}

void Yaml::fail(const std::string& cause) const { throw InputError(*file, line, cause); }

const std::string& Yaml::text() const {
  if (!is(Kind::kScalar))
    fail(is(Kind::kEmpty) ? "the value is missing" : "expected a single value");
  return scalar;
}

bool Yaml::boolean() const {
  const std::string word = lower_case(text());
  if (word != "true" && word != "false" && word != "yes" && word != "no") {
    fail(unknown_name("value", scalar, {"true", "false"}));
  }
  return word == "true" || word == "yes";
}

double Yaml::number(double lowest, double highest) const {
  const std::optional<double> value = parse_number(text());
  if (!value || *value < lowest || *value > highest) {
    fail(
        fmt::format("expected a number from {} to {}, not {}", lowest, highest, in_quotes(scalar)));
  }
  return *value;
}

std::uint64_t Yaml::whole(std::uint64_t lowest, std::uint64_t highest) const {
  const double value = number(static_cast<double>(lowest), static_cast<double>(highest));
  if (value != std::floor(value)) fail("expected a whole number, not " + in_quotes(scalar));
  return static_cast<std::uint64_t>(value);
}

std::span<const Yaml> Yaml::list() const {
  if (!is(Kind::kList) || children.empty()) fail("expected a list with at least one item");
  return children;
}

std::vector<Yaml::Entry> Yaml::entries() const {
  if (!is(Kind::kMap)) fail("expected keys and values, as in 'name: value'");
  std::vector<Entry> result;
  for (std::size_t i = 0; i + 1 < children.size(); i += 2)
    result.push_back({children[i], children[i + 1]});
  return result;
}

void Yaml::allow_keys(const std::vector<std::string>& keys) const {
  for (const auto [key, value] : entries()) {
    if (std::find(keys.begin(), keys.end(), key.text()) == keys.end()) {
      key.fail(unknown_name("key", key.text(), keys));
    }
  }
}

const Yaml* Yaml::find(std::string_view key) const {
  for (const Entry entry : entries()) {
    if (entry.key.scalar == key) return &entry.value;
  }
  return nullptr;
}

const Yaml& Yaml::at(std::string_view key) const {
  const Yaml* value = find(key);
  if (value == nullptr) fail("the key " + in_quotes(key) + " is missing");
  return *value;
}

}  // namespace hombound
