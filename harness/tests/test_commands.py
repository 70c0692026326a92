"""The command line: help, formats, vector targets and the benchmark program."""

import csv
import json
import math
import os
import pty
import re
import select
import subprocess
from pathlib import Path

import pytest

COMMANDS = ["count", "bound", "analyze", "moments", "generate", "run", "fetch", "plot", "compare"]


@pytest.fixture
def graph(hombound):
    Path("g").write_text(
        hombound("generate", "rmat", "vertices=256", "edges=2000", "seed=1").stdout)
    return "g"


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_man_page_has_its_options(hombound, command):
    text = hombound(command, "--help").stdout
    assert f"Examples:\n  hombound {command}" in text
    page = (hombound.source / "harness/share/hombound.1").read_text().replace("\\-", "-")
    assert [option for option in re.findall(r"--[a-z-]+", text) if option not in page] == []


@pytest.mark.parametrize("words, message", [
    (["cuont"], "did you mean 'count'"),
    (["count", "g", "--patern", "K3"], "did you mean '--pattern'"),
    (["count", "g", "--pattern", "hous"], "did you mean 'house'"),
    (["count", "g", "--pattern", "0-1,1-"], "column 7"),
    (["count", "g", "--threads", "0"], "--threads"),
    (["count", "g", "--vector-target", "mmx"], "scalar"),
    (["count"], "GRAPH"),
    (["bound", "g", "--method", "ww"], "did you mean 'www'"),
    (["bound", "g", "--pattern", "cycle99"], "limit"),
    (["bound", "g", "--pattern", "clique65"], "hombound: in the pattern 'clique65'"),
    (["count", "g", "--pattern", "clique30"], "the limit is 256 atoms"),
    (["count", "g", "--pattern", "K60_60"], "hombound: in the pattern 'K60_60'"),
    (["count", "g", "--input-format", "metsi"], "did you mean"),
    (["count", "g", "--database", "d"], "give one of these"),
    (["count", "--database", "d"], "give a query"),
    (["count", "--database", "d", "--pattern", "K3"], "takes --sql"),
    (["count", "g", "--sql", "SELECT 1"], "need --database"),
    (["count", "-", "--labels", "-"], "standard input"),
    (["bound", "--synopsis", "s", "--labels", "l"], "needs a GRAPH"),
    (["analyze", "g"], "--out"),
    (["analyze", "g", "-o", "s", "--max-size", "2 miles"], "number of bytes"),
    (["analyze", "g", "-o", "absent/s"], "a folder that exists"),
    (["moments", "g", "--moment", "1,-1"], "--moment"),
    (["generate", "rmat", "vertices=9"], "'edges'"),
    (["run", "defualt"], "did you mean 'default'"),
])
def test_bad_usage_is_status_2(hombound, graph, words, message):
    assert message in hombound(*words, status=2).stderr


def test_formats_have_the_documented_headers(hombound, graph):
    def header(*words):
        return hombound(*words, "--format", "csv").stdout.splitlines()[0]

    assert header("count", graph) == "shape,true"
    assert header("bound", graph) == "shape,star,bistar,vvv,nnn,www"
    assert header("moments", graph, "--moment", "1") == "exponents,ln_moment"
    counts = hombound.counts(graph)
    assert len(counts) == 29
    listed = json.loads(hombound("count", graph, "--format=json").stdout)
    assert {row["shape"]: int(row["true"]) for row in listed} == counts
    moments = hombound.rows("moments", "--moment", "2", "--moment", "1,0,1", graph)
    assert [row["exponents"] for row in moments] == ["2", "1 0 1"]
    assert [float(row["ln_moment"]) for row in moments] == pytest.approx(
        [math.log(counts["path3"]), math.log(counts["path5"])])


def test_patterns_by_name_family_and_edges_agree(hombound, graph):
    counts = hombound.counts("--pattern=K23", "--pattern", "K2_3", "--pattern", "cycle6",
                             "--pattern", "a-b,c-d,b-c,e-f,d-e,f-a", "--pattern=0-1,2-3", graph)
    assert counts["K23"] == counts["K2_3"]
    assert counts["cycle6"] == counts["a-b,c-d,b-c,e-f,d-e,f-a"] > 0
    assert counts["0-1,2-3"] == hombound.counts(graph, "--pattern=K2")["K2"] ** 2


def test_every_vector_target_can_be_forced_and_agrees(hombound, graph):
    targets = hombound("--version").stdout.split(": ")[1].split()
    assert targets[-1] == "scalar"
    for command in ("count", "bound"):
        runs = [hombound(command, graph, "--vector-target", target) for target in targets]
        assert len({run.stdout for run in runs}) == 1
        assert all(f"vector target {target}," in run.stderr for target, run in zip(targets, runs))


def test_a_full_standard_output_is_a_failure(hombound, graph):
    with open("/dev/full", "w") as full:
        done = subprocess.run([hombound.path, "count", graph], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 1 and b"No space" in done.stderr


def test_benchmarks_report_rates_and_a_failed_one_fails_the_command(hombound, graph):
    if not hombound.has_option("HOMBOUND_BENCHMARKS"):
        pytest.skip("built without the benchmarks")

    def bench(*words):
        return subprocess.run([hombound.build / "hombound-bench", "--short", *words,
                               "--benchmark_min_time=0.001", "--benchmark_format=json"],
                              capture_output=True)

    done = bench(graph)
    assert done.returncode == 0
    cases = json.loads(done.stdout)["benchmarks"]
    assert {case["name"].split("/")[0] for case in cases} >= {"read", "pass", "moments", "lp",
                                                              "labelled", "sql"}
    counters = {"edges", "moments", "bounds", "bytes", "one_bound", "one_count", "one_query"}
    assert all(counters & set(case) for case in cases)
    assert bench("absent", "--benchmark_filter=count").returncode == 1
    assert bench("--benchmark_filter=nothing").returncode == 1


def test_benchmarks_time_the_sizes_of_pattern_that_a_workload_has(hombound):
    if not hombound.has_option("HOMBOUND_BENCHMARKS"):
        pytest.skip("built without the benchmarks")
    Path("g.graph").write_text("t 3 2\nv 0 a\nv 1 b\nv 2 a\ne 0 1\ne 1 2\n")
    Path("q.csv").write_text('pattern\nx:a-y:b\n"x:a-y:b,y-z:a"\n')
    done = subprocess.run([hombound.build / "hombound-bench", "--labelled=g.graph",
                           "--queries=q.csv", "--benchmark_filter=^labelled/.*/bound/hop",
                           "--benchmark_min_time=0.001", "--benchmark_format=json"],
                          capture_output=True, check=True)
    cases = json.loads(done.stdout)["benchmarks"]
    assert [case["name"].split("/")[4] for case in cases] == ["variables:2", "variables:3"]


def test_benchmarks_with_different_counters_share_one_csv(hombound, graph):
    if not hombound.has_option("HOMBOUND_BENCHMARKS"):
        pytest.skip("built without the benchmarks")
    done = subprocess.run([hombound.build / "hombound-bench", "--short", graph,
                           "--benchmark_filter=^read|^moments", "--benchmark_min_time=0.001",
                           "--benchmark_format=csv", "--benchmark_out=out.csv",
                           "--benchmark_out_format=csv"],
                          capture_output=True, text=True, check=True)
    assert Path("out.csv").read_text().endswith(done.stdout)
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert {(bool(row["edges"]), bool(row["moments"])) for row in rows} == {(True, False),
                                                                            (False, True)}


def test_a_slow_read_and_a_slow_count_show_progress_on_a_terminal(hombound):
    edges = hombound("generate", "erdos_renyi", "vertices=300", "edges=90000", "seed=1").stdout
    screen, terminal = pty.openpty()
    with subprocess.Popen([hombound.path, "count", "-", "--pattern=K12", "--threads=1"],
                          stdin=subprocess.PIPE, stderr=terminal) as job:
        def wait_for(text):
            shown = b""
            while text not in shown and select.select([screen], [], [], 60)[0]:
                shown += os.read(screen, 4096)
            return text in shown

        reading = wait_for(b"\rreading standard input: ")
        job.stdin.write(edges.encode())
        job.stdin.close()
        counting = wait_for(b"\rcounting K12: ")
        job.kill()
    assert reading and counting


def test_generate_writes_the_graph_of_a_config_with_each_edge_once(hombound, graph):
    Path("c.yaml").write_text(
        "datasets: [{name: g, generator: rmat, vertices: 256, edges: 2000, seed: 1}]")
    hombound("run", "c.yaml")
    done = hombound("count", graph, "--format=csv")
    assert "dropped 0 self-loops and 0 repeated" in done.stderr
    table = Path("results/c/g.csv").read_text().splitlines()
    assert done.stdout.splitlines() == [",".join(row.split(",")[:2]) for row in table]
