// Cytoscape's SIF: "NODE RELATION NODE [NODE ...]", or a node alone. Tabs separate the words if
// there are any, and blanks otherwise. A knowledge graph's triples have the same shape.
#include <algorithm>
#include <unordered_set>

#include "harness/base/text.hpp"
#include "harness/input/format.hpp"
#include "harness/input/text/column_names.hpp"

namespace hombound {
namespace {

using NameSet = std::unordered_set<std::string_view>;

bool is_sif_relation(std::string_view word) {
  return word == "--" || word == "->" || word == "<->" || word == "-" ||
         is_named(word, " pp pd pr rc cr gl pm mp ppi interacts interactswith ");
}

bool has_sif_header(const Sample& sample) {
  if (sample.rows.empty() || sample.rows[0].fields.size() != 3) return false;
  const Fields& names = sample.rows[0].fields;
  const std::optional<NamedColumns> named = usual_columns(names);
  const bool ends_named = (named && named->columns == std::array<std::size_t, 2>{0, 2}) ||
                          is_named(names[0], " participanta idinteractora interactora ");
  const bool middle_named = is_named(
      names[1], " relation relationship predicate interaction interactiontype type edgetype ");
  const auto has_digit = [](std::string_view name) {
    return name.find_first_of("0123456789") != name.npos;
  };
  const bool above_codes = sample.rows.size() > 3 && !has_digit(names[0]) && !has_digit(names[2]) &&
                           std::ranges::all_of(std::span(sample.rows).subspan(1),
                                               [&](auto& row) { return has_digit(row.fields[0]); });
  return (ends_named || middle_named || above_codes) &&
         !sample.reused(0, std::array<std::size_t, 2>{0, 2}) &&
         (ends_named || above_codes || !sample.reused(0, std::array<std::size_t, 1>{1}));
}

Likeness resembles_sif(const Sample& sample) {
  if (sample.rows.empty() || (sample.rules.width != 1 && sample.rules.width < 3))
    return Likeness::kNo;
  if (const auto named = usual_columns(sample.rows[0].fields)) {
    if (named->columns != std::array<std::size_t, 2>{0, 2} && !named->may_be_ids)
      return Likeness::kNo;
  }
  NameSet sources;
  NameSet relations;
  NameSet targets;
  NameSet further;
  std::size_t triples = 0;
  std::size_t longer = 0;
  for (const SampleRow& row : std::span(sample.rows).subspan(has_sif_header(sample) ? 1 : 0)) {
    const Fields& words = row.fields;
    sources.insert(words[0]);
    if (words.size() == 1) continue;
    if (words.size() == 2 && &row == &sample.rows.back()) continue;  // cut, as the reader will say
    if (words.size() == 2 || words[1].empty() || is_number(words[1])) return Likeness::kNo;
    relations.insert(words[1]);
    targets.insert(words[2]);
    for (std::size_t i = 3; i < words.size(); ++i) further.insert(words[i]);
    ++(words.size() == 3 ? triples : longer);
  }
  const auto is_node = [&](std::string_view name) {
    return sources.contains(name) || targets.contains(name);
  };
  if (relations.empty() || std::ranges::any_of(relations, is_node)) return Likeness::kNo;
  const bool usual = std::ranges::all_of(relations, is_sif_relation);
  const bool numbered = std::ranges::all_of(sources, is_number);
  const auto shared =
      std::ranges::count_if(targets, [&](auto name) { return sources.contains(name); });
  if (!usual && (shared == 0 || (numbered && !std::ranges::all_of(targets, is_number)) ||
                 2 * relations.size() > triples + longer ||
                 (numbered && relations.size() > targets.size()))) {
    return Likeness::kNo;
  }
  // A first row with nothing in common with the others may be the header of some other table.
  if (!usual && !has_sif_header(sample) && !sample.reused(0, std::array<std::size_t, 3>{0, 1, 2}))
    return Likeness::kPerhaps;
  // Words past the third are nodes only if they are not a column of their own, such as a score.
  const bool ragged = std::ranges::any_of(sample.rows, [&](const SampleRow& row) {
    return row.fields.size() > 1 && row.fields.size() != sample.rules.width;
  });
  const bool scores = std::ranges::any_of(further, [&](std::string_view word) {
    return is_number(word) && !(numbered && whole_number(word));
  });
  const bool nodes = !scores && (ragged ? usual || std::ranges::any_of(further, is_node)
                                        : !numbered && std::ranges::any_of(further, is_node));
  return further.empty() || nodes ? Likeness::kYes : Likeness::kPerhaps;
}

void read_sif(const Sample& sample, Reading& reading) {
  const bool header =
      reading.options.header.value_or(has_sif_header(sample)) && !sample.rows.empty();
  if (header) {
    reading.findings.note(sample.rows[0].line, in_quotes(stripped(sample.rows[0].text)) +
                                                   " is a header; --no-header reads it as an edge");
  }
  RowRules rules = sample.rules;
  rules.dialect.merge_runs = rules.dialect.separator == '\t';
  if (rules.width == 1 && sample.text.find('\t') != std::string_view::npos)
    rules.dialect = {'\t', true};
  sample.skip_to(header ? 1 : 0, reading.stream);
  reading.stream.allow_long_lines();
  Fields words;
  while (const std::optional<std::string_view> line = reading.stream.next_line()) {
    const Marked kind = is_comment(*line) ? judge_marked(*line, rules) : Marked::kData;
    if (kind == Marked::kDoubtful) {
      reading.findings.saw(Oddity::kDoubtfulComment, reading.stream.lines(), *line);
    }
    if (kind != Marked::kData) continue;
    if (!words.split(*line, rules.dialect)) reading.fail("a quote on this line is never closed");
    if (words.size() < 2) continue;
    if (words.size() == 2 || words[0].empty() || words[2].empty()) {
      reading.fail(
          "a line of a SIF file has one node, or a node, a relation and further nodes, "
          "unlike " +
          in_quotes(*line));
    }
    const Vertex source = reading.vertex(words[0], Company::kText);
    for (std::size_t i = 2; i < words.size() && !(i > 2 && words[i] == "#"); ++i) {
      if (!words[i].empty()) reading.add({source, reading.vertex(words[i], Company::kText)});
    }
  }
}

}  // namespace

const Format kSif = {"sif", "a SIF file or other triples, with a relation in the second column",
                     resembles_sif, read_sif, true};

}  // namespace hombound
