// The command line, parsed.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/base/errors.hpp"
#include "harness/data/locator.hpp"
#include "hombound/execution.hpp"

namespace hombound {

struct Arguments {
  std::string command;
  std::string input;                // the graph, the config, the run or the generator
  std::vector<std::string> inputs;  // the runs of compare, or the parameters of generate
  std::size_t threads = 0;          // 0 for all
  VectorTarget target = available_vector_targets().front();
  std::string format = "table";
  bool no_mpi = false;

  std::vector<std::string> patterns;
  std::vector<std::string> queries;
  std::vector<std::string> sql;
  std::vector<std::string> query_files;
  bool sub_queries = false;
  std::vector<std::string> joins;
  std::vector<std::string> tables;
  std::string labels;
  std::string database;
  std::string synopsis;
  std::optional<std::size_t> max_size;
  std::vector<std::string> columns;
  std::vector<std::string> input_formats;
  ReadOptions read;
  std::optional<double> time_limit;
  std::vector<std::string> methods;
  std::string config;
  bool explain = false;
  std::string lp_file;
  std::vector<std::string> moments;

  std::string out;
  FetchOptions fetch;
  bool allow_missing = false;
  bool fresh = false;
  std::string separator = "comma";
};

// Returns nothing after --help or --version. Throws InputError.
std::optional<Arguments> parse_arguments(int argc, char** argv);

}  // namespace hombound
