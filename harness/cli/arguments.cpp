#include "harness/cli/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <CLI/CLI.hpp>

#include "harness/base/installation.hpp"
#include "harness/base/text.hpp"
#include "harness/config/method.hpp"

namespace hombound {
namespace {

std::vector<std::string> target_names() {
  std::vector<std::string> names;
  for (const VectorTarget target : available_vector_targets())
    names.emplace_back(vector_target_name(target));
  return names;
}

// Such as 2000000, 2MB or 512KiB.
std::size_t parse_size(const std::string& text) {
  const std::size_t digits = std::min(text.find_first_not_of("0123456789."), text.size());
  std::string unit = lower_case(trimmed(std::string_view(text).substr(digits)));
  if (unit.ends_with('b')) unit.pop_back();
  const std::map<std::string, double> factors = {
      {"", 1}, {"k", 1e3}, {"m", 1e6}, {"g", 1e9}, {"ki", 0x1p10}, {"mi", 0x1p20}, {"gi", 0x1p30}};
  const double bytes = factors.contains(unit)
                           ? parse_number(text.substr(0, digits)).value_or(0) * factors.at(unit)
                           : 0;
  if (bytes < 1 || bytes > 1e18)
    throw InputError("--max-size needs a number of bytes, such as 500000 or 2MB, not " +
                     in_quotes(text));
  return static_cast<std::size_t>(bytes);
}

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(1);
    app_.set_version_flag("--version",
                          fmt::format("hombound {} ({})\nvector targets, the default first: {}",
                                      kVersion, kCommit, fmt::join(target_names(), " ")));
    app_.footer(
        "Examples:\n  hombound count graph.txt.gz\n  hombound bound graph.txt --pattern cycle6 "
        "--explain\n"
        "  hombound run default && hombound plot results/default\n\n"
        "Exit status: 0 done, 1 failed, 2 bad usage or input, 3 some data sets or queries "
        "were missing or failed.");
    add_no_mpi(app_);
    add_query_commands();
    add_graph_commands();
    add_run_commands();
  }

  std::optional<Arguments> parse(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() != 0) throw InputError(explain(error, argc, argv));
      app_.exit(error);
      return std::nullopt;
    }
    arguments_.command = app_.get_subcommands()[0]->get_name();
    return arguments_;
  }

 private:
  // A mistyped name is the likeliest cause of any error.
  std::string explain(const CLI::ParseError& error, int argc, char** argv) {
    std::vector<std::string> names;
    if (app_.get_subcommands().empty()) {
      for (const CLI::App* command : app_.get_subcommands({})) names.push_back(command->get_name());
      return (argc > 1 && argv[1][0] != '-' ? unknown_name("command", argv[1], names) + " Give"
                                            : std::string("give")) +
             fmt::format(" a command first: {}. See --help.", fmt::join(names, ", "));
    }
    const CLI::App* command = app_.get_subcommands()[0];
    for (const CLI::Option* option : command->get_options()) {
      for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
    }
    for (const std::string& extra : command->remaining()) {
      if (extra.starts_with("--synopsis"))
        return command->get_name() + " needs the data; only bound takes --synopsis";
      if (extra.starts_with("--")) return unknown_name("option", extra, names);
    }
    return fmt::format("{}. See 'hombound {} --help'.", error.what(), command->get_name());
  }

  CLI::App& command(const std::string& name, const std::string& purpose,
                    const std::string& examples) {
    CLI::App& app = *app_.add_subcommand(name, purpose)->footer("Examples:\n" + examples);
    add_no_mpi(app);
    return app;
  }

  void add_no_mpi(CLI::App& app) {
    app.add_flag("--no-mpi", arguments_.no_mpi, "Work alone, even as one of a launcher's tasks");
  }

  static CLI::Option* repeated(CLI::App& app, const std::string& name,
                               std::vector<std::string>& values, const std::string& help) {
    return app
        .add_option_function<std::string>(
            name, [&values](const std::string& value) { values.push_back(value); },
            help + " (repeatable)")
        ->trigger_on_parse();
  }

  void add_computing(CLI::App& app) {
    app.add_option("--threads", arguments_.threads,
                   "Threads (default: all that this process may use)")
        ->check(CLI::Range(1, 4096));
    app.add_option_function<std::string>(
           "--vector-target",
           [this](const std::string& name) {
             for (const VectorTarget target : available_vector_targets()) {
               if (vector_target_name(target) == name) arguments_.target = target;
             }
           },
           "Force the vector code (default: the first)")
        ->check(CLI::IsMember(target_names()));
  }

  void add_format(CLI::App& app) {
    app.add_option("--format", arguments_.format, "Output (default: table)")
        ->check(CLI::IsMember({"table", "csv", "json"}));
  }

  void add_time_limit(CLI::App& app) {
    app.add_option_function<std::string>(
           "--time-limit",
           [this](const std::string& text) {
             const double seconds = parse_number(text).value_or(0);
             if (seconds <= 0 || seconds > 1e8)
               throw InputError("--time-limit needs a positive number of seconds");
             arguments_.time_limit = seconds;
           },
           "Leave a count empty if it takes longer")
        ->type_name("SECONDS");
  }

  void add_reading(CLI::App& app) {
    app.add_option("GRAPH", arguments_.input,
                   "An edge list, compressed or not; - is standard input");
    repeated(app, "--input-format", arguments_.input_formats,
             fmt::format("{} (default: detected); R=FORMAT for one table",
                         fmt::join(input_format_names(), ", ")))
        ->type_name("FORMAT");
    repeated(app, "--columns", arguments_.columns,
             "The two columns, by name or position from 1; R=A,B for one table")
        ->type_name("A,B");
    app.add_flag_callback(
        "--header", [this] { arguments_.read.header = true; }, "The first row names the columns");
    app.add_flag_callback(
           "--no-header", [this] { arguments_.read.header = false; }, "The first row is an edge")
        ->excludes("--header");
    app.add_option_function<std::string>(
        "--delimiter",
        [this](const std::string& text) { arguments_.read.delimiter = parse_delimiter(text); },
        "space, tab, comma, semicolon, | or : (default: detected)");
    app.add_option("--member", arguments_.read.member, "The file to read from an archive");
    add_computing(app);
  }

  void add_data(CLI::App& app) {
    app.add_option("--labels", arguments_.labels, "Rows of a vertex and its label")
        ->type_name("FILE");
    repeated(app, "--table", arguments_.tables, "A table of two columns")->type_name("R=FILE");
    app.add_option("--database", arguments_.database,
                   "A folder of delimited files, one table each, or an SQLite file")
        ->type_name("DIR|FILE");
    add_reading(app);
  }

  void add_queries(CLI::App& app) {
    repeated(app, "--pattern", arguments_.patterns,
             "A name such as K4 or cycle6, or edges such as 0-1,1-2 or a:author-b:paper");
    repeated(app, "--query", arguments_.queries, "A join of tables, such as 'R(a,b), S(b,c)'");
    repeated(app, "--sql", arguments_.sql, "A SELECT statement over the database");
    repeated(app, "--queries", arguments_.query_files,
             "A CSV with a pattern or sql column, or t/v/e or .sql files")
        ->type_name("FILE|DIR");
    app.add_flag("--sub-queries", arguments_.sub_queries,
                 "A row for every connected sub-join of each SQL query");
    add_data(app);
    add_format(app);
  }

  void add_methods(CLI::App& app) {
    repeated(
        app, "--method", arguments_.methods,
        fmt::format("{}, or one of --config", fmt::join(method_names(Method::built_in()), ", ")));
    app.add_option("--config", arguments_.config, "Take the methods and patterns from a config");
  }

  void add_fetching(CLI::App& app, const std::string& data_help) {
    app.add_option("CONFIG", arguments_.input,
                   "A YAML file, or an installed name such as default or fig54")
        ->required();
    app.add_option("--data", arguments_.fetch.data, data_help)->type_name("DIR");
    app.add_flag("--offline", arguments_.fetch.offline, "Download nothing");
    app.add_option("--mirror", arguments_.fetch.mirror,
                   "An address that stands for SNAP's /data/ folder")
        ->envname("HOMBOUND_MIRROR")
        ->type_name("URL");
    app.add_option("--timeout", arguments_.fetch.timeout_seconds,
                   "Seconds without data before a download fails (default: 30)")
        ->check(CLI::Range(1, 86400));
    app.add_flag("--allow-missing", arguments_.allow_missing,
                 "Exit with 0 if data sets are only missing");
    add_computing(app);
  }

  void add_query_commands() {
    CLI::App& count =
        command("count", "Count patterns in a graph, or the rows of a join, exactly",
                "  hombound count graph.txt.gz\n"
                "  hombound count graph.csv --pattern K4 --pattern 0-1,1-2,2-0\n"
                "  hombound count graph.txt --labels labels.txt --queries patterns.csv\n"
                "  hombound count --query 'R(a,b), S(b,c)' --table R=r.csv --table S=s.csv\n"
                "  hombound count --database shop --queries queries.sql");
    add_queries(count);
    add_time_limit(count);

    CLI::App& bound =
        command("bound", "Compute certified upper bounds on those counts",
                "  hombound bound graph.txt --method www --method norm\n"
                "  hombound bound --query 'R(a,b), R(b,c), R(c,a)' --table R=r.csv --explain\n"
                "  hombound bound --database shop --sql 'SELECT * FROM a JOIN b ON a.x = b.y'\n"
                "  hombound bound --synopsis graph.synopsis --pattern a:author-b:paper");
    add_queries(bound);
    bound.add_option("--synopsis", arguments_.synopsis, "What analyze wrote, in place of the data")
        ->type_name("FILE");
    add_methods(bound);
    bound.add_flag("--explain", arguments_.explain, "Print the inequality behind each bound");
    bound
        .add_option("--write-lp", arguments_.lp_file,
                    "Write the LP of one pattern, for the last method, in CPLEX format")
        ->type_name("FILE");

    CLI::App& analyze = command(
        "analyze", "Save the statistics that bounds need, as a synopsis",
        "  hombound analyze graph.txt --labels labels.txt --method triangle -o graph.synopsis\n"
        "  hombound analyze --database shop --queries queries.sql -o shop.synopsis");
    analyze.add_option("-o,--out", arguments_.out, "The synopsis; - is standard output")
        ->required()
        ->type_name("FILE");
    analyze
        .add_option_function<std::string>(
            "--max-size",
            [this](const std::string& text) { arguments_.max_size = parse_size(text); },
            "Leave out the least useful statistics to fit, as in 500000 or 2MB")
        ->type_name("BYTES");
    add_methods(analyze);
    const std::string lesson = " that shows which columns are joined and filtered";
    repeated(analyze, "--queries", arguments_.query_files, "A file of SQL" + lesson)
        ->type_name("FILE|DIR");
    repeated(analyze, "--sql", arguments_.sql, "A statement" + lesson);
    repeated(analyze, "--join", arguments_.joins, "Two columns that queries will join")
        ->type_name("R.A=S.B");
    add_data(analyze);
  }

  void add_graph_commands() {
    CLI::App& moments = command("moments", "Compute natural logarithms of path moments",
                                "  hombound moments graph.txt --moment 3,0,3 --moment 2.5");
    repeated(moments, "--moment", arguments_.moments, "The exponents along the walk")
        ->required()
        ->type_name("E1,E2,...");
    add_reading(moments);
    add_format(moments);

    CLI::App& generate =
        command("generate", "Write a seeded graph to standard output",
                "  hombound generate power_law vertices=10000 edges=40000 top_degree=900 seed=1");
    generate
        .add_option("GENERATOR", arguments_.input,
                    "erdos_renyi, small_world, rmat, power_law, hubs or random_hubs")
        ->required();
    generate.add_option("PARAMETERS", arguments_.inputs, "As name=value");
  }

  void add_run_commands() {
    CLI::App& run = command(
        "run", "Run an experiment, or go on with one that was interrupted",
        "  hombound run default\n  hombound run fig54 --data snap --offline --allow-missing\n"
        "  mpirun -n 4 hombound run mine.yaml --out results/mine");
    add_fetching(run, "A folder of local copies of the data");
    run.add_option("--out", arguments_.out, "The run's folder (default: results/NAME)")
        ->type_name("DIR");
    run.add_flag("--fresh", arguments_.fresh, "Compute everything again");
    run.add_option("--separator", arguments_.separator, "In the tables (default: comma)")
        ->check(CLI::IsMember({"comma", "space"}));
    add_time_limit(run);

    add_fetching(command("fetch", "Download and check a config's SNAP graphs",
                         "  hombound fetch fig54 --data snap"),
                 "Download into this folder, not the cache");

    CLI::App& plot = command("plot", "Draw the figures and report.html of a run",
                             "  hombound plot results/default");
    plot.add_option("RUN_DIR", arguments_.input, "The folder of a run or a comparison")->required();
    plot.add_option("--out", arguments_.out, "Where to write (default: the same folder)")
        ->type_name("DIR");

    CLI::App& compare =
        command("compare", "Check that runs agree, and compare their speed",
                "  hombound compare laptop/grids server/grids --out results/comparison");
    compare
        .add_option("RUN_DIR", arguments_.inputs, "Two or more runs; speeds are against the first")
        ->required()
        ->expected(2, -1);
    compare.add_option("--out", arguments_.out, "Also write figures and report.html there")
        ->type_name("DIR");
    add_format(compare);
  }

  Arguments arguments_;
  CLI::App app_{"Exact homomorphism counts, and certified upper bounds on the size of a join.",
                "hombound"};
};

}  // namespace

std::optional<Arguments> parse_arguments(int argc, char** argv) {
  return CommandLine().parse(argc, argv);
}

}  // namespace hombound
