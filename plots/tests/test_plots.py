"""What the figures and the report contain."""

import itertools
import math
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from bound_figures import bound_drawings, bounds_figure, errors_figure, methods_figure
from bound_figures import multiples_figure
from cost_figures import cost_drawings, machines_figure, method_seconds, phases_figure
from cost_figures import tradeoff_figure
from results import read_json, read_run
from workload_figures import spread_figure, tightness_figure
from workloads import workloads_of

DATASETS = """
datasets:
  - {name: one, generator: rmat, vertices: 256, edges: 2000, seed: 1}
  - {name: two, generator: rmat, vertices: 256, edges: 3000, seed: 2}
"""
HOSTILE = r"""
name: "<b>&"
repeats: 2
patterns: [{name: '=$\bad{$', edges: K3}, {name: "<script>é", edges: cycle6}, path4]
methods: [{name: '_$x^$ <img src=x>', statistics: [path: [1]]}, triangle]
datasets:
  - {name: '$o^^$ <i>', generator: rmat, vertices: 64, edges: 400, seed: 1}
  - {name: bipartite, generator: hubs, vertices: 9, hubs: 2}
  - {name: <u>gone, file: absent}
"""


@pytest.fixture
def make_run(hombound):
    def make(config, *flags, out="out"):
        Path("c.yaml").write_text(config)
        hombound("run", "c.yaml", "--out", out, "--allow-missing", *flags)
        return read_run(Path(out))

    return make


def by_id(axes, name):
    [artist] = axes.findobj(lambda artist: artist.get_gid() == name)
    return artist


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.text = set(), [], ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data + "\n"


def test_main_figure_has_every_bound_drawn_as_its_pattern(make_run):
    run = make_run(DATASETS)
    [axes] = bounds_figure(run).axes
    assert (axes.get_xscale(), axes.get_yscale()) == ("log", "log")
    lines = [line.split(",") for line in Path("out/_average.csv").read_text().splitlines()[1:]]
    for method in range(5):
        assert by_id(axes, f"method-{method}").get_offsets().tolist() == [
            [float(line[1]), float(line[2 + method])] for line in lines]
    assert len({tuple(marks.get_facecolor()[0]) for marks in axes.collections}) == 5
    icons = axes.collections[0].get_paths()
    assert [list(icon.codes).count(icon.LINETO) for icon in icons] == [
        len(shape["edges"]) for shape in run.shapes.values()]
    assert len({icon.vertices.tobytes() for icon in icons}) == 29
    diagonal = by_id(axes, "diagonal")
    assert list(diagonal.get_xdata()) == list(diagonal.get_ydata())


def test_fitted_lines_are_the_runs_fits(make_run):
    run = make_run(DATASETS)
    [axes] = errors_figure(run).axes
    fit = run.record["fits"][4]
    start, (x, y) = by_id(axes, "fit-4").get_xydata()
    assert list(start) == [1, 1] and math.log(y) / math.log(x) == pytest.approx(fit["slope"])
    assert axes.get_legend().get_texts()[-1].get_text() == (
        f"www: slope {fit['slope']:.4f}, R² {fit['r2']:.4f}")
    panels = multiples_figure(run, ["one", "two"], errors=True).axes
    assert by_id(panels[1], "method-4").get_offsets()[1].tolist() == [
        run.tables["two"][1].overestimate(0), run.tables["two"][1].overestimate(4)]


def test_costs_are_the_recorded_times(make_run, hombound):
    run = make_run(DATASETS + "repeats: 3\nmethods: [star, norm]\n")
    bars = phases_figure(run).axes[0].patches
    assert sum(bar.get_width() for bar in bars) == pytest.approx(
        sum(sum(dataset["seconds"].values()) for dataset in run.record["datasets"]))
    point = tradeoff_figure(run).axes[0].containers[1].lines[0].get_xydata()[0]
    assert list(point) == [sorted(method_seconds(run, 1))[1],
                           run.record["fits"][1]["mean_overestimate"]]
    make_run(Path("c.yaml").read_text(), "--threads=1", out="<b>other")
    hombound("compare", "out", "<b>other", "--out=both")
    comparison = read_json(Path("both/comparison.json"))
    assert [bar.get_width() for bar in machines_figure(comparison).axes[0].containers[-1]] == (
        pytest.approx([work["runs"][1]["speed"] for work in comparison["speeds"]]))
    page = Page("both/report.html")
    assert "2: <b>other" in page.text and "b" not in page.tags and len(page.addresses) == 2


def test_labels_stay_inside_and_apart(make_run):
    run = make_run(DATASETS.replace("one", "long" * 30) + "repeats: 2\n")
    for drawing in itertools.chain(bound_drawings(run), cost_drawings(run)):
        canvas = FigureCanvasAgg(drawing.figure)
        canvas.draw()
        texts = []
        for axes in drawing.figure.axes:
            texts += axes.get_legend().get_texts() if axes.get_legend() else []
            texts += [axes.title, axes.xaxis.label, axes.yaxis.label, *axes.texts]
            for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
                low, high = sorted(axis.get_view_interval())
                texts += [tick.label1 for tick in axis.get_major_ticks()
                          if low <= tick.get_loc() <= high and tick.label1.get_rotation() == 0]
        boxes = [text.get_window_extent(canvas.get_renderer()) for text in texts if text.get_text()]
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2)), drawing.name
        assert all(drawing.figure.bbox.contains(*corner)
                   for box in boxes for corner in box.corners())


@pytest.mark.parametrize("separator", ["comma", "space"])
def test_names_stay_text_and_the_report_loads_nothing(make_run, hombound, separator):
    run = make_run(HOSTILE, "--separator", separator)
    assert [row.shape for row in run.average] == ["=$\\bad{$", "<script>é", "path4"]
    assert bounds_figure(run).axes[0].get_legend().get_texts()[0].get_text() == (
        r" _\$x^\$ <img src=x>")
    hombound("plot", "out")
    page = Page("out/report.html")
    for name in ("<b>&", "<script>é", "_$x^$ <img src=x>", "$o^^$ <i>", "<u>gone"):
        assert name in page.text
    assert not page.tags & {"b", "i", "u", "link"} and not re.search(r"https?:|url\(", page.text)
    assert len(page.addresses) == len(list(Path("out/figures").glob("*.pdf"))) == 7
    assert all(address.startswith("data:image/png") for address in page.addresses)
    assert "triangle is the count itself for =$\\bad{$." in page.text


def test_empty_runs_plot_and_damaged_ones_are_named(make_run, hombound):
    Path("empty").write_text("")
    for file in ("absent", "empty"):
        make_run(f"repeats: 1\ndatasets: [file: {file}]\n")
        hombound("plot", "out")
        assert file in Page("out/report.html").text
    Path("out/empty.csv").write_text("shape,true\nK3,x\n")
    assert "empty.csv:2" in hombound("plot", "out", status=2).stderr
    assert "run's folder" in hombound("plot", ".", status=2).stderr


def test_many_methods_keep_apart(make_run):
    methods = [f"{{name: m{power}, statistics: [path: [[1, {power}]]]}}" for power in range(2, 22)]
    run = make_run(DATASETS + f"patterns: [K3]\nmethods: [{', '.join(methods)}]\n")
    [axes] = bounds_figure(run).axes
    assert len({tuple(marks.get_facecolor()[0]) for marks in axes.collections}) == 20
    assert len(methods_figure(run, run.method_order()).axes) == 20


def test_a_workload_has_its_spread_its_costs_and_its_published_figures(make_run, hombound):
    Path("g.txt").write_text("".join(f"{a} {b}\n" for a in range(9) for b in range(a) if a % 4))
    Path("labels.txt").write_text("".join(f"{v} {v % 2}\n" for v in range(9)) + "9 1\n")
    Path("q.csv").write_text('name,pattern,<i>peer\n<b>,"0:0-1:1,1-2,2-0",5000\n'
                             'square,"0:0-1:1,1-2,2-3,3-0",\n')
    Path("cut.txt").write_text("".join(f"1700000{t:03} {t % 7} {t * t % 11}\n" for t in range(40)))
    run = make_run("repeats: 1\nmethods: [star, mixed]\npatterns: [K3]\ndatasets:\n"
                   "  - {file: g.txt, labels: labels.txt, queries: q.csv}\n  - {file: cut.txt}\n")
    [workload] = workloads_of(run)
    triangle, square = run.tables["g"]
    [axes] = spread_figure([workload]).axes
    assert by_id(axes, "median-1-4").get_ydata()[0] == pytest.approx(
        math.log10(square.overestimate(1)))
    assert "published" in axes.get_legend().get_texts()[-1].get_text()
    panels = tightness_figure([(workload, workload.estimators)]).axes
    assert by_id(panels[0], "synopsis-1").get_xydata()[0].tolist() == pytest.approx(
        [workload.record["costs"]["mixed"]["synopsis_bytes"], math.log10(triangle.overestimate(1))])
    hombound("plot", "out")
    page = Page("out/report.html")
    assert "<i>peer" in page.text and "<b>" in page.text and not page.tags & {"b", "i"}
    assert "warning: cut: " in page.text
    assert Path("out/figures/spread.pdf").exists()
