// Any payload is refused, or is a synopsis that bounds queries and that can be written again. The
// input is sealed here, since the checksum would stop nearly all of them.
#include "estimator/synopsis/bytes.hpp"
#include "hombound/sql.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace hombound;
  try {
    const auto synopsis = sql::Synopsis::from_bytes(seal(DataKind::kDatabase, {data, size}));
    const sql::Schema& schema = synopsis.schema();
    if (sql::Synopsis::from_bytes(synopsis.to_bytes()).schema().size() != schema.size())
      __builtin_trap();
    for (std::size_t table = 0; table < std::min<std::size_t>(schema.size(), 3); ++table) {
      const std::size_t last = schema[table].types.size() - 1;
      sql::Query query = {{{0, "a"}, {table, "b"}, {table, "c"}}};
      query.where.equalities = {{{0, 0}, {1, 0}}, {{1, std::min<std::size_t>(last, 1)}, {2, 0}}};
      query.where.filters = {{{1, last}, sql::ValueSet::above(1.0L, true)},
                             {{1, last / 2}, sql::ValueSet::below("m", false)}};
      static_cast<void>(synopsis.bound(query, {}, {true, true}));
      query.groups = {{1, last}, {2, 0}};
      static_cast<void>(synopsis.bound(query));
    }
    static_cast<void>(synopsis.to_bytes(size / 2));
  } catch (const SynopsisError&) {
    return 0;
  } catch (const BoundError&) {
    return 0;
  } catch (const std::length_error&) {
    return 0;
  }
  return 0;
}
