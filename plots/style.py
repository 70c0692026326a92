"""What the figures share: colours, labels and legends."""

import itertools
import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import to_hex, to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

# Okabe and Ito's colours, which colour-blind readers can tell apart, without the pale yellow.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#000000", "#999999"]
MARKERS = "os^DvP*X<>"
FILLS = ["full", "none", "left", "top"]
DASHES = ["-", "--", ":", "-."]
PALEST = 0.75  # in OKLab's lightness; thin lines of paler colours vanish on white
LONGEST_LABEL = 44


@dataclass
class Drawing:
    name: str
    caption: str
    figure: Figure


@lru_cache(maxsize=None)
def perceived(shade: str) -> list[float]:
    """In Ottosson's OKLab, where distances match what the eye sees."""
    def mixed(weights: list[list[float]], values: list[float]) -> list[float]:
        return [sum(weight * value for weight, value in zip(row, values)) for row in weights]

    cones = mixed([[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]],
                  [part**2.2 for part in to_rgb(shade)])
    return mixed([[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]],
                 [cone**(1 / 3) for cone in cones])


@lru_cache(maxsize=None)
def palette(size: int) -> list[str]:
    """After Okabe and Ito's, each colour is the one farthest from all before it."""
    grid = [to_hex(parts) for parts in itertools.product([i / 9 for i in range(10)], repeat=3)]
    gaps = {shade: math.inf for shade in grid if 0.35 < perceived(shade)[0] < PALEST}
    chosen: list[str] = []
    while len(chosen) < size:
        latest = (COLOURS[len(chosen)] if len(chosen) < len(COLOURS)
                  else max(gaps, key=gaps.__getitem__))
        chosen.append(latest)
        gaps = {shade: min(gap, math.dist(perceived(shade), perceived(latest)))
                for shade, gap in gaps.items()}
    return chosen


def colour(index: int) -> str:
    if index < len(COLOURS):
        return COLOURS[index]
    return palette(1 << index.bit_length())[index]


def point_look(index: int) -> dict[str, Any]:
    """Tells points apart without their colours."""
    return {"marker": MARKERS[index % len(MARKERS)], "linestyle": "",
            "fillstyle": FILLS[index // len(MARKERS) % len(FILLS)]}


def dash(index: int) -> str:
    return DASHES[index // len(COLOURS) % len(DASHES)]


def plain(text: str, longest: int = LONGEST_LABEL) -> str:
    """A user's text as a label: matplotlib reads $...$ as TeX, and hides a leading underscore."""
    short = text if len(text) <= longest else text[:longest // 2] + "…" + text[1 - longest // 2:]
    return (" " if short.startswith("_") else "") + short.replace("$", r"\$")


def page_name(name: str, start: int, size: int) -> str:
    return name if start == 0 else f"{name}-{start // size + 1}"


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), constrained_layout=True)


def logarithmic(axes: Axes, ticks: int = 8) -> None:
    axes.set_xscale("log")
    axes.set_yscale("log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(numticks=ticks))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(color="#e8e8e8")
    axes.set_axisbelow(True)


def decades(values: list[float]) -> tuple[float, float]:
    """Limits around the values that span at least two labelled ticks."""
    low, high = min(values, default=1.0), max(values, default=1.0)
    margin = max((high / low) ** 0.04, (100 * low / high) ** 0.5 if high < 10 * low else 1.15)
    return low / margin, high * margin


def legend_beside(axes: Axes, handles: list[Any], labels: list[str]) -> None:
    axes.legend(handles, labels, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False,
                fontsize=9, ncol=max(1, math.ceil(len(labels) / 25)))
