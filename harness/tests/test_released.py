"""What each release stored opens whole: a config, its run's folder and its cache of downloads.

A folder of released/ was written by that release, with `hombound fetch sample.yaml` from a loopback
server, `hombound run sample.yaml --out run` and `hombound run triangles.yaml --out triangles`. Only
the machine's names and paths were edited.
"""

import json
import shutil
from pathlib import Path

import pytest

RELEASES = sorted((Path(__file__).parent / "released").iterdir())


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def stored(hombound, request):
    shutil.copytree(request.param, ".", dirs_exist_ok=True)
    return request.param


def datasets(folder):
    return json.loads(Path(folder, "run.json").read_text())["datasets"]


def test_the_run_goes_on_from_its_counts_and_its_cache(hombound, stored):
    hombound("run", "sample.yaml", "--offline", "--out=run")
    assert [dataset["reused"]["counts"] for dataset in datasets("run")] == [True] * 4
    assert "same numbers" in hombound("compare", stored / "run", "run").stdout
    for name, table in hombound.tables(stored / "run").items():
        assert hombound.tables("run")[name].splitlines()[0] == table.splitlines()[0]


def test_the_config_gives_the_same_results_from_nothing(hombound, stored):
    hombound("run", "sample.yaml", "--offline", "--out=new")
    assert "same numbers" in hombound("compare", "run", "new", "--out=both").stdout
    for old, new in zip(datasets("run"), datasets("new"), strict=True):
        assert set(old) <= set(new)


def test_the_run_is_plotted(hombound, stored):
    hombound("plot", "run")
    report = Path("run/report.html").read_text()
    assert all(name in report for name in ("ring", "friends", "random", "shop", "finer", "paw"))
    assert Path("run/figures/tightness-cost.pdf").exists()


def test_a_method_that_has_gained_statistics_still_compares(hombound, stored):
    hombound("run", "triangles.yaml", "--out=triangles")
    assert datasets("triangles")[0]["reused"] == {"counts": True, "bounds": False}
    assert "same numbers" in hombound("compare", stored / "triangles", "triangles").stdout


@pytest.mark.parametrize("kind, option, count", [
    ("graph", "--pattern=0-1,1-2,2-0,2-3", 14),
    ("labelled", "--pattern=0:a-1:a,1-2:b,2-0,2-3:a", 6),
    ("tables", "--query=R(a,b), R(b,c)", 5)])
def test_synopses_of_the_first_format_open(hombound, kind, option, count):
    """Of the edges 0-1, 1-2, 2-0, 2-3 and 3-4, with the labels a, a, b, a, b."""
    sample = Path(__file__).parent / "samples" / f"{kind}-1.synopsis"
    [row] = hombound.rows("bound", "--synopsis", sample, option)
    [_, bound] = row.values()
    assert count <= float(bound) < count + 0.01
