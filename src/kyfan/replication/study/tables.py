"""Who solves what."""

from collections import Counter
from itertools import product
from typing import Any

import numpy as np

from ..present.plots import label
from ..present.tables import MISSING, Column, Table
from ..raw import Raw
from .claims.standing import featured, role, win_rate, with_role
from .classes import UNCLASSIFIED
from .entrants import PROPOSED
from .rows import ACCURACIES, Accuracy, Study, best_run, grouped

_MARKS = {"not_applicable": "–", "budget": "B", "stalled": "S", "time_limit": "T", "diverged": "D"}
_STEPS = {False: "untuned", True: "tuned"}

_VARIANTS: list[tuple[Accuracy, bool]] = list(product(ACCURACIES, _STEPS))
"""Each accuracy, untuned and then tuned."""


def _variant_columns(study: Study) -> list[Column]:
    return [Column(_STEPS[tuned], group=f"to {study.label(a)}") for a, tuned in _VARIANTS]


def _win_rates(study: Study, methods: list[str]) -> Table:
    classes = study.classes()
    return Table(
        [
            *("method", "step", "applies to", "solves"),
            *(Column(name, ".0%", group="win rate") for name in classes),
        ],
        (
            [
                *(label(method), _STEPS[tuned], len(study.applicable(method, study.problems))),
                study.solved(method, study.problems, "fine", tuned),
                *(win_rate(study, method, problems, tuned) for problems in classes.values()),
            ]
            for method, tuned in product(methods, _STEPS)
        ),
    )


def standing(raw: Raw) -> Table:
    """The papers' methods, then the leading baselines: how many problems each applies to and
    solves, and its win rate by class. That is how often it needs less work than a baseline on the
    same problem, so 50% is level. In a row, all methods are untuned, or all are tuned."""
    study = Study(raw)
    return _win_rates(study, featured(study))


def win_rates(raw: Raw) -> Table:
    """How often each method needs less work than a baseline on the same problem, by class. In a
    row, all methods are untuned, or all are tuned."""
    study = Study(raw)
    return _win_rates(study, study.methods)


def problem_classes(raw: Raw) -> Table:
    """Each problem's class, and the evidence for it. A problem that is no operator is a true
    bifunction, in which f(x, ·) is not affine. e is the vector of ones."""
    answers = {True: "yes", False: "no", None: MISSING}
    return Table(
        ["problem", "n", "class", "smooth", "operator", "evidence"],
        (
            [
                *(name, row["n"], row.get("monotonicity", UNCLASSIFIED)),
                *(answers[row.get(key)] for key in ("smooth", "operator")),
                row.get("evidence", MISSING),
            ]
            for name, row in Study(raw).problems.items()
        ),
    )


def own_examples(raw: Raw) -> Table:
    """Each paper's method on that paper's main example: the work to reach each residual (a dash if
    it was not reached), the factor on the step that came nearest, and the least residual of any
    run."""
    study = Study(raw)
    rows: list[list[Any]] = []
    for method in with_role(study, "proposed"):
        if (problem := PROPOSED[method].example) in study.problems:
            work = [study.run(method, problem, a, tuned)[a] for a, tuned in _VARIANTS]
            best = best_run(study.grid(method, problem))
            least = "within tol" if best["fine"] is not None else best["least"]
            rows.append([label(method), problem, *work, best["scale"], least])
    last: list[Column | str] = ["factor", Column("least residual", ".0e")]
    return Table(["method", "problem", *_variant_columns(study), *last], rows)


def summary(raw: Raw) -> Table:
    """How many problems each method solves to each residual, untuned and tuned."""
    study = Study(raw)
    rows = [
        [label(method), role(method), len(study.applicable(method, study.problems))]
        + [study.solved(method, study.problems, *variant) for variant in _VARIANTS]
        for method in study.methods
    ]
    return Table(
        ["method", "role", "applies to", *_variant_columns(study)],
        sorted(rows, key=lambda row: row[-2:], reverse=True),
    )


def endings(raw: Raw) -> Table:
    """How each method's untuned runs ended, and its median work on those that it solved."""
    rows: list[list[Any]] = []
    for method, runs in grouped(raw, "method").items():
        tally = Counter(run["status"] for run in runs)
        statuses = "not_applicable", "solved", "budget", "stalled", "time_limit"
        counts = [tally[status] for status in statuses]
        work = [run["work"] for run in runs if run["status"] == "solved"]
        median = np.median(work) if work else None
        rows.append([label(method), *counts, len(runs) - sum(counts), median])
    headers = "not applicable", "solved", "out of budget", "stalled", "out of time", "failed"
    return Table(["method", *headers, Column("median work", ".0f")], rows)


def _work_table(raw: Raw, tuned: bool) -> Table:
    study = Study(raw)
    methods, baselines = with_role(study, "proposed", "plugin"), with_role(study, "baseline")

    def row(problem: str) -> list[Any]:
        runs = [study.run(method, problem, "fine", tuned) for method in methods]
        cells = [_MARKS.get(r["status"], "F") if r["fine"] is None else r["fine"] for r in runs]
        least = min((study.work(m, problem, "fine", tuned) for m in baselines), default=np.inf)
        return [problem, *cells, None if least == np.inf else least]

    table = Table(["problem", *map(label, methods), "best baseline"], map(row, study.problems))
    table.numeric[1:] = [True] * (len(table.columns) - 1)
    return table


def outcomes(raw: Raw) -> Table:
    """The work to solve each problem untuned, or why a method did not: out of budget (B), stalled
    (S), out of time (T), diverged (D), failed (F), or not applicable (a dash). The last column is
    the least work of any baseline, or a dash if none solves the problem."""
    return _work_table(raw, tuned=False)


def best_outcomes(raw: Raw) -> Table:
    """The work to solve each problem at the best step. If no step did, how the untuned run ended:
    out of budget (B), stalled (S), out of time (T), diverged (D), failed (F), or not applicable (a
    dash). The last column is the least work of any baseline, or a dash if none solves it."""
    return _work_table(raw, tuned=True)


def all_runs(raw: Raw) -> Table:
    """The untuned run of every method on every problem."""
    keys = "problem", "status", "nit", "work", "residual", "cpu_time"
    return Table(
        [
            *("method", "problem", "status", Column("updates", "d"), Column("work", "d")),
            *(Column("residual", ".1e"), Column("CPU s", ".4f", timing=True)),
        ],
        ([label(run["method"]), *map(run.get, keys)] for run in raw["runs"]),
    )


def all_work(raw: Raw) -> Table:
    """The work that every method needs to reach each residual on every problem, and the factor on
    the step that needs the least."""
    study = Study(raw)

    def cells(method: str, problem: str, accuracy: Accuracy) -> list[Any]:
        untuned, best = (study.run(method, problem, accuracy, tuned) for tuned in _STEPS)
        factor = None if best[accuracy] is None else best["scale"]
        return [untuned[accuracy], best[accuracy], factor]

    headers = *_STEPS.values(), "factor"
    columns = (Column(h, group=f"to {study.label(a)}") for a, h in product(ACCURACIES, headers))
    return Table(
        ["method", "problem", *columns],
        ([label(m), p, *cells(m, p, "coarse"), *cells(m, p, "fine")] for m, p in study.rows),
    )


def reasons(raw: Raw) -> Table:
    """Why a method refused a problem, or why its untuned run ended early."""
    return Table(
        ["method", "problem", "reason"],
        (
            [label(run["method"]), run["problem"], " ".join(run["message"].split(". ")[0].split())]
            for run in raw["runs"]
            if run["message"]
        ),
    )


TABLES = (
    standing,
    win_rates,
    problem_classes,
    own_examples,
    summary,
    endings,
    outcomes,
    best_outcomes,
    all_runs,
    all_work,
    reasons,
)
