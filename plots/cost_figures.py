"""What the work costs: phases, tightness against time, and machines side by side."""

import math
import statistics
from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from results import Run, method_label
from style import (Drawing, colour, decades, legend_beside, logarithmic, new_figure, plain,
                   point_look)

PHASES = {"read": "reading", "count": "exact counts", "statistics": "statistics", "lp": "LP"}
MOST_BARS = 60


def method_seconds(run: Run, method: int) -> list[float]:
    """For each repeat, the time of one method on all the data sets."""
    costs = [dataset["costs"][run.methods[method]["name"]] for dataset in run.record["datasets"]]
    return [sum(cost["statistics_seconds"][repeat] + cost["lp_seconds"][repeat] for cost in costs)
            for repeat in range(run.record["config"]["repeats"])]


def phases_figure(run: Run) -> Figure:
    datasets = sorted(run.record["datasets"],
                      key=lambda dataset: math.fsum(dataset["seconds"].values()))[-MOST_BARS:]
    figure = new_figure(8.6, 1.5 + 0.22 * len(datasets))
    axes = figure.subplots()
    starts = [0.0] * len(datasets)
    bars = []
    for index, phase in enumerate(PHASES):
        seconds = [dataset["seconds"][phase] for dataset in datasets]
        bars.append(axes.barh(range(len(datasets)), seconds, left=starts, color=colour(index)))
        starts = [start + time for start, time in zip(starts, seconds)]
    axes.set_yticks(range(len(datasets)), [plain(dataset["name"]) for dataset in datasets],
                    fontsize=9)
    axes.set(xlabel="seconds", ylim=(-0.6, len(datasets) - 0.4), xlim=(0, 1.03 * max(starts)))
    axes.locator_params(axis="x", nbins=6)
    legend_beside(axes, bars, list(PHASES.values()))
    return figure


def tradeoff_axes(figure: Figure, seconds: list[float], overestimates: list[float]) -> Axes:
    axes = figure.subplots()
    logarithmic(axes)
    axes.set(xlabel="seconds for statistics and LP", ylabel="mean overestimate",
             xlim=decades(seconds))
    if overestimates and max(overestimates) < 1000 * min(overestimates):
        axes.set_ylim(min(overestimates) / 1.6, max(overestimates) * 1.6)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}×"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    return axes


def tradeoff_figure(run: Run) -> Figure:
    means = {method: run.record["fits"][method]["mean_overestimate"]
             for method in run.method_order()}
    times = {method: method_seconds(run, method) for method in means if means[method]}
    figure = new_figure(8.6, 5.5)
    axes = tradeoff_axes(figure, [time for repeats in times.values() for time in repeats],
                         [means[method] for method in times])
    handles = []
    for method, repeats in times.items():
        middle = statistics.median(repeats)
        handles.append(axes.errorbar([middle], [means[method]],
                                     xerr=[[middle - min(repeats)], [max(repeats) - middle]],
                                     color=colour(method), capsize=3, **point_look(method)))
    legend_beside(axes, handles, [plain(run.label(method)) for method in times])
    return figure


def run_labels(comparison: dict[str, Any]) -> list[str]:
    return [f"{index + 1}: {plain(run['folder'], 30)}\n{plain(run['label'])}"
            for index, run in enumerate(comparison["runs"])]


def work_label(work: dict[str, Any]) -> str:
    return f"phase: {PHASES[work['name']]}" if work["kind"] == "phase" else method_label(work)


def machines_figure(comparison: dict[str, Any]) -> Figure:
    works, count = comparison["speeds"], len(comparison["runs"])
    figure = new_figure(10, 1.5 + max(0.5 * count, len(works) * (0.1 + 0.13 * count)))
    axes = figure.subplots()
    bars = []
    for index in range(count):
        cells = [work["runs"][index] for work in works]
        margins = [(cell["speed_margin"] or 0) if index > 0 else 0 for cell in cells]
        shift = 0.8 * (index + 0.5) / count - 0.4
        bars.append(axes.barh([row + shift for row in range(len(works))],
                              [cell["speed"] for cell in cells], height=0.8 / count, xerr=margins,
                              color=colour(index), error_kw={"linewidth": 0.8}))
    axes.axvline(1, color="#777777", linewidth=0.8)
    axes.set_yticks(range(len(works)), [plain(work_label(work)) for work in works])
    axes.set(xlabel="speed, as a multiple of run 1", ylim=(len(works) - 0.5, -0.5))
    axes.set_xlim(left=0)
    legend_beside(axes, bars, run_labels(comparison))
    return figure


def compared_tradeoff_figure(comparison: dict[str, Any], works: list[dict[str, Any]]) -> Figure:
    figure = new_figure(10, 6)
    axes = tradeoff_axes(figure, [cell["seconds"] for work in works for cell in work["runs"]],
                         [work["mean_overestimate"] for work in works])
    handles = [Line2D([], [], color=colour(index), linewidth=3)
               for index in range(len(comparison["runs"]))]
    for place, work in enumerate(works):
        look = point_look(place)
        handles.append(Line2D([], [], color="#444444", **look))
        for index, cell in enumerate(work["runs"]):
            axes.plot([cell["seconds"]], [work["mean_overestimate"]], color=colour(index), **look)
    legend_beside(axes, handles,
                  run_labels(comparison) + [plain(work_label(work)) for work in works])
    return figure


def cost_drawings(run: Run) -> Iterator[Drawing]:
    if not run.tables:
        return
    cut = f", for the {MOST_BARS} slowest data sets" if len(run.tables) > MOST_BARS else ""
    yield Drawing("phases", f"Time by phase{cut}.", phases_figure(run))
    if run.record["config"]["repeats"] > 0:
        yield Drawing("tightness-cost", "Tightness against cost: the median of the repeats, with "
                      "a bar from the fastest to the slowest.", tradeoff_figure(run))


def comparison_drawings(comparison: dict[str, Any]) -> Iterator[Drawing]:
    if comparison["speeds"]:
        yield Drawing("machines", "The runs side by side. A whisker is a 95% interval; phases are "
                      "timed once and have none.", machines_figure(comparison))
    if works := [work for work in comparison["speeds"] if work.get("mean_overestimate")]:
        yield Drawing("tightness-cost", "Tightness against cost: a colour for each run and a "
                      "shape for each method.", compared_tradeoff_figure(comparison, works))
