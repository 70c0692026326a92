"""Labelled patterns, files of queries and synopses, through the commands and in a run."""

import csv
import itertools
import json
import math
import random
import re
import resource
from pathlib import Path

import pytest

LABELS = ["author", "paper", "short paper"]
PATTERNS = {
    "edge": "a:author-b:paper",
    "path": "0:author-1:paper,1-2:author,2-3",
    "triangle": '0:author-1:paper,1-2:"short paper",2-0',
    "square": "0:paper-1:paper,1-2:author,2-3:author,3-0",
    "plain": "0-1,1-2,2-0",
}
GRAPH = ["g.txt", "--labels=labels.csv"]
METHODS = ["star", "norm", "mixed", "triangle"]
BY_ALL = [f"--method={method}" for method in METHODS]


def write_queries(rows, header=("name", "pattern")):
    with open("q.csv", "w", newline="") as file:
        csv.writer(file).writerows([header, *rows])


def brute_force(edges, labels, pattern):
    ends = re.findall(r'(\w+)(?::"?([\w ]+))?', pattern)
    vertices = sorted({name for name, _ in ends})
    choices = [[v for v in labels if all(label in ("", labels[v]) for name, label in ends
                                         if name == vertex)] for vertex in vertices]
    places = [vertices.index(name) for name, _ in ends]
    return sum(all((image[a], image[b]) in edges for a, b in zip(places[::2], places[1::2]))
               for image in itertools.product(*choices))


@pytest.fixture
def counts(hombound):
    draw = random.Random(1)
    labels = {f"v{i}": LABELS[i % 3] for i in range(18)}
    edges = draw.sample(list(itertools.combinations(labels, 2)), 70)
    Path("g.txt").write_text("".join(f"{a} {b}\n" for a, b in edges))
    Path("labels.csv").write_text("".join(f"{v},{label}\n" for v, label in labels.items()))
    write_queries(PATTERNS.items())
    both_ways = {*edges, *(edge[::-1] for edge in edges)}
    return {name: brute_force(both_ways, labels, pattern) for name, pattern in PATTERNS.items()}


def test_counts_are_exact_and_bounds_descend_to_them(hombound, counts):
    assert hombound.counts(*GRAPH, "--queries=q.csv") == counts and all(counts.values())
    assert hombound.counts(*GRAPH, "--queries=q.csv", "--time-limit=100") == counts
    for row in hombound.rows("bound", *GRAPH, "--queries=q.csv", *BY_ALL):
        numbers = [*(float(row[method]) for method in METHODS), counts[row["shape"]]]
        assert numbers == sorted(numbers, reverse=True)


def test_a_tve_graph_brings_its_labels_and_a_folder_its_queries(hombound):
    Path("g.graph").write_text("t 3 2\nv 0 5 1\nv 1 6 2\nv 2 5 1\ne 0 1\ne 1 2\n")
    Path("q").mkdir()
    Path("q/edge.graph").write_text("t 2 1\nv 0 5 1\nv 1 6 1\ne 0 1\n")
    assert hombound.counts("g.graph", "--queries=q", "--pattern=0-1") == {"0-1": 4, "edge": 2}


def test_an_absent_label_gives_0_but_absent_labels_are_an_error(hombound, counts):
    for command in ("count", "bound"):
        done = hombound(command, *GRAPH, "--pattern=0:editor-1", "--format=csv")
        assert set(done.stdout.splitlines()[1].split(",")[1:]) == {"0"}
        assert "label 'editor'" in done.stderr and "warning:" not in done.stderr
        assert "--labels" in hombound(command, "g.txt", "--pattern=0:author-1", status=2).stderr


@pytest.mark.parametrize("command", ["count", "bound"])
def test_a_bad_query_costs_no_other_its_row(hombound, counts, command):
    write_queries([("first", "0-1"), ("bad", "0-1,1-"), ("=last\n()", "0:paper-1")])
    done = hombound(command, *GRAPH, "--queries=q.csv", "--format=csv", status=3)
    _, first, bad, last = csv.reader(done.stdout.splitlines())
    assert all(first) and not any(bad[1:]) and all(last) and last[0] == "'=last ()"
    assert "'bad': q.csv:3: in the pattern" in done.stderr
    done = hombound(command, *GRAPH, "--queries=q.csv", "--format=json", status=3)
    assert ["error" in row for row in json.loads(done.stdout)] == [False, True, False]
    write_queries([("bad", "0-0")])
    assert hombound(command, *GRAPH, "--queries=q.csv", status=2).stdout == ""


def test_a_synopsis_gives_the_bounds_of_the_data_without_it(hombound, counts):
    direct = hombound.rows("bound", *GRAPH, "--queries=q.csv", *BY_ALL)
    hombound("analyze", *GRAPH, "--method=triangle", "-o", "whole")
    limit = Path("whole").stat().st_size * 2 // 3
    hombound("analyze", *GRAPH, "--method=triangle", f"--max-size={limit}", "-o", "small")
    assert Path("small").stat().st_size <= limit
    Path("g.txt").unlink()
    saved = hombound.rows("bound", "--synopsis=whole", "--queries=q.csv", *BY_ALL)
    small = hombound.rows("bound", "--synopsis=small", "--queries=q.csv")
    assert list(small[0]) == ["shape", "triangle"]
    for first, second, third in zip(direct, saved, small, strict=True):
        assert float(third["triangle"]) >= counts[first["shape"]]
        for method in METHODS:
            assert float(second[method]) == pytest.approx(float(first[method]), rel=1e-3)


def test_a_synopsis_holds_tables_and_the_methods_of_a_config(hombound, counts):
    Path("c.yaml").write_text("methods: [{name: size, statistics: [path: [1]]}]")
    hombound("analyze", "--table=R=g.txt", "--config=c.yaml", "-o", "s")
    words = ["bound", "--synopsis=s", "--method=size"]
    assert hombound.rows(*words, "--query=R(a,b), R(b,c)")[0]["size"].startswith("4900")
    assert "unknown table 'S'" in hombound(*words, "--query=S(a,b)", status=2).stderr
    assert "holds tables" in hombound(*words, "--pattern=K3", status=2).stderr


def test_an_unfit_synopsis_is_refused_by_name(hombound, counts):
    def message(name, *words):
        text = hombound("bound", "--synopsis", name, *words, status=2).stderr.splitlines()[-1]
        assert text.startswith(f"hombound: {name}: ")
        return text

    hombound("analyze", *GRAPH, "--method=star", "-o", "s")
    assert "norm" in message("s", "--method=norm")
    Path("cut").write_bytes(Path("s").read_bytes()[:-9])
    assert "damaged" in message("cut")
    assert "bound --synopsis" in hombound("bound", "s", status=2).stderr
    assert "needs the data" in hombound("count", "--synopsis=s", status=2).stderr
    assert "not a" in message("g.txt") and "cannot read" in message("absent")


def test_analyze_never_loses_a_file(hombound, counts):
    hombound("analyze", *GRAPH, "--method=star", "-o", "s")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "an input" in hombound("analyze", *GRAPH, "-o", "./labels.csv", status=2).stderr
    assert "--max-size" in hombound("analyze", *GRAPH, "--max-size=9", "-o", "s", status=2).stderr
    assert "adaptive" in hombound("analyze", *GRAPH, "--method=adaptive", "-os", status=2).stderr
    hombound("analyze", *GRAPH, "-o", "s", status=1,
             preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_labelled_certificate_multiplies_out_and_names_its_trees(hombound, counts):
    words = ["bound", *GRAPH, "--pattern", PATTERNS["square"], "--method=mixed"]
    [row] = json.loads(hombound(*words, "--format=json").stdout)
    certificate = row["certificates"]["mixed"]
    assert math.exp(sum(use["weight"] * use["ln_value"] for use in certificate["statistics"])
                    ) == pytest.approx(row["bounds"]["mixed"])
    assert sum(tree["weight"] for tree in certificate["trees"]) == pytest.approx(1)
    for tree in certificate["trees"]:
        assert sorted(branch["variable"] for branch in tree["branches"]) == list("0123")
    text = hombound(*words, "--explain").stdout
    assert "spanning trees" in text and "paper" in text.split("\n  atom")[1]


def test_a_run_has_a_row_a_query_and_keeps_published_figures_apart(hombound, counts):
    write_queries([(name, pattern, 1, 3 * counts[name] if name != "plain" else "", "text")
                   for name, pattern in PATTERNS.items()] + [("bad", "0-", "", "", "")],
                  ("name", "pattern", "true", "peer", "remark"))
    Path("data/graphs").mkdir(parents=True)
    for name in ("g.txt", "labels.csv", "q.csv"):
        Path(name).rename(f"data/graphs/{name}")
    Path("c.yaml").write_text(
        "methods: [star, mixed]\nrepeats: 1\ndatasets:\n"
        "  - {file: far/graphs/g.txt, labels: graphs/labels.csv, queries: graphs/q.csv}\n"
        "  - {name: made, generator: hubs, vertices: 30, hubs: 9, labels: 2,\n"
        "     queries: [{name: edge, edges: '0:0-1:1'}]}\n")
    done = hombound("run", "c.yaml", "--data=data", "--out=out", status=3)
    assert "peer (published)" in done.stdout and "Refused: g" in done.stdout
    assert "states other counts for 5 rows" in done.stderr
    rows = list(csv.DictReader(Path("out/g.csv").read_text().splitlines()))
    assert {row["shape"]: int(row["true"]) for row in rows[:-1]} == counts
    assert list(rows[-1].values()) == ["bad", "", "", "", ""]
    assert "\nmade/edge," in Path("out/_average.csv").read_text()
    record = json.loads(Path("out/run.json").read_text())["datasets"][0]
    assert record["published"] == ["peer"] and record["overestimate"]["peer"] == pytest.approx(3)
    assert [query["size"] for query in record["queries"][:-1]] == [2, 4, 3, 4, 3]
    hombound("analyze", "data/graphs/g.txt", "--labels=data/graphs/labels.csv", "--method=mixed",
             "-o", "s")
    assert record["costs"]["mixed"]["synopsis_bytes"] == Path("s").stat().st_size


def test_stored_counts_follow_the_labels_and_the_queries(hombound, counts):
    def run(out="out"):
        hombound("run", "c.yaml", "--out", out)
        return Path(out, "g.csv").read_text()

    Path("c.yaml").write_text("datasets: [{file: g.txt, labels: labels.csv, queries: q.csv}]")
    first = run()
    assert run("first") == first and "same numbers" in hombound("compare", "out", "first").stdout
    write_queries([(name, text.replace("a:author", "a:paper")) for name, text in PATTERNS.items()])
    assert first != run() == run("second")
    assert "its queries" in hombound("compare", "out", "first", status=1).stdout
    Path("labels.csv").write_text(Path("labels.csv").read_text().replace("v0,author", "v0,paper"))
    assert run("second") == run("third") != Path("out/g.csv").read_text()
