// Turns the kernels' moments by triple of labels into the rows of a section.
#pragma once

#include "estimator/family.hpp"

namespace hombound {

using TripleKernel = TripleMoments (*)(const LabelledGraph&, std::span<const Exponents>,
                                       WantedTriples);

std::vector<Exponents> grid_of(const Section& section);

// A view is the sides of three labels. Those that are wanted and empty get a row too.
void append_triples(const LabelledGraph& graph, TripleKernel kernel,
                    std::optional<std::span<const View>> wanted, Section& section);

}  // namespace hombound
