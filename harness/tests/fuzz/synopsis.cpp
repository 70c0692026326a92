// Any bytes are refused, or are a synopsis that bounds queries and that can be written again. The
// checksum would stop nearly every input, so the input is also sealed as a payload.
#include "estimator/synopsis/bytes.hpp"

namespace {

void use_synopsis(std::string_view bytes) {
  using namespace hombound;
  try {
    const Synopsis synopsis = Synopsis::from_bytes(bytes);
    std::vector<PreparedQuery> queries;
    for (const char* text : {"a-b,b-c,c-a,c-d", "a:0-b:1,b-c:1,c-a,a-d"}) {
      queries.emplace_back(Query::pattern(text));
    }
    queries.emplace_back(Query::parse("R(a,b), S(b,c), R(c,a)"));
    static_cast<void>(synopsis.bound_all(queries, {&synopsis.methods().back(), 1}, {true, true}));
    if (Synopsis::from_bytes(synopsis.to_bytes()).names() != synopsis.names()) __builtin_trap();
    static_cast<void>(synopsis.to_bytes(bytes.size() / 2));
  } catch (const SynopsisError&) {
    return;
  } catch (const std::length_error&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  use_synopsis({data, size});
  if (size == 0) return 0;
  use_synopsis(hombound::seal(static_cast<hombound::DataKind>(data[0] & 3), {data + 1, size - 1}));
  return 0;
}
