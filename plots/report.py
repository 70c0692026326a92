"""The contents of report.html, for a run and for a comparison."""

import statistics
from typing import Any

from cost_figures import PHASES, method_seconds, work_label
from page import folded, heading, page, paragraph, table, warning
from results import Row, Run
from workload_figures import COSTS, costs_of
from workloads import Workload, covered_by_any, factor_text, workloads_of


def figure(value: float | None, form: str = ".4g") -> str:
    return "" if value is None else format(value, form)


def machine_table(first: str, machines: list[tuple[object, dict[str, Any]]]) -> str:
    keys = ["cpu", "vector_target", "threads", "compiler", "system"]
    return table([first, "processor", "vector target", "threads", "compiler", "system", "memory"],
                 [[name, *(machine[key] for key in keys), f"{machine['memory_bytes'] / 1e9:.0f} GB"]
                  for name, machine in machines], words=True)


def headline(run: Run) -> list[str]:
    record = run.record
    timed = record["config"]["repeats"] > 0 and bool(run.tables)
    header = ["method", "mean overestimate", f"slope against {record['baseline']}", "R²"]
    rows = []
    for method in run.method_order():
        fit = record["fits"][method]
        rows.append([run.label(method), figure(fit["mean_overestimate"]),
                     figure(fit["slope"], ".4f"), figure(fit["r2"], ".4f")])
        if timed:
            times = method_seconds(run, method)
            rows[-1] += [figure(time, ".3g")
                         for time in (statistics.median(times), min(times), max(times))]
    parts = [table(header + (["median seconds", "fastest", "slowest"] if timed else []), rows)]
    if known := record["config"].get("reference"):
        parts.append(paragraph(f"For comparison ({known['label']}): {known['method']} has slope "
                               f"{known['slope']:.4f} and R² {known['r2']:.4f}."))
    for entry in run.methods:
        if counted := [name for name, shape in run.shapes.items()
                       if entry["name"] in shape["counted_by"]]:
            parts.append(paragraph(f"A statistic of {entry['name']} is the count itself for "
                                   f"{', '.join(counted)}."))
    return parts


def gaps(record: dict[str, Any]) -> list[str]:
    rows = [[name, kind, record["problems"][name]]
            for kind in ("missing", "failed") for name in record[kind]]
    rows += [[dataset["name"], "time limit", "no count for " + ", ".join(dataset["timed_out"])]
             for dataset in record["datasets"] if dataset["timed_out"]]
    rows += [[dataset["name"], "refused", f"{name}: {cause}"] for dataset in record["datasets"]
             for name, cause in dataset.get("refused", {}).items()]
    parts = [table(["data set", "what", "why"], rows, words=True) if rows
             else paragraph("Every data set ran to its end.")]
    if left_out := record["average"]["left_out"]:
        parts.append(folded("Rows of the average that leave out data sets with no match or count",
                            table(["row", "left out"], [[shape, ", ".join(names)] for shape, names
                                                        in left_out.items()], words=True)))
    return parts


def result_table(run: Run, rows: list[Row]) -> str:
    order = run.method_order()
    return table(["shape", "true", *map(run.label, order)],
                 [[row.shape, row.cells[0], *(row.cells[1 + method] for method in order)]
                  for row in rows])


def workload_summary(workload: Workload) -> list[str]:
    def means(rows: set[int]) -> list[str]:
        cells = []
        for estimator in workload.estimators:
            covered = rows & estimator.errors.keys()
            cells.append("" if not covered else factor_text(estimator.mean_error(covered)) +
                         ("" if covered == rows else f" on {len(covered)}"))
        return cells

    groups: list[tuple[object, set[int]]] = [*workload.rows_by_size().items(),
                                             ("all", covered_by_any(workload.estimators))]
    parts = [heading(f"Queries of {workload.name}"),
             paragraph("Geometric means of estimate/true, over the queries with a match." +
                       (" Published figures come from the query file, and were not measured by "
                        "this run." if workload.record["published"] else "")),
             table([workload.size_unit, "queries", *(each.label for each in workload.estimators)],
                   [[size, len(rows), *means(rows)] for size, rows in groups])]
    if workload.record["costs"]:
        parts.append(table(["method", *COSTS.values()], [
            [each.label, *(figure(costs_of(workload, each.name).get(key),
                                  ".0f" if key == "synopsis" else ".3g") for key in COSTS)]
            for each in workload.estimators if not each.published]))
    return parts


def query_table(run: Run, workload: Workload) -> str:
    order, published = run.method_order(), workload.record["published"]
    return table(["query", workload.size_unit, "true",
                  *(estimator.label for estimator in workload.estimators)],
                 [[query["name"], query["size"] or "", row.cells[0],
                   *(row.cells[1 + method] for method in order),
                   *(figure(query["published"].get(name), ".10g") for name in published)]
                  for query, row in zip(workload.record["queries"], run.tables[workload.name])])


def averages(run: Run) -> list[str]:
    if not run.tables:
        return []
    return [heading("Geometric means"), paragraph("Click a column's name to sort by it."),
            result_table(run, run.average)]


def edges_or_rows(dataset: dict[str, Any]) -> int:
    rows = dataset.get("table_rows") or dataset.get("tables") or {}
    return int(dataset.get("edges", sum(rows.values())))


def run_report(run: Run, pictures: list[str]) -> str:
    record, config = run.record, run.record["config"]
    workloads, shared = workloads_of(run), run.without_workloads()
    sizes = [[dataset["name"], dataset.get("vertices", ""), edges_or_rows(dataset),
              *(figure(dataset["seconds"][phase], ".3f") for phase in PHASES)]
             for dataset in record["datasets"]]
    return page(f"hombound: {config['name']}", [
        paragraph(f"{config['description']} {len(run.tables)} of {len(config['datasets'])} data "
                  f"sets, in {record['seconds']:.1f} s and {record['peak_memory_bytes'] / 1e6:.0f}"
                  " MB.".strip()),
        *(warning(f"{dataset['name']}: {text}")
          for dataset in record["datasets"] for text in dataset.get("warnings", [])),
        *headline(run),
        *(part for workload in workloads for part in workload_summary(workload)),
        heading("What is missing"), *gaps(record),
        heading("Figures"), *pictures,
        *averages(shared),
        heading("Data sets"),
        table(["data set", "vertices", "edges or rows",
               *(f"{name} (s)" for name in PHASES.values())], sizes),
        *(folded(name, result_table(run, rows)) for name, rows in shared.tables.items()),
        *(folded(workload.name, query_table(run, workload)) for workload in workloads),
        heading("Machine"), machine_table("rank", list(enumerate(record["ranks"]))),
        paragraph(f"hombound {record['program']['version']}, commit {record['program']['commit']}.")
    ])


def comparison_report(comparison: dict[str, Any], pictures: list[str]) -> str:
    runs = comparison["runs"]
    parts = [machine_table("run", [(f"{index + 1}: {run['folder']}", run["machine"])
                                   for index, run in enumerate(runs)])]
    parts += [paragraph(f"Run {index + 1} lacks {', '.join(run['missing'] + run['failed'])}.")
              for index, run in enumerate(runs) if run["missing"] + run["failed"]]
    if comparison["mismatches"]:
        parts += [heading("The runs do not match, so their speeds are not compared"),
                  table(["mismatch"], [[text] for text in comparison["mismatches"]], words=True)]
        return page("hombound: comparison", parts)

    def cells(work: dict[str, Any], key: str) -> list[str]:
        return [figure(cell[key], ".3g") +
                (f" ± {cell[key + '_margin']:.2g}" if cell[key + "_margin"] else "")
                for cell in work["runs"]]

    numbers = range(1, len(runs) + 1)
    parts += [paragraph("The runs did the same work and got the same numbers. "
                        "± is a 95% interval."),
              table(["work", "mean overestimate", *(f"seconds {n}" for n in numbers),
                     *(f"speed {n} / 1" for n in numbers[1:])],
                    [[work_label(work), figure(work.get("mean_overestimate")),
                      *cells(work, "seconds"), *cells(work, "speed")[1:]]
                     for work in comparison["speeds"]]),
              heading("Figures"), *pictures]
    return page("hombound: comparison", parts)
