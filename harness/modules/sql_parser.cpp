// Parses SQL with libpg_query, which is PostgreSQL's own parser.
#include <pg_query.h>
#include <pthread.h>

#include <cctype>
#include <cstdint>
#include <memory>
#include <nlohmann/json.hpp>
#include <system_error>
#include <utility>

#include "harness/sql/syntax.hpp"

namespace hombound::sql {
namespace {

// The library recurses as deep as the tree is, which in 1+1+1+... is once for every two bytes. So a
// long text gets a stack that fits it.
constexpr std::size_t kStackPerByte = 256;
constexpr std::size_t kLongestOnOwnStack = 2048;
constexpr std::size_t kLeastStack = std::size_t{1} << 20;

PgQueryParseResult parse_on_fitting_stack(const std::string& text) {
  if (text.size() <= kLongestOnOwnStack) return pg_query_parse(text.c_str());
  struct Call {
    const char* text;
    PgQueryParseResult result;
  } call{text.c_str(), {}};
  const auto body = [](void* argument) -> void* {
    auto* own = static_cast<Call*>(argument);
    own->result = pg_query_parse(own->text);
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kLeastStack + kStackPerByte * text.size());
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, body, &call);
  pthread_attr_destroy(&attributes);
  if (error != 0)
    throw std::system_error(error, std::generic_category(), "cannot start the parser");
  pthread_join(thread, nullptr);
  return call.result;
}

// The library counts characters from 1.
std::size_t byte_offset(const std::string& text, int position) {
  std::size_t offset = 0;
  for (; offset < text.size(); ++offset) {
    if ((text[offset] & 0xC0) != 0x80 && --position <= 0) break;
  }
  return offset;
}

// Takes the events of nlohmann::json::sax_parse.
class TreeBuilder {
 public:
  bool null() { return value({}); }
  bool boolean(bool truth) { return value(truth ? "true" : "false"); }
  bool number_integer(std::int64_t number) { return value(std::to_string(number)); }
  bool number_unsigned(std::uint64_t number) {
    if (key_ == "location") last_location = number;
    return value(std::to_string(number));
  }
  bool number_float(double /*number*/, const std::string& text) { return value(text); }
  bool string(std::string& text) { return value(std::move(text)); }
  static bool binary(nlohmann::json::binary_t& /*bytes*/) { return false; }
  bool key(std::string& name) {
    key_ = std::move(name);
    return true;
  }
  bool start_object(std::size_t /*size*/) {
    open.push_back({true, std::exchange(key_, {})});
    nesting += is_level(open.back()) ? 1 : 0;
    return nesting <= kMaxNesting;
  }
  bool end_object() {
    Node done = std::move(open.back());
    open.pop_back();
    nesting -= is_level(done) ? 1 : 0;
    open.back().children.push_back(std::move(done));
    return true;
  }
  bool start_array(std::size_t size) { return start_object(size); }
  bool end_array() { return end_object(); }
  static bool parse_error(std::size_t /*place*/, const std::string& /*token*/,
                          const nlohmann::json::exception& /*error*/) {
    return false;
  }

  std::vector<Node> open{1};
  std::size_t nesting = 0;
  std::size_t last_location = 0;

 private:
  // The sides of a UNION are the only nodes that are not named by their kind.
  static bool is_level(const Node& node) {
    return std::isupper(static_cast<unsigned char>(node.name[0])) != 0 || node.name == "larg";
  }

  bool value(std::string text) {
    open.back().children.push_back({true, std::exchange(key_, {}), std::move(text)});
    return true;
  }

  std::string key_;
};

}  // namespace

extern "C" bool hombound_parse_sql(const std::string& text, Node& statements, Refusal& refusal) {
  PgQueryParseResult result = parse_on_fitting_stack(text);
  const auto release = [](PgQueryParseResult* own) { pg_query_free_parse_result(*own); };
  const std::unique_ptr<PgQueryParseResult, decltype(release)> owner(&result, release);
  const std::string too_deep =
      "the query nests more than " + std::to_string(kMaxNesting) + " levels deep";
  if (result.error != nullptr) {
    const std::string cause = result.error->message;
    refusal = {byte_offset(text, result.error->cursorpos),
               cause.starts_with("memory exhausted") ? too_deep : cause};
    return false;
  }
  TreeBuilder builder;
  if (!nlohmann::json::sax_parse(result.parse_tree, &builder)) {
    refusal = {builder.last_location,
               builder.nesting > kMaxNesting ? too_deep : "a constant is not text in UTF-8"};
    return false;
  }
  for (Node& field : builder.open[0].children[0].children) {
    if (field.name == "stmts") statements = std::move(field);
  }
  return true;
}

}  // namespace hombound::sql
