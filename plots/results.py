"""Reads the files of a run or a comparison."""

import csv
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

FORMAT_VERSION = 1
LARGEST_DRAWN = 1e250  # leaves room for the margins of a logarithmic axis


class InputError(Exception):
    """The folder is not what hombound wrote."""


@dataclass
class Row:
    shape: str
    cells: list[str]  # the count, and then each method's bound, as written

    def value(self, column: int) -> float | None:
        """None if a logarithmic axis has no place for it."""
        number = float(self.cells[column] or "nan")
        return number if 0 < number < LARGEST_DRAWN else None

    def overestimate(self, method: int) -> float | None:
        count, bound = self.value(0), self.value(1 + method)
        return bound / count if count and bound else None


@dataclass
class Fit:
    slope: float
    r2: float | None


@dataclass
class Run:
    record: dict[str, Any]  # run.json
    average: list[Row]
    tables: dict[str, list[Row]]

    @property
    def methods(self) -> list[dict[str, Any]]:
        return list(self.record["config"]["methods"])

    @property
    def baseline(self) -> int:
        return [method["name"] for method in self.methods].index(self.record["baseline"])

    @property
    def shapes(self) -> dict[str, dict[str, Any]]:
        return {shape["name"]: shape for shape in self.record["config"]["shapes"]}

    def without_workloads(self) -> "Run":
        """The data sets that share their patterns. The others' rows end the average."""
        own = {dataset["name"] for dataset in self.record["datasets"] if "queries" in dataset}
        shared = len(self.average) - sum(len(self.tables[name]) for name in own)
        return Run(self.record, self.average[:max(shared, 0)],
                   {name: rows for name, rows in self.tables.items() if name not in own})

    def method_order(self) -> list[int]:
        """The linear-time methods first."""
        return sorted(range(len(self.methods)), key=lambda m: not self.methods[m]["linear_time"])

    def label(self, method: int) -> str:
        return method_label(self.methods[method])


def method_label(method: dict[str, Any]) -> str:
    return str(method["name"]) + ("" if method["linear_time"] else " (not linear-time)")


def fit(rows: list[Row], method: int, baseline: int) -> Fit | None:
    """Of ln(bound/true) on ln(baseline/true), through the origin, with uncentred R²."""
    ratios = [(row.overestimate(baseline), row.overestimate(method)) for row in rows]
    logs = [(math.log(x), math.log(y)) for x, y in ratios if x and y]
    xx = sum(x * x for x, _ in logs)
    xy = sum(x * y for x, y in logs)
    yy = sum(y * y for _, y in logs)
    if xx < 1e-12:
        return None
    return Fit(xy / xx, xy * xy / (xx * yy) if yy > 1e-12 else None)


def read_json(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}; is this a run's folder?") from error
    except ValueError as error:
        raise InputError(f"{path}:{getattr(error, 'lineno', 1)}: not valid JSON") from error
    if not isinstance(record, dict) or record.get("format_version") != FORMAT_VERSION:
        raise InputError(f"{path}: damaged, or from a later version of hombound")
    return record


def original_name(cell: str, spaces: bool) -> str:
    """Undoes what keeps a name inert in TeX or in a spreadsheet."""
    if not spaces:
        return re.sub(r"^'(?=[=+@-])", "", cell)
    codes = re.sub(rb"\(x([0-9A-F]{2})\)", lambda code: bytes([int(code[1], 16)]), cell.encode())
    return codes.decode(errors="replace")


def read_table(path: Path, record: dict[str, Any]) -> list[Row]:
    spaces = record["separator"] == "space"
    width = 2 + len(record["config"]["methods"])
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    rows = []
    lines = csv.reader(text.split("\n"), delimiter=" " if spaces else ",")
    for number, cells in enumerate(lines, 1):
        if number == 1 or not any(cells):
            continue
        values = ["" if cell == "nan" else cell for cell in cells[1:width]]
        if len(cells) < width or not all(re.fullmatch(r"(\d+\.?\d*([eE][+-]?\d+)?)?", value)
                                         for value in values):
            raise InputError(f"{path}:{number}: expected a name and {width - 1} numbers")
        rows.append(Row(original_name(cells[0], spaces), values))
    return rows


def read_run(folder: Path) -> Run:
    record = read_json(folder / "run.json")
    tables = {dataset["name"]: read_table(folder / Path(dataset["table"]).name, record)
              for dataset in record["datasets"]}
    for dataset in record["datasets"]:
        if "queries" in dataset and len(dataset["queries"]) != len(tables[dataset["name"]]):
            raise InputError(f"{folder / Path(dataset['table']).name}: expected a row for each of "
                             f"the {len(dataset['queries'])} queries in run.json")
    return Run(record, read_table(folder / "_average.csv", record) if tables else [], tables)
