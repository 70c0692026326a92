"""A pattern as a marker: its vertices on a circle, in an order with few crossings."""

import itertools
import math
from functools import lru_cache

from matplotlib.path import Path

Edges = tuple[tuple[int, int], ...]
SEARCHED_FULLY = 7


def best_order(edges: Edges, size: int) -> tuple[int, ...]:
    def untidiness(places: tuple[int, ...]) -> tuple[int, int]:
        chords = [sorted((places[a], places[b])) for a, b in edges]
        crossings = sum(a < c < b < d for (a, b), (c, d) in itertools.permutations(chords, 2))
        return crossings, sum(min(b - a, size - b + a) for a, b in chords)

    if size > SEARCHED_FULLY:
        return tuple(range(size))
    return min(((0, *rest) for rest in itertools.permutations(range(1, size))), key=untidiness)


@lru_cache(maxsize=None)
def icon(edges: Edges) -> Path:
    """One unit wide. The edges come first, as a move and a line each."""
    size = 1 + max(max(edge) for edge in edges)
    angles = [2 * math.pi * place / size for place in best_order(edges, size)]
    points = [(0.42 * math.sin(angle), 0.42 * math.cos(angle)) for angle in angles]
    lines = [Path([points[a], points[b]], [Path.MOVETO, Path.LINETO]) for a, b in edges]
    dots = [Path.circle(point, min(0.07, 0.5 / size)) for point in points]
    return Path.make_compound_path(*lines, *dots)
