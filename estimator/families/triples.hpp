// What the families that span views share: their places, and the kernels' moments as rows.
#pragma once

#include "estimator/family.hpp"

namespace hombound {

using TripleKernel = TripleMoments (*)(const LabelledGraph&, std::span<const Exponents>,
                                       WantedTriples);

using TableKernel = std::vector<double> (*)(const Relation&, const Relation&,
                                            std::span<const Exponents>);

// Each ordered pair of atoms with a variable in common, as two arcs that leave it. Atoms with an
// unlabelled end are passed over.
std::vector<std::pair<Arc, Arc>> forks_of(const ResolvedQuery& query);

// Every ordered pair of the tables' columns, sorted.
std::vector<View> column_pairs(const Data& data);
// Such as "R.2".
std::string name_of_column(const Schema& schema, Side column);

std::vector<Exponents> grid_of(const Section& section);

// A view is the sides of three labels. Those that are wanted and empty get a row too.
void append_triples(const LabelledGraph& graph, TripleKernel kernel,
                    std::optional<std::span<const View>> wanted, Section& section);

// Family::measure() by one kernel for labels and another for tables. A view of tables is the first
// column of each of the kernel's two relations.
void measure_two_atoms(const Source& source, const std::vector<View>* wanted,
                       TripleKernel of_labels, TableKernel of_tables,
                       std::span<const View> all_table_views, Section& section);

}  // namespace hombound
