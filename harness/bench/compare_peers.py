"""Times `hombound count` beside ESCAPE and SCOPE, as whole processes on uncompressed files.

Each peer gets the graph already cleaned, in its own format. hombound gets the file as it is.
The programs take turns, so that a slow spell of the machine falls on all of them. Each runs 15
times, or until it has used its --seconds, and its median counts.
"""

import argparse
import statistics
import tempfile
from collections.abc import Sequence
from pathlib import Path

from timing import read_simple_graph, timed

MOST_RUNS = 15

Commands = Sequence[Sequence[object]]


def median_seconds(programs: dict[str, Commands], folder: Path,
                   enough_seconds: float) -> dict[str, float]:
    runs: dict[str, list[float]] = {name: [] for name in programs}
    for _ in range(MOST_RUNS):
        for name, commands in programs.items():
            if sum(runs[name]) < enough_seconds:
                runs[name].append(sum(timed(command, folder)[0] for command in commands))
    return {name: statistics.median(times) for name, times in runs.items()}


def time_graph(graph: Path, arguments: argparse.Namespace) -> dict[str, float]:
    work = ["bound", "--method", arguments.method] if arguments.method else ["count"]
    count = [arguments.hombound, *work, graph, "--threads"]
    programs: dict[str, Commands] = {"hombound": [[*count, 1]], "two threads": [[*count, 2]]}
    if arguments.escape:
        programs["ESCAPE"] = [[arguments.escape, "graph"]]
    if arguments.scope:
        preprocess, count_orbits = arguments.scope
        programs["SCOPE"] = [[preprocess, "graph", "ordered", "triangles"],
                             [count_orbits, "-d", "ordered", "-t", "triangles"]]
    if arguments.previous:
        programs["previous"] = [[arguments.previous, *count[1:], 1]]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if arguments.escape or arguments.scope:
            vertices, edges = read_simple_graph(graph)
            (folder / "graph").write_text("".join(f"{a} {b}\n"
                                                  for a, b in [(vertices, len(edges)), *edges]))
        return median_seconds(programs, folder, arguments.seconds)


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
    parser.add_argument("--method", help="time the bounds by this method instead of the counts")
    parser.add_argument("--seconds", type=float, default=15)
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
