#include "harness/input/reading.hpp"

#include <algorithm>

#include "harness/input/fields.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound {

Vertex Reading::vertex(std::string_view id, Company company) {
  const Vertex number = read_id(id, company, stream.lines(), findings, name_);
  return number < kFirstNamedId ? number : dictionary.number_of(name_);
}

void Reading::add_label(Vertex id, std::string_view label, std::size_t line) {
  VertexLabels& labels = edges.labels;
  const auto [entry, fresh] = label_numbers_.try_emplace(plain_text(label), labels.names.size());
  if (fresh) labels.names.push_back(entry->first);
  labels.of_vertex.push_back({id, entry->second});
  labels.lines.push_back(line);
}

// Room that is never written costs no memory, but moving to a larger buffer does. So the first one
// is made for the whole file, judged by the part that is read.
void Reading::reserve(std::size_t pairs) {
  constexpr double kHeadroom = 1.5;
  constexpr std::size_t kEnoughToJudge = 16384;
  if (pairs > kMaxPairs) fail("more than the limit of 2,000,000,000 edges");
  if (pairs <= edges.storage.size()) return;
  std::size_t room = std::max<std::size_t>(2 * pairs, 1024);
  if (stream.share_read() > 0 && !stream.complete() && pairs >= kEnoughToJudge) {
    const double expected = kHeadroom * static_cast<double>(pairs) / stream.share_read();
    room = std::max(room, static_cast<std::size_t>(std::min<double>(expected, kMaxPairs)));
  }
  Buffer<Pair> larger(std::min(room, kMaxPairs));
  parallel_ranges(edges.size, 4 * kLightGrain, [&](std::size_t begin, std::size_t end) {
    std::copy_n(edges.storage.data() + begin, end - begin, larger.data() + begin);
  });
  edges.storage = std::move(larger);
}

void Reading::contradicted(std::size_t line, const std::string& cause) {
  if (options.format == "edges") return findings.warn(line, cause);
  throw LineError{line, cause + "; --input-format edges reads what is there"};
}

}  // namespace hombound
