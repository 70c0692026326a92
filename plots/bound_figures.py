"""How tight the bounds are: the paper's two figures, for the average and for each data set."""

import math
from collections.abc import Callable, Iterator

from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from icons import icon
from results import Row, Run, fit
from style import (COLOURS, Drawing, colour, dash, decades, legend_beside, logarithmic,
                   new_figure, page_name, plain)

PANELS_PER_PAGE = 40
PANELS_PER_ROW = 5
ROWS_PER_GRID = 60

Point = tuple[Row, float | None, float | None]


def scatter(axes: Axes, run: Run, method: int, points: list[Point], size: float) -> list[float]:
    """Returns the coordinates that were drawn."""
    drawn = [(row, x, y) for row, x, y in points if x and y]
    shapes = run.shapes
    marks = axes.scatter([x for _, x, _ in drawn], [y for _, _, y in drawn], s=size**2,
                         color=colour(method), linewidths=0.25 + size / 28, gid=f"method-{method}")
    marks.set_paths([icon(tuple(map(tuple, shapes.get(row.shape, {}).get("edges", [(0, 0)]))))
                     for row, _, _ in drawn])
    return [value for _, x, y in drawn for value in (x, y)]


def square(axes: Axes, values: list[float]) -> tuple[float, float]:
    limits = decades(values)
    axes.plot(limits, limits, color="#777777", linewidth=0.8, zorder=0, gid="diagonal")
    axes.set(xlim=limits, ylim=limits)
    if not values:
        axes.text(0.05, 0.9, "no positive count", transform=axes.transAxes)
    return limits


def bound_points(rows: list[Row], method: int) -> list[Point]:
    return [(row, row.value(0), row.value(1 + method)) for row in rows]


def draw_bounds(axes: Axes, run: Run, rows: list[Row], size: float) -> None:
    values = []
    for method in range(len(run.methods)):
        values += scatter(axes, run, method, bound_points(rows, method), size)
    square(axes, values)


def draw_errors(axes: Axes, run: Run, rows: list[Row], size: float) -> None:
    values = []
    for method in compared_methods(run):
        points = [(row, row.overestimate(run.baseline), row.overestimate(method)) for row in rows]
        values += scatter(axes, run, method, points, size)
    ends = [1.0, square(axes, values + [1.0] if values else [])[1]]
    for method in compared_methods(run):
        if line := fit(rows, method, run.baseline):
            heights = [math.exp(min(line.slope * math.log(x), 600)) for x in ends]
            axes.plot(ends, heights, color=colour(method), linestyle=dash(method),
                      linewidth=size / 14, gid=f"fit-{method}")


def compared_methods(run: Run) -> list[int]:
    return [method for method in run.method_order() if method != run.baseline] or [run.baseline]


def fit_text(run: Run, rows: list[Row], method: int) -> str:
    line = fit(rows, method, run.baseline)
    if line is None:
        return "no fit"
    return f"slope {line.slope:.4f}" + (f", R² {line.r2:.4f}" if line.r2 is not None else "")


def swatches(methods: list[int]) -> list[Line2D]:
    return [Line2D([], [], color=colour(m), linestyle=dash(m), linewidth=3) for m in methods]


def bounds_figure(run: Run) -> Figure:
    figure = new_figure(8.6, 6.4)
    axes = figure.subplots()
    logarithmic(axes)
    draw_bounds(axes, run, run.average, 14)
    axes.set(xlabel="true count", ylabel="upper bound")
    order = run.method_order()
    legend_beside(axes, swatches(order), [plain(run.label(method)) for method in order])
    return figure


def errors_figure(run: Run) -> Figure:
    figure = new_figure(10, 6.4)
    axes = figure.subplots()
    logarithmic(axes)
    draw_errors(axes, run, run.average, 14)
    axes.set(xlabel=f"{plain(run.record['baseline'])} / true", ylabel="bound / true")
    methods = compared_methods(run)
    legend_beside(axes, swatches(methods),
                  [f"{plain(run.label(m), 32)}: {fit_text(run, run.average, m)}" for m in methods])
    return figure


def small_panel(axes: Axes) -> None:
    logarithmic(axes, 5)
    axes.minorticks_off()
    axes.tick_params(labelsize=8)


def multiples_figure(run: Run, names: list[str], errors: bool) -> Figure:
    columns = min(PANELS_PER_ROW, len(names) + 1)
    lines = len(names) // columns + 1
    methods = compared_methods(run) if errors else run.method_order()
    figure = new_figure(2.7 * columns, max(2.6 * lines, 0.3 * len(methods)) + 0.4)
    panels = list(figure.subplots(lines, columns, squeeze=False).flat)
    draw: Callable[[Axes, Run, list[Row], float], None] = draw_errors if errors else draw_bounds
    featured = max(methods, key=lambda m: (run.methods[m]["linear_time"], m))
    for axes, name in zip(panels, names):
        small_panel(axes)
        draw(axes, run, run.tables[name], 7)
        detail = (f"\n{plain(run.methods[featured]['name'], 10)}: "
                  f"{fit_text(run, run.tables[name], featured)}")
        axes.set_title(plain(name, 26) + (detail if errors else ""), fontsize=8)
    for axes in panels[len(names):]:
        axes.set_axis_off()
    panels[len(names)].legend(swatches(methods), [plain(run.label(m), 28) for m in methods],
                              loc="center", frameon=False, fontsize=8)
    figure.supxlabel(f"{plain(run.record['baseline'])} / true" if errors else "true count")
    figure.supylabel("bound / true" if errors else "upper bound")
    return figure


def overestimates_figure(run: Run, rows: list[Row]) -> Figure:
    order = run.method_order()
    ratios = [[row.overestimate(method) or math.nan for method in order] for row in rows]
    largest = max([2.0] + [ratio for line in ratios for ratio in line if not math.isnan(ratio)])
    figure = new_figure(4.5 + 0.75 * len(order), 2 + 0.25 * len(rows))
    axes = figure.subplots()
    scale = LogNorm(1, largest)
    axes.imshow(ratios, cmap="cividis_r", norm=scale, aspect="auto")
    shapes = run.shapes
    for y, row in enumerate(rows):
        for x, method in enumerate(order):
            ratio = ratios[y][x]
            counted = run.methods[method]["name"] in shapes.get(row.shape, {}).get("counted_by", [])
            text = "–" if math.isnan(ratio) else f"{ratio:.0f}" if 100 <= ratio < 1e6 else \
                f"{ratio:.3g}"
            axes.text(x, y, text + ("*" if counted else ""), ha="center", va="center", fontsize=8,
                      color="white" if ratio > largest**0.45 else "black")
    linear = sum(method["linear_time"] for method in run.methods)
    if 0 < linear < len(order):
        axes.axvline(linear - 0.5, color="white", linewidth=6)
    axes.set_xticks(range(len(order)), [plain(run.label(method), 30) for method in order],
                    rotation=35, ha="right", rotation_mode="anchor")
    axes.set_yticks(range(len(rows)), [plain(row.shape) for row in rows])
    starred = any(shape["counted_by"] for shape in shapes.values())
    axes.set_title("bound / true" + (" (* a statistic is the count itself)" if starred else ""),
                   fontsize=10)
    return figure


def methods_figure(run: Run, methods: list[int]) -> Figure:
    columns = min(PANELS_PER_ROW, len(methods))
    lines = math.ceil(len(methods) / columns)
    figure = new_figure(2.7 * columns, 2.6 * lines + 0.4)
    panels = list(figure.subplots(lines, columns, squeeze=False).flat)
    values = [value for row in run.average for value in map(row.value, range(len(row.cells)))
              if value]
    for axes, method in zip(panels, methods):
        small_panel(axes)
        scatter(axes, run, method, bound_points(run.average, method), 8)
        square(axes, values)
        axes.set_title(plain(run.label(method), 32), fontsize=8)
    for axes in panels[len(methods):]:
        axes.set_axis_off()
    figure.supxlabel("true count")
    figure.supylabel("upper bound")
    return figure


def bound_drawings(run: Run) -> Iterator[Drawing]:
    run = run.without_workloads()
    if not run.tables:
        return
    yield Drawing("bounds", "Each bound against the true count, as geometric means over the data "
                  "sets. A marker is a drawing of its pattern.", bounds_figure(run))
    for start in range(0, len(run.methods), PANELS_PER_PAGE):
        if len(run.methods) > len(COLOURS):
            yield Drawing(page_name("bounds-by-method", start, PANELS_PER_PAGE),
                          "The same, with a panel for each method.",
                          methods_figure(run, run.method_order()[start:start + PANELS_PER_PAGE]))
    yield Drawing("relative-error", "Each method's overestimate against the baseline's, with the "
                  "line fitted through the origin.", errors_figure(run))
    for start in range(0, len(run.average), ROWS_PER_GRID):
        yield Drawing(page_name("overestimate", start, ROWS_PER_GRID),
                      "The mean overestimate, by pattern and method.",
                      overestimates_figure(run, run.average[start:start + ROWS_PER_GRID]))
    for name, caption, errors in (("bounds-by-dataset", "Bounds, by data set.", False),
                                  ("relative-error-by-dataset", "Overestimates, by data set.",
                                   True)):
        for start in range(0, len(run.tables), PANELS_PER_PAGE):
            names = list(run.tables)[start:start + PANELS_PER_PAGE]
            yield Drawing(page_name(name, start, PANELS_PER_PAGE), caption,
                          multiples_figure(run, names, errors))
