#include "harness/input/reader.hpp"

#include <gtest/gtest.h>

#include <numeric>

#include "harness/base/errors.hpp"
#include "harness/input/ids.hpp"
#include "harness/input/source.hpp"
#include "kernels/base/parallel.hpp"
#include "kernels/tests/graphs.hpp"

namespace hombound::test {
namespace {

Pairs read(const std::string& text, const ReadOptions& options = {}) {
  Dictionary dictionary;
  EdgeList edges = read_edges(open_bytes(text), "input", options, dictionary);
  dictionary.compact(std::array{edges.pairs()});
  return {edges.pairs().begin(), edges.pairs().end()};
}

bool same(const Pairs& a, const Pairs& b) {
  return std::ranges::equal(
      a, b, [](Pair x, Pair y) { return x.first == y.first && x.second == y.second; });
}

std::string respelled(Pairs pairs, Vertex ids, std::mt19937& random) {
  const auto pick = [&](std::initializer_list<const char*> options) {
    return std::string(options.begin()[random() % options.size()]);
  };
  std::vector<Vertex> labels(ids);
  std::iota(labels.begin(), labels.end(), random() % 2);
  std::shuffle(labels.begin(), labels.end(), random);
  std::shuffle(pairs.begin(), pairs.end(), random);
  const std::string quote = pick({"", "", "\""});
  const std::string before =
      quote + pick({"", "", "", "-1", "21474", "98765432109876543210", "n", "é#"});
  const std::string after = pick({"", "", "000"}) + quote;
  const std::string gap = pick({" ", "\t", ",", ";", ", ", "   "});
  const std::string end = pick({"\n", "\r\n", "\r"});
  const std::string extra = pick({"", "", "0.5", "{'weight': 1, 'kind': 'a b'}"});
  std::string text = pick({"", "\xEF\xBB\xBF"}) + (random() % 2 == 0 ? "# a, b" + end : "");
  if (random() % 2 == 0) text += "source" + gap + "target" + (extra.empty() ? "" : gap + "w") + end;
  for (Pair pair : pairs) {
    for (unsigned copies = random() % 8 == 0 ? 2 : 1; copies > 0; --copies) {
      if (random() % 2 == 0) std::swap(pair.first, pair.second);
      text.append(before).append(std::to_string(labels[pair.first])).append(after).append(gap);
      text.append(before).append(std::to_string(labels[pair.second])).append(after);
      text.append(extra.empty() ? "" : gap).append(extra).append(end);
    }
    if (random() % 20 == 0) text += pick({"", " ", "% 1 2"}) + end;
  }
  return text.substr(0, text.size() - (random() % 2) * end.size());
}

TEST(Reader, RespellingAndRelabellingChangeNoCount) {
  for (unsigned seed = 0; seed < 300; ++seed) {
    std::mt19937 random(seed);
    const Pairs pairs = random_pairs(seed, 25, 3 + seed % 120, 2);
    const std::string text = respelled(pairs, 25, random);
    ASSERT_TRUE(count_patterns(Graph(read(text)), all_names()) ==
                count_patterns(Graph(pairs), all_names()))
        << "seed " << seed << "\n"
        << text;
    ASSERT_TRUE(same(read(text), read(text, {.plain = true}))) << "seed " << seed;
  }
}

TEST(Reader, GivesTheSameIdsAcrossBlocksAtAnyThreadCount) {
  const Pairs pairs = random_pairs(1, 50000, 200000);
  for (unsigned seed = 0; seed < 3; ++seed) {
    std::mt19937 random(seed);
    const std::string text = respelled(pairs, 50000, random);
    Pairs serial;
    with_threads(1, [&] { serial = read(text); });
    with_threads(7, [&] { EXPECT_TRUE(same(read(text), serial)); });
    EXPECT_EQ(Graph(serial).edge_count(), Graph(pairs).edge_count());
  }
}

// The padding moves a CRLF across every position at the end of a block.
TEST(Reader, CountsLinesAcrossBlocks) {
  std::string rows;
  for (int i = 0; i < 500000; ++i) rows += "1 2\r\n";
  for (std::size_t padding = 0; padding < 5; ++padding) {
    try {
      read(std::string(padding, ' ').append(rows).append("3\r\n"));
      ADD_FAILURE() << "a row with one id was accepted";
    } catch (const InputError& error) {
      EXPECT_TRUE(std::string_view(error.what()).starts_with("input:500001: ")) << error.what();
    }
  }
}

}  // namespace
}  // namespace hombound::test
