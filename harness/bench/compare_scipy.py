"""Times three grids of 256 caterpillar moments beside a loop of SciPy's sparse products.

Both use one thread, and neither is charged for reading: hombound's time is its process less that
of a process with one trivial moment, each the median of three.
"""

import argparse
import itertools
import json
import random
import statistics
import time
from collections.abc import Sequence
from pathlib import Path

import numpy
import scipy.sparse

from timing import read_simple_graph, timed

Grid = Sequence[Sequence[float]]


def grids() -> dict[str, Grid]:
    draw = random.Random(1)
    powers = [0.5, 1, 1.5, 2]
    return {"product": [(p, q, 0, r, s) for p, q, r, s in itertools.product(powers, repeat=4)],
            "symmetric": [(step / 64, 0, 0, 0, step / 64) for step in range(1, 257)],
            "unshared": [[round(draw.uniform(0, 3), 4) for _ in range(5)] for _ in range(256)]}


def scipy_loop(matrix: scipy.sparse.csr_matrix, grid: Grid) -> tuple[float, list[float]]:
    degrees = numpy.diff(matrix.indptr).astype(float)
    start = time.perf_counter()
    logs = []
    for exponents in grid:
        weights = degrees ** exponents[0]
        for exponent in exponents[1:]:
            weights = (matrix @ weights) * degrees ** exponent
        logs.append(float(numpy.log(weights.sum())))
    return time.perf_counter() - start, logs


def hombound_process(program: Path, graph: Path, grid: Grid) -> tuple[float, list[float]]:
    moments = ["--moment=" + ",".join(map(str, point)) for point in grid]
    runs = [timed([program, "moments", graph, "--threads=1", "--format=json", *moments])
            for _ in range(3)]
    seconds, output = sorted(runs)[1]
    return seconds, [row["ln_moment"] for row in json.loads(output)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=Path, metavar="GRAPH")
    parser.add_argument("--hombound", type=Path, default="build/hombound")
    arguments = parser.parse_args()
    ratios: dict[str, list[float]] = {name: [] for name in grids()}
    for graph in arguments.graphs:
        vertices, edges = read_simple_graph(graph)
        upper = scipy.sparse.csr_matrix((numpy.ones(len(edges)), tuple(zip(*edges))),
                                        shape=(vertices, vertices))
        for name, grid in grids().items():
            theirs, expected = scipy_loop(upper + upper.T, grid)
            ours, logs = hombound_process(arguments.hombound, graph, grid)
            ours -= hombound_process(arguments.hombound, graph, [[0]])[0]
            numpy.testing.assert_allclose(logs, expected, rtol=1e-11)
            ours = max(ours, 1e-3)  # below that, the subtraction is noise
            ratios[name].append(theirs / ours)
            print(f"{graph.stem} | {name} | SciPy {theirs:.3f} s | hombound {ours:.3f} s | "
                  f"{theirs / ours:.1f}x", flush=True)
    for name, values in ratios.items():
        print(f"{name}: {statistics.geometric_mean(values):.1f}x in geometric mean, "
              f"{min(values):.1f}x at least")


if __name__ == "__main__":
    main()
