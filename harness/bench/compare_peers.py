"""Times `hombound count` beside ESCAPE and SCOPE, as whole processes on uncompressed files.

Each peer gets the graph already cleaned, in its own format. hombound gets the file as it is.
A program that takes under five seconds is run three times, and its median counts.
"""

import argparse
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path

from timing import read_simple_graph, timed

REPEATED_BELOW_SECONDS = 5


def seconds(commands: Sequence[Sequence[object]], folder: Path) -> float:
    def once() -> float:
        return sum(timed(command, folder)[0] for command in commands)

    first = once()
    return first if first > REPEATED_BELOW_SECONDS else statistics.median([first, once(), once()])


def time_graph(graph: Path, arguments: argparse.Namespace) -> dict[str, float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        count = [arguments.hombound, "count", graph, "--threads"]
        times = {"hombound": seconds([[*count, 1]], folder),
                 "two threads": seconds([[*count, 2]], folder)}
        if arguments.escape or arguments.scope:
            vertices, edges = read_simple_graph(graph)
            (folder / "graph").write_text("".join(f"{a} {b}\n"
                                                  for a, b in [(vertices, len(edges)), *edges]))
        if arguments.escape:
            times["ESCAPE"] = seconds([[arguments.escape, "graph"]], folder)
        if arguments.scope:
            preprocess, count_orbits = arguments.scope
            times["SCOPE"] = seconds([[preprocess, "graph", "ordered", "triangles"],
                                      [count_orbits, "-d", "ordered", "-t", "triangles"]], folder)
        if arguments.previous:
            times["previous"] = seconds([[arguments.previous, *count[1:], 1]], folder)
    return times


def existing(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"there is no file {text}")
    return Path(text).resolve()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+", type=existing, metavar="GRAPH")
    parser.add_argument("--hombound", type=existing, default="build/hombound")
    parser.add_argument("--escape", type=existing, metavar="COUNT_FIVE")
    parser.add_argument("--scope", type=existing, nargs=2, metavar=("PREPROCESS", "5VOC"))
    parser.add_argument("--previous", type=existing, help="an earlier build of hombound")
    arguments = parser.parse_args()
    rows = []
    for graph in arguments.graphs:
        times = time_graph(graph, arguments)
        rows.append(times)
        print(graph.stem, *(f"{name} {time:.3f} s ({time / times['hombound']:.1f}x)"
                            for name, time in times.items()), sep=" | ", flush=True)
    for peer in list(rows[0])[2:]:
        ratios = [times[peer] / times["hombound"] for times in rows]
        print(f"{peer}: {statistics.geometric_mean(ratios):.2f}x in geometric mean, "
              f"{min(ratios):.2f}x at least")
    one, two = (sum(times[name] for times in rows) for name in ("hombound", "two threads"))
    print(f"in total: {one:.2f} s on one thread, {two:.2f} s on two, {one / two:.2f}x")


if __name__ == "__main__":
    main()
