"""Times two grids of 256 caterpillar moments beside a loop of SciPy's sparse products.

Both use one thread. hombound's time is its whole process, reading included; SciPy's is the loop.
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
            ours, output = timed([arguments.hombound, "moments", graph, "--threads=1",
                                  "--format=json",
                                  *("--moment=" + ",".join(map(str, point)) for point in grid)])
            numpy.testing.assert_allclose([row["ln_moment"] for row in json.loads(output)],
                                          expected, rtol=1e-11)
            ratios[name].append(theirs / ours)
            print(f"{graph.stem} | {name} | SciPy {theirs:.3f} s | hombound {ours:.3f} s | "
                  f"{theirs / ours:.1f}x", flush=True)
    for name, values in ratios.items():
        print(f"{name}: {statistics.geometric_mean(values):.1f}x in geometric mean, "
              f"{min(values):.1f}x at least")


if __name__ == "__main__":
    main()
