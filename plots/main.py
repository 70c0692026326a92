"""Draws the figures and the report of a run or a comparison. `hombound plot` calls this."""

import argparse
import io
import itertools
import os
import sys
import warnings
from collections.abc import Iterable
from pathlib import Path

import matplotlib

from bound_figures import bound_drawings
from cost_figures import comparison_drawings, cost_drawings
from page import picture
from report import comparison_report, run_report
from results import InputError, read_json, read_run
from style import Drawing
from workload_figures import workload_drawings


def write_atomically(path: Path, contents: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f".hombound-partial-{os.getpid()}")
    try:
        temporary.write_bytes(contents)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def save(drawings: Iterable[Drawing], out: Path) -> list[str]:
    """Writes each as PNG and PDF, and returns them as parts of the report."""
    pictures = []
    for drawing in drawings:
        for kind in ("png", "pdf"):
            image = io.BytesIO()
            drawing.figure.savefig(image, format=kind, dpi=130)
            write_atomically(out / "figures" / f"{drawing.name}.{kind}", image.getvalue())
            if kind == "png":
                pictures.append(picture(image.getvalue(), drawing.caption))
    return pictures


def draw(folder: Path, out: Path) -> None:
    try:
        if (folder / "comparison.json").exists() and not (folder / "run.json").exists():
            comparison = read_json(folder / "comparison.json")
            report = comparison_report(comparison, save(comparison_drawings(comparison), out))
        else:
            run = read_run(folder)
            drawings = itertools.chain(bound_drawings(run), workload_drawings(run),
                                       cost_drawings(run))
            report = run_report(run, save(drawings, out))
    except (KeyError, IndexError, TypeError) as error:
        raise InputError(f"{folder}: its JSON file is damaged ({error!r})") from error
    write_atomically(out / "report.html", report.encode())


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    # A user's own settings could hand the names to TeX. Publishers refuse Type 3 fonts.
    matplotlib.rcdefaults()
    matplotlib.rcParams["pdf.fonttype"] = 42
    warnings.filterwarnings("ignore", "Glyph .* missing")
    try:
        draw(arguments.folder, arguments.out)
    except (InputError, OSError) as error:
        print(f"hombound: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    print(f"Report: {arguments.out / 'report.html'}", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
