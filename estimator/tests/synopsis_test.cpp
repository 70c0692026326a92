#include <gtest/gtest.h>

#include "estimator/synopsis/bytes.hpp"
#include "estimator/tests/samples.hpp"

namespace hombound::samples {
namespace {

std::string refusal_of(std::string_view bytes) {
  try {
    Synopsis::from_bytes(bytes);
  } catch (const SynopsisError& error) {
    return error.what();
  }
  return "";
}

std::string small_synopsis(std::string_view method) {
  Random random(5);
  return Synopsis::analyse(Sample(random, 20, 70, 2).graph(), method).to_bytes();
}

TEST(SynopsisBytes, NumbersComeBackAndLogarithmsNeverFall) {
  Random random(6);
  for (int i = 0; i < 2000; ++i) {
    const std::uint64_t whole = random() >> below(random, 64);
    const double real =
        std::ldexp(static_cast<double>(whole), -static_cast<int>(below(random, 70)));
    const Precision precision = below(random, kFinestPrecision + 1);
    ByteWriter out;
    out.whole(whole);
    out.integer(static_cast<std::int64_t>(0 - whole));
    out.real(-real);
    out.logarithm(real, kExact);
    out.logarithm(real, precision);
    out.logarithm(-HUGE_VAL, precision);
    ByteReader in(out.bytes());
    EXPECT_EQ(in.whole(), whole);
    EXPECT_EQ(in.integer(), static_cast<std::int64_t>(0 - whole));
    EXPECT_EQ(in.real(), -real);
    EXPECT_EQ(in.logarithm(kExact), real);
    const double rounded = in.logarithm(precision);
    EXPECT_GE(rounded, real);
    if (real < 1000) {
      EXPECT_LE(rounded, real + std::ldexp(1, -static_cast<int>(precision)));
    }
    EXPECT_EQ(in.logarithm(precision), -HUGE_VAL);
    EXPECT_THROW(in.whole(), SynopsisError);
  }
}

TEST(SynopsisFile, ReadingAndWritingAgainChangesNothing) {
  const std::string bytes = small_synopsis("triangle");
  EXPECT_EQ(Synopsis::from_bytes(bytes).to_bytes(), bytes);
  EXPECT_EQ(synopsis_kind(bytes), DataKind::kLabelledGraph);
}

TEST(SynopsisFile, EveryCutAndEveryChangedByteIsRefused) {
  const std::string bytes = small_synopsis("star");
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    std::string changed = bytes;
    changed[i] ^= static_cast<char>(1 << i % 8);
    EXPECT_NE(refusal_of(changed), "") << i;
    EXPECT_NE(refusal_of(bytes.substr(0, i)), "") << i;
  }
  EXPECT_NE(refusal_of("0 1\n1 2\n").find("not a synopsis"), std::string::npos);
  EXPECT_NE(refusal_of(bytes + "x").find("damaged"), std::string::npos);
  std::string newer = bytes;
  newer[kKindOffset - 1] = 2;
  EXPECT_NE(refusal_of(newer).find("newer"), std::string::npos);
  EXPECT_NE(refusal_of(seal(DataKind::kDatabase, "")).find("database"), std::string::npos);
}

TEST(SynopsisFile, ChangedContentUnderAGoodChecksumIsRefusedOrUsable) {
  const std::string bytes = Synopsis::from_bytes(small_synopsis("triangle")).to_bytes(900);
  const Query pattern = Query::pattern("a:L0-b:L1,b-c,c-a");
  Random random(7);
  int refused = 0;
  for (int i = 0; i < 400; ++i) {
    std::string payload(unseal(bytes));
    payload[below(random, payload.size())] = static_cast<char>(random());
    try {
      const Synopsis synopsis = Synopsis::from_bytes(seal(DataKind::kLabelledGraph, payload));
      EXPECT_FALSE(std::isnan(synopsis.bound(pattern).log_value));
    } catch (const SynopsisError&) {
      ++refused;
    } catch (const BoundError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 100);
}

TEST(SynopsisFile, NamesTheMethodThatItLacks) {
  const Synopsis synopsis = Synopsis::from_bytes(small_synopsis("www"));
  EXPECT_EQ(synopsis.method("bistar").name, "bistar");
  for (const char* name : {"norm", "adaptive", "other"}) {
    try {
      static_cast<void>(synopsis.bound(Query::pattern("K3"), name));
      ADD_FAILURE() << name;
    } catch (const SynopsisError& error) {
      EXPECT_EQ(error.what(),
                "the synopsis lacks the method " + std::string(name) + ": it was analysed by www");
    }
  }
}

TEST(SynopsisFile, AnyLimitOnItsSizeIsKeptAndStaysSound) {
  Random random(8);
  const Sample sample(random, 24, 130, 6);
  const Synopsis whole = Synopsis::analyse(sample.graph(), "triangle");
  std::vector<std::pair<Query, double>> cases;
  while (cases.size() < 25) {
    const Query pattern = random_pattern(random, 4, 6);
    if (sample.count(pattern) > 0) cases.emplace_back(pattern, sample.count(pattern));
  }
  std::vector<double> totals;
  for (const std::size_t limit : {40'000, 10'000, 3000, 1000, 300, 130}) {
    const std::string bytes = whole.to_bytes(limit);
    EXPECT_LE(bytes.size(), limit);
    const Synopsis part = Synopsis::from_bytes(bytes);
    double& total = totals.emplace_back();
    for (const auto& [pattern, count] : cases) {
      const Bound bound = part.bound(pattern);
      EXPECT_GE(bound.value(), count) << limit;
      EXPECT_GE(part.bound(pattern, "star").value(), count) << limit;
      total += bound.log_value;
    }
  }
  EXPECT_TRUE(std::ranges::is_sorted(totals));
  EXPECT_THROW(static_cast<void>(whole.to_bytes(40)), std::length_error);
}

}  // namespace
}  // namespace hombound::samples
