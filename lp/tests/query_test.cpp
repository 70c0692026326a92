#include <gtest/gtest.h>

#include <numeric>

#include "lp/query/symmetry.hpp"

namespace hombound {
namespace {

std::size_t group_size(const Query& query) {
  Permutation identity(query.variables().size());
  std::iota(identity.begin(), identity.end(), 0);
  std::set<Permutation> seen;
  const auto compose = [](Permutation map, const Permutation& next) {
    for (unsigned& image : map) image = next[image];
    return map;
  };
  return new_orbit(identity, automorphism_generators(query), seen, compose).size();
}

std::size_t error_column(Query (*read)(std::string_view), std::string_view text) {
  try {
    read(text);
  } catch (const SyntaxError& error) {
    return error.column();
  }
  return 0;
}

TEST(Query, NumbersTablesAndVariablesByFirstUse) {
  const Query query = Query::parse(" S(b , a)∧R(a,a), S(c,b), S(b,a)");
  EXPECT_EQ(query.tables(), (std::vector<std::string>{"S", "R"}));
  EXPECT_EQ(query.variables(), (std::vector<std::string>{"b", "a", "c"}));
  EXPECT_EQ(query.atoms(), (std::vector<Atom>{{0, 0, 1}, {1, 1, 1}, {0, 2, 0}}));
}

TEST(Query, ErrorsPointAtTheirColumn) {
  EXPECT_EQ(error_column(Query::parse, ""), 1U);
  EXPECT_EQ(error_column(Query::parse, "R(a,b) S(b,c)"), 8U);
  EXPECT_EQ(error_column(Query::parse, "R(a,b,c)"), 6U);
  EXPECT_EQ(error_column(Query::parse, "R(a,b)∧S(b,3)"), 12U);
  EXPECT_EQ(error_column(Query::parse, "R(a,b),"), 8U);
  EXPECT_EQ(error_column(Query::pattern, "0-1,1-"), 7U);
  EXPECT_EQ(error_column(Query::pattern, "0-1,2-2"), 7U);
  EXPECT_EQ(error_column(Query::pattern, "path99999999999"), 5U);
  EXPECT_EQ(error_column(Query::pattern, "cycle2"), 1U);
  EXPECT_EQ(error_column(Query::pattern, "K33"), 1U);
}

TEST(Query, LabelsFollowVerticesAndOnceIsEnough) {
  const Query query = Query::pattern(R"(a:author-b, b:"x-y ""z"""-c, c - d : Zoë.1,a:author-d)");
  EXPECT_EQ(query.labels(), (std::vector<std::string>{"author", "x-y \"z\"", "", "Zoë.1"}));
  EXPECT_FALSE(Query::pattern("K4").labelled());
  EXPECT_EQ(error_column(Query::pattern, "0:1-1,0:2-2"), 7U);
  EXPECT_EQ(error_column(Query::pattern, "0:-1"), 3U);
  EXPECT_EQ(error_column(Query::pattern, "0-1:\"a"), 5U);
  EXPECT_TRUE(isomorphic(Query::pattern("0:a-1,1-2"), Query::pattern("0-1,1-2:a")));
  EXPECT_FALSE(isomorphic(Query::pattern("0:a-1,1-2"), Query::pattern("path3")));
  EXPECT_EQ(group_size(Query::pattern("0-1:a,0-2:a,0-3:b")), 2U);
}

TEST(Query, FamiliesMatchTheirEdgeLists) {
  EXPECT_TRUE(isomorphic(Query::pattern("path4"), Query::pattern("7-2 9-7 2-5")));
  EXPECT_TRUE(isomorphic(Query::pattern("K2_2"), Query::pattern("cycle4")));
  EXPECT_TRUE(isomorphic(Query::pattern("wheel3"), Query::pattern("K4")));
  EXPECT_TRUE(isomorphic(Query::pattern("fan2"), Query::pattern("a-b,a-c,a-d,b-c,c-d")));
  EXPECT_FALSE(isomorphic(Query::pattern("star3"), Query::pattern("path4")));
  EXPECT_FALSE(isomorphic(Query::pattern("cycle6"), Query::pattern("0-1,1-2,2-0,3-4,4-5,5-3")));
}

TEST(Symmetry, GeneratesTheWholeGroupAndRespectsTables) {
  EXPECT_EQ(group_size(Query::pattern("K6")), 720U);
  EXPECT_EQ(group_size(Query::pattern("cycle40")), 80U);
  EXPECT_EQ(group_size(Query::pattern("K3_3")), 72U);
  EXPECT_EQ(group_size(Query::parse("R(a,b), R(b,c), R(c,a)")), 3U);
  EXPECT_EQ(group_size(Query::parse("R(a,b), R(b,c), S(c,a)")), 1U);
  EXPECT_EQ(group_size(Query::parse("R(a,b), R(a,c), R(a,d), S(d,d)")), 2U);
}

}  // namespace
}  // namespace hombound
