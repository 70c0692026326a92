"""What the figures share: colours, labels and legends."""

from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

# Okabe and Ito's colours, which colour-blind readers can tell apart, without the pale yellow.
COLOURS = ["#0072B2", "#E69F00", "#009E73", "#CC79A7", "#D55E00", "#56B4E9", "#000000", "#999999"]
MARKERS = "os^DvP*X<>"
DASHES = ["-", "--", ":", "-."]
LONGEST_LABEL = 44


@dataclass
class Drawing:
    name: str
    caption: str
    figure: Figure


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def marker(index: int) -> str:
    """Differs wherever the colour repeats."""
    return MARKERS[index % len(MARKERS)]


def dash(index: int) -> str:
    return DASHES[index // len(COLOURS) % len(DASHES)]


def plain(text: str, longest: int = LONGEST_LABEL) -> str:
    """A user's text as a label: matplotlib reads $...$ as TeX, and hides a leading underscore."""
    short = text if len(text) <= longest else text[:longest // 2] + "…" + text[1 - longest // 2:]
    return (" " if short.startswith("_") else "") + short.replace("$", r"\$")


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
                fontsize=9, ncol=1 + len(labels) // 25)
