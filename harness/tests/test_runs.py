"""A run's folder: its contents, its reuse, its survival of faults, and comparisons."""

import csv
import fcntl
import json
import math
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

GENERATED = "".join(f"  - {{name: g{seed}, generator: rmat, vertices: 2048, edges: 15000, "
                    f"seed: {seed}}}\n" for seed in range(4))


def configure(datasets="  - file: a.txt\n  - file: b.txt\n", more=""):
    Path("c.yaml").write_text(f"{more}datasets:\n{datasets}")


def record(folder="out"):
    return json.loads(Path(folder, "run.json").read_text())


def table(name):
    return {row["shape"]: row for row in csv.DictReader(Path("out", name).read_text().splitlines())}


@pytest.fixture
def run(hombound):
    for name, seed in (("a", 1), ("b", 2)):
        Path(f"{name}.txt").write_text(
            hombound("generate", "rmat", "vertices=128", "edges=900", f"seed={seed}").stdout)
    configure()
    return lambda *words, out="out", **options: hombound("run", "c.yaml", "--out", out, *words,
                                                         **options)


def test_averages_and_fits_follow_from_the_tables(run):
    summary = run().stdout
    a, b, average = table("a.csv"), table("b.csv"), table("_average.csv")
    for shape, row in average.items():
        for column in list(row)[1:]:
            assert float(row[column]) == pytest.approx(
                math.sqrt(float(a[shape][column]) * float(b[shape][column])))
    x, y = ([math.log(float(row[column])) for row in average.values()] for column in ("s/t", "w/t"))
    slope = sum(map(math.prod, zip(x, y))) / sum(value**2 for value in x)
    assert record()["fits"][4]["slope"] == pytest.approx(slope) and f"{slope:.4f}" in summary


def test_tables_are_identical_at_any_thread_count(run, hombound):
    configure(GENERATED, "methods: [star, www, norm, triangle]\n")
    run("--threads=1")
    run("--threads=3", out="other")
    assert hombound.tables("out") == hombound.tables("other")


def test_empty_graphs_and_absent_patterns_spoil_no_average(run):
    run()
    before = table("_average.csv")
    Path("empty.txt").write_text("")
    Path("tree.txt").write_text("1 2\n2 3\n")
    configure("  - file: a.txt\n  - file: b.txt\n  - file: empty.txt\n  - file: tree.txt\n")
    run()
    assert table("_average.csv")["K3"] == before["K3"]
    assert table("tree.csv")["K3"]["w/t"] == ""
    assert record()["average"]["left_out"]["K3"] == ["empty", "tree"]
    assert 0 < record()["fits"][4]["slope"] < 1


def test_one_bad_data_set_loses_no_other(run):
    run()
    Path("b.txt").unlink()
    assert "Missing: b" in run(status=3).stdout
    assert record()["missing"] == ["b"] and record()["average"]["datasets"] == ["a"]
    run("--allow-missing")
    Path("b.txt").write_text("1 2\n3\n")
    assert "b.txt:2" in run("--allow-missing", status=3).stdout
    assert Path("out/a.csv").exists() and not Path("out/b.csv").exists()


def test_counts_are_reused_for_a_new_method_but_not_for_a_new_graph(run):
    def reused():
        return [tuple(dataset["reused"].values()) for dataset in record()["datasets"]]

    run()
    run()
    assert reused() == [(True, True)] * 2
    configure(more="methods: [star, norm]\n")
    run()
    assert reused() == [(True, False)] * 2
    run("--fresh")
    assert reused() == [(False, False)] * 2
    for edges, triangles in (("1 2,2 3,3 4,4 5,5 6,6 1", "0"), ("1 2,2 3,3 1,4 5,5 6,6 4", "12")):
        Path("a.txt").write_text(edges.replace(",", "\n"))
        run()
        assert reused() == [(False, False), (True, True)]
        assert table("a.csv")["K3"]["true"] == triangles


def test_damaged_state_and_tables_are_made_again(run, hombound):
    run()
    before = hombound.tables("out")
    state = Path("out/.state/a.json")
    state.write_text(state.read_text().replace(table("a.csv")["K3"]["true"], "6"))
    Path("out/.state/b.json").write_text("{")
    Path("out/b.csv").write_text("sha")
    run()
    assert hombound.tables("out") == before


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_run_goes_on(run, hombound, how):
    configure(GENERATED, "methods: [star, adaptive]\npatterns: [K3, K4, house]\n")
    run(out="whole")
    with subprocess.Popen([hombound.path, "run", "c.yaml", "--out=out"], stderr=subprocess.PIPE,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as job:
        next(line for line in job.stderr if b"done" in line)
        job.send_signal(how)
    assert "g0 done" in next(line for line in run().stderr.splitlines() if "reused" in line)
    assert hombound.tables("out") == hombound.tables("whole")


def test_a_full_disk_is_a_message_and_leaves_no_part_of_a_file(run, hombound):
    run(out="whole")
    done = run(status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2500, 2500)))
    assert "cannot write out/" in done.stderr and not list(Path("out").rglob("*partial*"))
    assert "reused counts" in run().stderr
    assert hombound.tables("out") == hombound.tables("whole")


def test_a_folder_has_one_run_at_a_time_and_keeps_other_files(run):
    run()
    with open("out/.state/lock") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert "another run" in run(status=1).stderr
    Path("out/notes.csv").write_text("mine")
    Path("out/b.csv").write_text("1,2\n")
    assert "will not replace" in run("--fresh", status=2).stderr
    configure("  - file: a.txt\n")
    run("--fresh")
    assert Path("out/notes.csv").read_text() == "mine" and Path("out/b.csv").read_text() == "1,2\n"


def test_names_stay_text_in_spreadsheets_and_tex(run):
    configure(more="patterns: [{name: '=1+1', edges: 0-1}, {name: '\\input x', edges: K3}]\n")
    run()
    assert list(table("a.csv")) == ["'=1+1", "\\input x"]
    run("--separator=space")
    lines = [line.split() for line in Path("out/a.csv").read_text().splitlines()]
    assert [line[0] for line in lines] == ["shape", "(x3D)1+1", "(x5C)input(x20)x"]
    assert {len(line) for line in lines} == {9}


def test_a_database_runs_its_sql_and_counts_again_when_a_table_changes(run):
    def counts():
        return {name: row["true"] for name, row in table("shop.csv").items()}

    Path("shop").mkdir()
    Path("shop/buys.csv").write_text("who,what\n1,a\n1,a\n2,b\n3,\n")
    Path("shop/makes.csv").write_text("what,firm\na,x\na,y\nb,x\n")
    join = "SELECT * FROM buys JOIN makes USING (what)"
    Path("q.csv").write_text(f"name,sql,peer\n=join,{join},10\nbad,SELECT * FROM bys,\n")
    configure("  - {database: shop/, queries: q.csv}\n", "repeats: 1\n")
    assert "q.csv:3" in run(status=3).stderr
    assert counts() == {"'=join": "5", "bad": ""}
    [dataset] = record()["datasets"]
    assert dataset["overestimate"]["peer"] == pytest.approx(2)
    assert "did you mean 'buys'" in dataset["refused"]["bad"]
    assert list(dataset["costs"]) == ["star", "mixed"]
    configure(f"  - {{database: shop, sub_queries: true, queries: [{{name: j, sql: {join}}}]}}\n")
    run()
    assert sorted(counts().values()) == ["3", "4", "5"]
    Path("shop/makes.csv").write_text("what,firm\na,x\nb,y\nb,x\n")
    run()
    assert counts()["j"] == "4"


def test_compare_gives_speeds_only_for_the_same_work_and_numbers(run, hombound):
    configure(more="repeats: 3\nmethods: [star, www]\n")
    run()
    run("--vector-target=scalar", "--threads=1", "--separator=space", out="slow")
    shutil.move("slow", "moved")
    speeds = json.loads(hombound("compare", "out", "moved", "--format=json").stdout)["speeds"]
    first, second = speeds[-1]["runs"]
    assert second["speed"] == pytest.approx(first["seconds"] / second["seconds"])
    assert speeds[-1]["name"] == "www" and second["speed_margin"] > 0

    def mismatch():
        text = hombound("compare", "out", "moved", status=1).stdout
        assert "speed" not in text
        return text

    path = Path("moved/a.csv")
    path.write_text(path.read_text().replace("\nK3 ", "\nK3 1"))
    assert "'a', row 'K3', column 'true'" in mismatch()
    Path("b.txt").write_text("1 2\n")
    configure(more="methods: [star, {name: www, statistics: [path: [1]]}]\n")
    run(out="moved")
    assert "method 'www' differs" in mismatch() and "data set 'b' differs" in mismatch()
    assert "not a run" in hombound("compare", "out", ".", status=2).stderr
