"""Checks a run's tables against reference tables: equal counts, and bounds within a tolerance."""

import argparse
import csv
import sys
from pathlib import Path


def read(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as lines:
        return list(csv.DictReader(lines))


def differences(reference: Path, table: Path, tolerance: float, tighter: bool) -> list[str]:
    expected, found = read(reference), read(table)
    if [row["shape"] for row in expected] != [row["shape"] for row in found]:
        return [f"{table}: other rows than {reference}"]
    faults = []
    for wanted, row in zip(expected, found):
        for column in list(wanted)[1:]:
            if wanted[column] == row[column]:
                continue
            ratio = float(row[column]) / float(wanted[column])
            exact = column == "true" and table.stem != "_average"
            if exact or ratio > 1 + tolerance or (ratio < 1 - tolerance and not tighter):
                faults.append(f"{table}: {row['shape']}, {column}: {row[column]}, "
                              f"not {wanted[column]}")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reference", type=Path)
    parser.add_argument("run", type=Path)
    parser.add_argument("--tolerance", type=float, default=1e-6)
    parser.add_argument("--or-tighter", action="store_true")
    arguments = parser.parse_args()
    references = sorted(arguments.reference.glob("*.csv"))
    faults = [fault for reference in references
              for fault in differences(reference, arguments.run / reference.name,
                                       arguments.tolerance, arguments.or_tighter)]
    print(*faults, f"{len(references)} tables of {arguments.reference}: {len(faults)} differences",
          sep="\n")
    return 1 if faults or not references else 0


if __name__ == "__main__":
    sys.exit(main())
