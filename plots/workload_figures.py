"""The figures of a workload: the spread of estimate/true, and tightness against its costs."""

import math
import statistics
from collections.abc import Iterator
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import EngFormatter, FuncFormatter, MaxNLocator, NullFormatter

from results import Run
from style import (Drawing, colour, decades, legend_beside, new_figure, page_name, plain,
                   point_look)
from workloads import Estimator, Workload, covered_by_all, workloads_of

WORKLOADS_PER_PAGE = 4
# Published figures are rounded to nearest, so an exact one may be this far below its count.
ROUNDING = 1e-5
COSTS = {"synopsis": "synopsis (bytes)", "analyze": "analysis (seconds)",
         "query": "LP of one query (seconds)"}


def error_axis(axes: Axes, errors: list[float], label: str) -> None:
    """The coordinates are logarithms already, so no ratio is too large to draw."""
    low, high = min([0.0, *errors]), max([math.log10(2), *errors])
    margin = 0.05 * (high - low)
    axes.set(ylim=(low - margin, high + margin), ylabel=label)
    if high - low > 3:
        axes.yaxis.set_major_locator(MaxNLocator(7, integer=True))
        axes.yaxis.set_major_formatter(
            FuncFormatter(lambda power, _: f"$10^{{{power:.0f}}}$" if power else "1"))
    else:
        steps = (1, 2, 5) if high - low > 0.7 else (1, 1.2, 1.5, 2, 3, 5, 7)
        ratios = [step * 10.0**power for power in range(-3, 4) for step in steps
                  if low - margin <= math.log10(step) + power <= high + margin]
        axes.set_yticks([math.log10(ratio) for ratio in ratios], [f"{ratio:g}" for ratio in ratios])
    axes.axhline(0, color="#777777", linewidth=0.8, zorder=1)
    axes.grid(axis="y", color="#e8e8e8")
    axes.set_axisbelow(True)


def legend_text(estimator: Estimator) -> str:
    name = plain(estimator.name, 28) + estimator.label[len(estimator.name):]
    below = sum(error < -ROUNDING for error in estimator.errors.values())
    return name + (f"\nbelow the count on {below} of {len(estimator.errors)}" if below else "")


def box_look(estimator: Estimator) -> dict[str, Any]:
    shade = colour(estimator.look)
    if estimator.published:
        return {"facecolor": "white", "edgecolor": shade, "hatch": "//////"}
    return {"facecolor": shade, "edgecolor": shade}


def draw_spread(axes: Axes, workload: Workload) -> None:
    groups = workload.rows_by_size()
    drawn = [estimator for estimator in workload.estimators if estimator.errors]
    axes.set_title(plain(workload.name), fontsize=10)
    if not drawn:
        axes.text(0.5, 0.5, "no query has a positive count and a bound", ha="center")
        axes.set_axis_off()
        return
    step = 0.84 / len(drawn)
    for place, estimator in enumerate(drawn):
        line = {"color": colour(estimator.look), "linewidth": 0.9}
        for x, (size, rows) in enumerate(groups.items()):
            errors = [estimator.errors[row] for row in rows if row in estimator.errors]
            if not errors:
                continue
            parts = axes.boxplot(
                errors, positions=[x - 0.42 + step * (place + 0.5)], widths=0.8 * step,
                whis=(0, 100), patch_artist=True, manage_ticks=False, showfliers=False,
                boxprops=box_look(estimator), whiskerprops=line, capprops=line,
                medianprops={"color": "#c8c8c8" if line["color"] == "#000000" else "black"})
            parts["medians"][0].set_gid(f"median-{estimator.look}-{size}")
    axes.set_xticks(range(len(groups)), [f"{size}\n({len(rows)})" for size, rows in groups.items()])
    axes.set(xlim=(-0.5, len(groups) - 0.5), xlabel=f"{workload.size_unit} (queries)")
    error_axis(axes, [error for estimator in drawn for error in estimator.errors.values()],
               "estimate / true" if drawn[-1].published else "bound / true")
    legend_beside(axes, [Patch(**box_look(estimator)) for estimator in drawn],
                  [legend_text(estimator) for estimator in drawn])


def panel_height(workloads: list[Workload]) -> float:
    lines = max(sum(2 if estimator.published else 1 for estimator in workload.estimators)
                for workload in workloads)
    return max(3.2, 1 + 0.21 * min(lines, 25))


def spread_figure(workloads: list[Workload]) -> Figure:
    widest = max(len(workload.rows_by_size()) * max(0.5, 0.13 * len(workload.estimators))
                 for workload in workloads)
    figure = new_figure(min(max(9.0, 4 + widest), 40), panel_height(workloads) * len(workloads))
    for [axes], workload in zip(figure.subplots(len(workloads), squeeze=False), workloads):
        draw_spread(axes, workload)
    return figure


def costs_of(workload: Workload, method: str) -> dict[str, float]:
    """By the keys of COSTS. A method that searches the data has no synopsis."""
    cost = workload.record["costs"].get(method, {})
    values = {"synopsis": cost.get("synopsis_bytes"), "analyze": cost.get("analyze_seconds"),
              "query": statistics.median(cost.get("lp_seconds", [0])) /
              max(len(workload.record["queries"]), 1)}
    return {key: value for key, value in values.items() if value}


def comparisons(workload: Workload) -> list[list[Estimator]]:
    """Means compare only on the same queries, so columns that lack some get a row of their own."""
    ours = [each for each in workload.estimators if each.errors and not each.published]
    groups: dict[frozenset[int], list[Estimator]] = {frozenset(covered_by_all(ours)): []}
    for estimator in workload.estimators:
        if estimator.published:
            groups.setdefault(frozenset(covered_by_all([*ours, estimator])), []).append(estimator)
    return [ours + published for rows, published in groups.items() if rows and ours]


def draw_tightness(panels: list[Axes], workload: Workload, estimators: list[Estimator]) -> None:
    rows = covered_by_all(estimators)
    means = [estimator.mean_error(rows) for estimator in estimators]
    for axes, (key, label) in zip(panels, COSTS.items()):
        handles, costs = [], []
        for estimator, mean in zip(estimators, means):
            gid = f"{key}-{estimator.look}"
            if estimator.published:
                handles.append(axes.axhline(mean, color=colour(estimator.look), linestyle="--",
                                            gid=gid))
                continue
            cost = costs_of(workload, estimator.name).get(key)
            costs += [cost] if cost else []
            handles += axes.plot([cost or math.nan], [mean], color=colour(estimator.look), gid=gid,
                                 **point_look(estimator.look))
        axes.set(xlim=decades(costs), xlabel=label)
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter(EngFormatter())
        axes.xaxis.set_minor_formatter(NullFormatter())
        error_axis(axes, means, "mean estimate / true" if axes is panels[0] else "")
    panels[1].set_title(f"{plain(workload.name, 26)}: {len(rows)} of "
                        f"{len(workload.record['queries'])} queries", fontsize=10)
    legend_beside(panels[-1], handles, [legend_text(estimator) for estimator in estimators])


def tightness_figure(lines: list[tuple[Workload, list[Estimator]]]) -> Figure:
    figure = new_figure(12, panel_height([workload for workload, _ in lines]) * len(lines))
    for panels, line in zip(figure.subplots(len(lines), len(COSTS), squeeze=False), lines):
        draw_tightness(list(panels), *line)
    return figure


def workload_drawings(run: Run) -> Iterator[Drawing]:
    workloads = workloads_of(run)
    published = any(workload.record["published"] for workload in workloads)
    source = " published figures from the query file, not measured by this run."
    for start in range(0, len(workloads), WORKLOADS_PER_PAGE):
        yield Drawing(page_name("spread", start, WORKLOADS_PER_PAGE),
                      "The overestimate by method and query size, over the queries with a match. "
                      "A box spans the quartiles, and its whiskers reach the extremes." +
                      (" Hatched boxes are" + source if published else ""),
                      spread_figure(workloads[start:start + WORKLOADS_PER_PAGE]))
    lines = [(workload, estimators) for workload in workloads if workload.record["costs"]
             for estimators in comparisons(workload)]
    for start in range(0, len(lines), WORKLOADS_PER_PAGE):
        yield Drawing(page_name("tightness-synopsis", start, WORKLOADS_PER_PAGE),
                      "The geometric mean of the overestimate against the synopsis's size, the "
                      "time to make it, and the time of a bound. Within a row, all means cover "
                      "the same queries." + (" Dashed lines are" + source if published else ""),
                      tightness_figure(lines[start:start + WORKLOADS_PER_PAGE]))
