"""Joins of tables: counts, the classic bounds, and the proofs."""

import json
import math
import random
import re
import sqlite3
from pathlib import Path

import pytest
from scipy.optimize import linprog

TRIANGLE = "R(a,b), S(b,c), T(c,a)"


@pytest.fixture
def tables(hombound):
    draw = random.Random(2)
    rows = {name: [(f"v{int(20 * draw.random() ** skew)}", f"v{draw.randrange(20)}")
                   for _ in range(size)]
            for name, skew, size in (("R", 4, 90), ("S", 1, 70), ("T", 2, 200), ("Z", 1, 0))}
    for name, pairs in rows.items():
        Path(name).write_text("from,to\n" + "".join(f"{a},{b}\n" for a, b in pairs))
    return {name: set(pairs) for name, pairs in rows.items()}


def flags(query):
    names = set(re.findall("[A-Z]", query))
    return ["--query", query, *(f"--table={name}={name}" for name in names)]


def sql_count(tables, query):
    database = sqlite3.connect(":memory:")
    for name, pairs in tables.items():
        database.execute(f"create table {name} (x, y)")
        database.executemany(f"insert into {name} values (?, ?)", pairs)
    atoms = re.findall(r"(\w)\((\w),(\w)\)", query)
    places = [(variable, f"t{i}.{column}") for i, (_, *variables) in enumerate(atoms)
              for variable, column in zip(variables, "xy")]
    return database.execute(
        "select count(*) from " + ", ".join(f"{atom[0]} t{i}" for i, atom in enumerate(atoms)) +
        " where " + " and ".join(f"{place} = {dict(places)[name]}" for name, place in places)
    ).fetchone()[0]


@pytest.mark.parametrize("query", [TRIANGLE, "R(a,b), R(b,c), R(c,a)", "T(x,x), S(x,y)",
                                   "R(a,b), T(a,b), T(b,a)", "R(a,b), S(c,d)", "R(a,b), Z(b,c)"])
def test_count_equals_sqlite_and_bounds_descend_to_it(hombound, tables, query):
    count = sql_count(tables, query)
    assert hombound.counts(*flags(query)) == {query: count}
    [row] = hombound.rows("bound", *flags(query))
    bounds = [float(row[method]) for method in ("star", "bistar", "vvv", "nnn", "www")]
    assert bounds + [count] == sorted(bounds + [count], reverse=True)


def test_values_match_across_spellings_and_encodings(hombound):
    Path("R").write_bytes("1,Zoë\n2,7\n3,x\n".encode("cp1252"))
    Path("S").write_bytes('id;b;c\n0;"Zoë";1\n1;7.0;2\n2;07;3\n'.encode("utf-16"))
    query = "R(a,b), S(b,c)"
    assert hombound.counts(*flags(query), "--columns=S=b,c") == {query: 2}


def test_dropping_repeated_rows_earns_a_warning_that_a_run_keeps(hombound):
    Path("R").write_text("1 2\n2 3\n")
    assert "warning:" not in hombound("bound", *flags("R(a,b)")).stderr
    Path("R").write_text("1 2\n2 3\n1 2\n")
    notes = hombound("bound", *flags("R(a,b)")).stderr
    assert "\nwarning: R: the table R is taken as a set" in notes
    Path("c.yaml").write_text("datasets: [{name: t, tables: {R: R}, queries: ['R(a,b)']}]")
    assert "warning:" in hombound("run", "c.yaml").stderr
    [warning] = json.loads(Path("results/c/run.json").read_text())["datasets"][0]["warnings"]
    assert "1 repeated" in warning


def test_classic_bounds_are_special_cases(hombound, tables):
    [row] = hombound.rows("bound", *flags(TRIANGLE), "--config=classic")
    agm = math.sqrt(math.prod(len(tables[name]) for name in "RST"))
    assert float(row["agm"]) == pytest.approx(agm)
    Path("S").write_text("".join(f"v{i},v{(i + step) % 99}\n"
                                 for i in range(99) for step in (1, 2)))
    [row] = hombound.rows("bound", *flags(TRIANGLE), "--config=classic")
    assert float(row["max-degree"]) == 2 * len(tables["R"]) < float(row["agm"])


def test_explanation_and_certificate_multiply_out(hombound, tables):
    words = ["bound", *flags(TRIANGLE), "--method=norm"]
    [result] = json.loads(hombound(*words, "--format=json").stdout)
    bound, certificate = result["bounds"]["norm"], result["certificates"]["norm"]
    assert math.exp(sum(use["weight"] * use["ln_value"]
                        for use in certificate["statistics"])) == pytest.approx(bound)
    factors = re.findall(r"  ([\d.e+]+) +([\d.e-]+)  +\S*H\(", hombound(*words, "--explain").stdout)
    assert math.prod(float(value) ** float(weight)
                     for value, weight in factors) == pytest.approx(bound)


@pytest.mark.parametrize("words", [flags(TRIANGLE), flags("R(a,b), S(b,c), T(b,d)"),
                                   ["T", "--pattern=house", "--method=triangle"]])
def test_another_solver_gets_the_same_optimum_from_the_written_lp(hombound, tables, words):
    [row] = hombound.rows("bound", *words, "--write-lp=out.lp")
    text = re.sub(r"\\.*", "", Path("out.lp").read_text())
    forms = [{int(column): float(sign + value)
              for sign, value, column in re.findall(r"([+-]) (\S+) [hs](\d+)", part)}
             for part in text.split(":")[1:]]
    objective, *rows = [[form.get(column, 0) for column in range(40)] for form in forms]
    best = linprog([-value for value in objective], rows,
                   [float(limit) for limit in re.findall(r"<= (\S+)", text)])
    assert math.exp(-best.fun) == pytest.approx(float(list(row.values())[-1]), rel=1e-6)


def test_faults_in_a_query_are_named(hombound, tables):
    def message(*words):
        return hombound("bound", *words, status=2).stderr

    assert "column 8" in message("--query=R(a,b) S(b,c)", "--table=R=R")
    assert "unknown table 'S'" in message("--query=R(a,b),S(b,c)", "--table=R=R")
    assert "table 'S'" in message("--query=R(a,b)", "--table=R=R", "--table=S=S")
    assert "patterns in a graph" in message(*flags(TRIANGLE), "--method=triangle")


def test_a_config_runs_queries_with_the_usual_columns(hombound, tables):
    Path("c.yaml").write_text("datasets:\n  - name: t\n    tables: {R: R, S: {file: S}, T: T}\n"
                              f"    queries: ['{TRIANGLE}', {{name: loops, query: 'T(x,x)'}}]\n")
    hombound("run", "c.yaml")
    header, first, second = Path("results/c/t.csv").read_text().splitlines()
    assert header == "shape,true,star,bistar,vvv,nnn,www,s/t,w/t"
    assert first.startswith(f'"{TRIANGLE}",{sql_count(tables, TRIANGLE)},')
    assert second.startswith(f"loops,{sql_count(tables, 'T(x,x)')},")


def test_a_time_limit_leaves_the_count_empty_and_keeps_the_bounds(hombound):
    Path("c.yaml").write_text("time_limit: 0.05\npatterns: [K9]\ndatasets: [{name: g, generator: "
                              "erdos_renyi, vertices: 300, edges: 200000, seed: 1}]\n")
    assert "Time limit" in hombound("run", "c.yaml").stdout
    shape, count, star, *_ = Path("results/c/g.csv").read_text().splitlines()[1].split(",")
    assert (shape, count) == ("K9", "") and float(star) > 1e20
