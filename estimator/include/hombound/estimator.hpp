// All that a query optimiser needs:
//
//   const std::string bytes = Synopsis::analyse(Graph(edges), "norm").to_bytes();
//   const Bound bound = Synopsis::from_bytes(bytes).bound(Query::pattern("cycle5"));
#pragma once

#include "hombound/method.hpp"
#include "hombound/sql.hpp"
#include "hombound/synopsis.hpp"
