"""A data set's own queries: how far each method and each published column is from the counts."""

import statistics
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from results import Run


@dataclass
class Estimator:
    """One of the run's methods, or a query file's column of another system's figures."""

    name: str
    label: str
    look: int  # for colour() and marker(); the same in all of a run's figures
    published: bool
    errors: dict[int, float]  # log10(estimate/true) by row, where both are positive

    def mean_error(self, rows: set[int]) -> float:
        return statistics.fmean(self.errors[row] for row in rows)


@dataclass
class Workload:
    record: dict[str, Any]  # its entry in run.json
    estimators: list[Estimator]

    @property
    def name(self) -> str:
        return str(self.record["name"])

    @property
    def size_unit(self) -> str:
        return "vertices" if "vertices" in self.record else "tables"

    def rows_by_size(self) -> dict[int, set[int]]:
        """Only those with an error to show."""
        groups: dict[int, set[int]] = {}
        for row in covered_by_any(self.estimators):
            groups.setdefault(self.record["queries"][row]["size"], set()).add(row)
        return dict(sorted(groups.items()))


def covered_by_any(estimators: list[Estimator]) -> set[int]:
    return {row for estimator in estimators for row in estimator.errors}


def covered_by_all(estimators: list[Estimator]) -> set[int]:
    return {row for row in covered_by_any(estimators)
            if all(row in estimator.errors for estimator in estimators)}


def errors_of(estimates: list[Any], counts: list[str]) -> dict[int, float]:
    """In decimals, since a bound of a large query may pass the range of a float."""
    pairs = [(Decimal(estimate or 0), Decimal(count or 0))
             for estimate, count in zip(estimates, counts)]
    return {row: float((estimate / count).log10())
            for row, (estimate, count) in enumerate(pairs) if estimate > 0 and count > 0}


def workloads_of(run: Run) -> list[Workload]:
    records = [record for record in run.record["datasets"] if "queries" in record]
    columns = list(dict.fromkeys(name for record in records for name in record["published"]))
    workloads = []
    for record in records:
        rows = run.tables[record["name"]]
        counts = [row.cells[0] for row in rows]
        estimators = [Estimator(run.methods[method]["name"], run.label(method), method, False,
                                errors_of([row.cells[1 + method] for row in rows], counts))
                      for method in run.method_order()]
        for name in record["published"]:
            figures = [query["published"].get(name) for query in record["queries"]]
            estimators.append(Estimator(name, f"{name} (published)",
                                        len(run.methods) + columns.index(name), True,
                                        errors_of(figures, counts)))
        workloads.append(Workload(record, estimators))
    return workloads


def factor_text(error: float) -> str:
    """For log10 of a ratio."""
    return f"{10**error:.4g}" if -300 < error < 300 else f"{Decimal(10)**Decimal(error):.3e}"
