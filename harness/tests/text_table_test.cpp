#include "harness/input/text_table.hpp"

#include <gtest/gtest.h>

#include <random>

#include "harness/base/errors.hpp"
#include "harness/input/source.hpp"
#include "kernels/base/parallel.hpp"

namespace hombound::test {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

struct TableText {
  std::vector<std::string> header;
  TextRows rows;  // with "~" for NULL
  std::vector<std::size_t> lines;
  std::vector<std::string> warnings;
};

TableText table_from(const std::string& text) {
  TextTable table(open_bytes(text), "table", {});
  TableText read{.header = table.header()};
  for (auto batches = table.next(); !batches.empty(); batches = table.next()) {
    for (const RowBatch& batch : batches) {
      for (std::size_t row = 0; row < batch.size(); ++row) {
        read.lines.push_back(batch.line(row));
        auto& cells = read.rows.emplace_back();
        for (const Cell& cell : batch[row]) cells.emplace_back(cell.null() ? "~" : cell.text);
      }
    }
  }
  read.warnings = table.warnings();
  return read;
}

std::string error_from(const std::string& text) {
  try {
    table_from(text);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

// Values full of separators, quotes and line breaks, so that many rows straddle pieces and blocks.
void check_random_table(unsigned seed, std::size_t size) {
  std::mt19937 random(seed);
  const char separator = ",;\t|"[seed % 4];
  const bool backslashes = seed % 3 == 2;
  const std::string end = seed % 5 == 0 ? "\r\n" : "\n";
  TableText expected;
  std::string text = std::string("id") + separator + "name" + separator + "note" + end;
  for (std::size_t row = 0, line = 2; row < size; ++row, ++line) {
    expected.lines.push_back(line);
    auto& cells = expected.rows.emplace_back(1, std::to_string(row));
    text += cells[0];
    for (int column = 1; column < 3; ++column) {
      text += separator;
      if (random() % 5 == 0) {
        text += std::array{"", "NULL", "\\N"}[random() % 3];
        cells.emplace_back("~");
        continue;
      }
      std::string value = row == 0 ? "a \"b\" c" : "";
      for (std::size_t i = random() % 12; i > 0; --i) value += "ab1 ,;\t|\"\n#"[random() % 11];
      cells.push_back(value += 'z');
      text += '"';
      for (const char c : value) {
        if (c == '"') text += backslashes ? '\\' : '"';
        line += c == '\n' ? 1 : 0;
        text += c;
      }
      text += '"';
    }
    text += end;
  }
  const TableText read = table_from(text);
  EXPECT_EQ(read.header, (std::vector<std::string>{"id", "name", "note"})) << "seed " << seed;
  EXPECT_TRUE(read.rows == expected.rows) << "seed " << seed;
  EXPECT_TRUE(read.lines == expected.lines) << "seed " << seed;
  EXPECT_EQ(read.warnings, expected.warnings) << "seed " << seed;
}

TEST(TextTable, GivesBackWhatWasWritten) {
  for (unsigned seed = 0; seed < 120; ++seed) check_random_table(seed, 1 + seed % 40);
}

TEST(TextTable, FieldsOfSeveralLinesCrossBlocksAtAnyThreadCount) {
  with_threads(1, [] { check_random_table(0, 45000); });
  with_threads(2, [] { check_random_table(2, 70000); });
}

TEST(TextTable, ReadsOrdinarySpellings) {
  const TextRows rows = {{"1", "a b", "~"}, {"2", "é", "0.5"}};
  for (const char* text : {
           "id,name,x\n1,a b,\n2,é,0.5",
           "\xEF\xBB\xBFsep=;\nid;name;x\r\n1;a b;NULL\r\n\r\n2;\xE9;0.5\r\n",
           "Report,,\n\nid,name,x\n1, a b ,\nid,name,x\n# a remark\n2,é,0.5\n",
           "#id\tname\tx\n1\ta b\t\\N\n2\té\t0.5\n",
           "id|name|x|\n1|a b||\n2|é|0.5|\n",
           "id::name::x\n1::a b::\n2::é::0.5\n",
           "id name x\n1 \"a b\" NULL\n2 é 0.5\n",
       }) {
    const TableText read = table_from(text);
    EXPECT_EQ(read.header, (std::vector<std::string>{"id", "name", "x"})) << text;
    EXPECT_EQ(read.rows, rows) << text;
    EXPECT_TRUE(read.warnings.empty()) << text;
  }
}

TEST(TextTable, KeepsEveryRowOfABag) {
  EXPECT_EQ(table_from("a,b\n,\n1,\n,2\n,\n").rows,
            (TextRows{{"~", "~"}, {"1", "~"}, {"~", "2"}, {"~", "~"}}));
  EXPECT_EQ(table_from("city\nNew York\n\n#1\nSan Jose\n").rows,
            (TextRows{{"New York"}, {"~"}, {"#1"}, {"San Jose"}}));
  EXPECT_EQ(table_from("a\tb\n\t#x\n#y\t\"NULL\"\n").rows, (TextRows{{"~", "#x"}, {"#y", "NULL"}}));
  EXPECT_EQ(table_from("1,2\n3,\n").rows, (TextRows{{"1", "2"}, {"3", "~"}}));
  EXPECT_EQ(table_from("\"a\" \"b\"\n\"1\" 7 8\n\"2\" 9 6\n").header,
            (std::vector<std::string>{"row_names", "a", "b"}));
}

TEST(TextTable, NamesWhatIsWrong) {
  EXPECT_TRUE(error_from("a,b\n1,2\n3,x,y\n4,5\n").starts_with("table:3: the row has 3 fields"));
  EXPECT_TRUE(
      error_from("a,b\n1,x,y\n1,x,y\n3,x,y\n").starts_with("table:2: the row has 3 fields"));
  EXPECT_TRUE(error_from("a,b\n1,2\n3,\"x\n4,5\n").starts_with("table:3: a quote"));
  EXPECT_TRUE(error_from("a,b\n1,\"x\n2,\"y\"\n").starts_with("table:2: a quote"));
  EXPECT_TRUE(error_from("<html>\n").starts_with("table:1: this is an HTML page"));
  for (const char* text :
       {"a,b,c\n1,2,3\n4,5,6\n7,8", "a,b\n1,\"\n2,\"\n", "a,id\nx,1.23457E+15\n"}) {
    EXPECT_EQ(table_from(text).warnings.size(), 1U) << text;
  }
}

}  // namespace
}  // namespace hombound::test
