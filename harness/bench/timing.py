"""What the comparison scripts share."""

import re
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path


def read_simple_graph(path: Path) -> tuple[int, list[tuple[int, int]]]:
    """The vertex count and the edges of a numeric file: ids from 0, and each edge once."""
    pairs = set()
    with path.open(encoding="utf-8") as lines:
        for line in lines:
            if (match := re.match(r"(\d+)[\s,]+(\d+)", line)) and match[1] != match[2]:
                ends = int(match[1]), int(match[2])
                pairs.add((min(ends), max(ends)))
    ids = {old: new for new, old in enumerate(sorted({end for pair in pairs for end in pair}))}
    return len(ids), sorted((ids[a], ids[b]) for a, b in pairs)


def timed(command: Sequence[object], folder: Path | None = None) -> tuple[float, str]:
    """The wall time of a whole process, and its output."""
    start = time.perf_counter()
    done = subprocess.run([str(word) for word in command], cwd=folder, check=True, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start, done.stdout
