"""A config's faults are named with their line, and its methods mean what they say."""

import json
from pathlib import Path

import pytest

DATA = "datasets: [{name: g, generator: hubs, vertices: 9, hubs: 2}]\n"


def method(statistic):
    return DATA + f"methods:\n  - name: m\n    statistics:\n      - {statistic}\n"


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12))
FAULTS = {
    "unknown key": (DATA + "metods: [star]\n", 2, "did you mean 'methods'"),
    "unknown method": (DATA + "methods:\n  - bistr\n", 3, "did you mean 'bistar'"),
    "unknown parent": (DATA + "methods: [{name: a, extends: a}]\n", 2, "unknown method"),
    "unknown graph": ("datasets:\n  - CA-GrQk\n", 2, "did you mean 'CA-GrQc'"),
    "unknown pattern": (DATA + "patterns:\n  - K3\n  - cycel4\n", 4, "did you mean 'cycle4'"),
    "unknown generator": ("datasets: [{name: g, generator: rmatt}]", 1, "did you mean 'rmat'"),
    "duplicate key": (DATA + "name: a\nname: b\n", 3, "duplicate"),
    "duplicate column": (DATA + "methods: [star, star]\n", 2, "already"),
    "duplicate data set": ("datasets:\n  - file: a.txt\n  - file: A.csv\n", 3, "already"),
    "cycle": ("datasets: &x [*x]\n", 1, "alias"),
    "merge": ("datasets:\n  - &a {file: a}\n  - {<<: *a, name: b}\n", 3, "<<"),
    "empty value": ("name:\n" + DATA, 1, "missing"),
    "second document": (DATA + "---\nname: b\n", 2, "second"),
    "deep": ("datasets: " + "[" * 600 + "]" * 600, 1, "nesting"),
    "very deep": ("[" * 1_000_000, 1, "nesting"),
    "alias bomb": (BOMB, 6, "limit"),
    "huge": ("#" * 3_000_000, 1, "limit"),
    "empty": ("", 1, "empty"),
    "not YAML": (DATA + "name: 'open\nx: [\n  - ]: {\n", 2, ""),
    "nan": (method("path: [.nan]"), 5, "number"),
    "infinity": (method("path: [inf]"), 5, "max_degree"),
    "negative": (method("path: [1, -1]"), 5, "from 0"),
    "unused letter": (method("{path: [1], where: {p: [1]}}"), 5, "'p'"),
    "huge grid": (method("path: [&a {from: 0, to: 99}, *a, *a, *a, *a, *a]"), 5, "limit"),
    "fraction": (DATA + "repeats: 1.5\n", 2, "whole"),
    "later format": (DATA + "format_version: 2\n", 2, "format_version"),
    "escaping name": ("datasets: [{name: ../out, file: a}]\n", 1, "slash"),
    "reserved name": ("datasets: [{name: _average, file: a}]\n", 1, "_average"),
    "false name": (DATA.replace("name: g", "name: com-youtube"), 1, "real data set"),
    "labels of tables": ("datasets:\n  - {name: t, tables: {R: r}, labels: l}\n", 2, "'labels'"),
    "no queries": ("datasets:\n  - database: d\n", 2, "'queries'"),
    "empty queries": ("datasets:\n  - {file: g, queries: []}\n", 2, "list"),
    "bad own pattern": ("datasets:\n  - file: g\n    queries: ['0:a-1,0:b-2']\n", 3, "two labels"),
    "setting of another family": (method("{path: [1], levels: 3}"), 5, "'levels'"),
    "unused table": ("datasets:\n  - name: t\n    tables: {R: r, S: s}\n    queries: ['R(a,b)']\n",
                     3, "'S'"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_named_with_its_line(hombound, fault):
    text, line, message = FAULTS[fault]
    Path("c.yaml").write_text(text)
    done = hombound("run", "c.yaml", "--offline", status=2)
    assert message in done.stderr and not Path("results").exists()
    assert done.stderr.startswith(f"hombound: c.yaml:{line}: " if message else "hombound: c.yaml:")


def test_grids_expand_and_numbers_are_decimal(hombound):
    Path("c.yaml").write_text(method("{path: [p, [010, 1], p], where: {p: {from: 0.1, to: 0.3, "
                                     "step: 0.2}}}"))
    hombound("run", "c.yaml")
    config = json.loads(Path("results/c/run.json").read_text())["config"]
    assert config["methods"][0]["statistics"] == [
        "path(0.1,10,0.1)", "path(0.1,1,0.1)", "path(0.3,10,0.3)", "path(0.3,1,0.3)"]


@pytest.mark.parametrize("line_end, encoding", [("\r", "utf-8"), ("\r\n", "utf-8-sig"),
                                                ("\r\n", "utf-16")])
def test_line_ends_and_marks_change_no_config(hombound, line_end, encoding):
    Path("g.txt").write_text("0 1\n1 2\n")
    lines = ["patterns: [path3]", "methods:", "  - star", ""]
    Path("c.yaml").write_bytes(line_end.join(lines).encode(encoding))
    done = hombound("bound", "g.txt", "--config=c.yaml", "--format=csv")
    assert done.stdout == "shape,star\npath3,6\n"


@pytest.mark.parametrize("name, graphs", [("fig54", 39), ("tighter", 39), ("larger", 6),
                                          ("labelled", 3)])
def test_configs_of_real_data_name_their_graphs(hombound, name, graphs):
    hombound("run", name, "--offline", status=3)
    assert len(json.loads(Path(f"results/{name}/run.json").read_text())["missing"]) == graphs


def test_default_graphs_are_the_same_on_every_machine(hombound):
    config = (hombound.source / "configs/default.yaml").read_text()
    Path("c.yaml").write_text(config.replace("patterns: all", "patterns: [path3]"))
    hombound("run", "c.yaml")
    run = json.loads(Path("results/default/run.json").read_text())
    assert [dataset["edges"] for dataset in run["datasets"]] == [
        199884, 27616, 180000, 31801, 181373, 149342, 103902, 56603]
