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
from .rows import ACCURACIES, Accuracy, Row, Study, best_run, grouped

_MARKS = {"not_applicable": "–", "budget": "B", "stalled": "S", "time_limit": "T", "diverged": "D"}
_STEPS = {False: "untuned", True: "tuned"}

_VARIANTS: list[tuple[Accuracy, bool]] = list(product(ACCURACIES, _STEPS))
"""Each accuracy, untuned and then tuned."""


def _variant_columns(study: Study) -> list[Column]:
    return [Column(_STEPS[tuned], group=f"to {study.label(a)}") for a, tuned in _VARIANTS]


def standing(raw: Raw) -> Table:
    """The papers' methods, the leading baselines and the default solver: how many problems each
    solves of those that it applies to, and its win rate by class. 50% is level. A tuned method is
    compared with tuned baselines. The default has no step to tune, so only its opponents change."""
    study = Study(raw)
    classes, methods = study.classes(), featured(study) + with_role(study, "default")

    def row(method: str, tuned: bool) -> list[Any]:
        own = study.applicable(method, study.problems)
        solves = f"{study.solved(method, own, 'fine', tuned)} of {len(own)}"
        rates = (win_rate(study, method, problems, tuned) for problems in classes.values())
        return [f"{label(method)}, {_STEPS[tuned]}", solves, *rates]

    return Table(
        ["method", "solves", *(Column(name, ".0%", group="win rate") for name in classes)],
        (row(method, tuned) for method, tuned in product(methods, _STEPS)),
    )


def win_rates(raw: Raw) -> Table:
    """Every method by class: the problems that it solves, and how often it needs less work than a
    baseline on the same problem. A tuned method is compared with tuned baselines."""
    study = Study(raw)
    solves = (Column(step, group="solves") for step in _STEPS.values())
    rates = (Column(step, ".0%", group="win rate") for step in _STEPS.values())
    return Table(
        ["method", "class", "applies to", *solves, *rates],
        (
            [
                *(label(method), name, len(study.applicable(method, problems))),
                *(study.solved(method, problems, "fine", tuned) for tuned in _STEPS),
                *(win_rate(study, method, problems, tuned) for tuned in _STEPS),
            ]
            for method, (name, problems) in product(study.methods, study.classes().items())
        ),
    )


def problem_classes(raw: Raw) -> Table:
    """Each problem's class, and the evidence for it. Where f is affine in y, the problem is a
    variational inequality. e is the vector of ones."""

    def row(run: Row) -> list[Any]:
        smoothness = {True: "smooth", False: "nonsmooth", None: MISSING}[run.get("smooth")]
        kind = run.get("monotonicity", UNCLASSIFIED)
        shape = "affine" if run.get("operator") else smoothness
        return [run["problem"], run["n"], kind, shape, run.get("evidence", MISSING)]

    columns = ["problem", "n", "class", "f in y", "evidence"]
    return Table(columns, map(row, Study(raw).problems.values()))


def own_examples(raw: Raw) -> Table:
    """Each paper's method on that paper's main example: the work to reach each residual (a dash if
    never), the factor on the step that came nearest, and the least residual of any run."""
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
    methods = with_role(study, "proposed")

    def cell(method: str, problem: str) -> Any:
        run = study.run(method, problem, "fine", tuned)
        return _MARKS.get(run["status"], "F") if run["fine"] is None else run["fine"]

    rows = ([problem, *(cell(method, problem) for method in methods)] for problem in study.problems)
    table = Table(["problem", *map(label, methods)], rows)
    table.numeric[1:] = [True] * len(methods)
    return table


def outcomes(raw: Raw) -> Table:
    """The work that each paper's method needs untuned, or how its run ended: out of budget (B),
    unable to take another step (S), out of time (T), diverged (D), failed (F), inapplicable (–)."""
    return _work_table(raw, tuned=False)


def best_outcomes(raw: Raw) -> Table:
    """The work that each paper's method needs tuned. If no step solved a problem, how the untuned
    run ended: out of budget (B), stalled (S), out of time (T), diverged (D), failed (F), or not
    applicable (a dash)."""
    return _work_table(raw, tuned=True)


def baseline_outcomes(raw: Raw) -> Table:
    """The least work that any baseline needs, and the default solver's. A dash means unsolved."""
    study = Study(raw)
    columns = {f"baselines, {step}": ("baseline", tuned) for tuned, step in _STEPS.items()}
    columns["default solver"] = "default", False

    def least(problem: str, kind: str, tuned: bool) -> float | None:
        work = (study.work(method, problem, "fine", tuned) for method in with_role(study, kind))
        return min(filter(np.isfinite, work), default=None)

    rows = ([p, *(least(p, *column) for column in columns.values())] for p in study.problems)
    return Table(["problem", *columns], rows)


def all_runs(raw: Raw) -> Table:
    """The untuned run of every method on every problem."""

    def row(run: Row) -> list[Any]:
        numbers = map(run.get, ("nit", "work", "residual", "cpu_time"))
        return [label(run["method"]), run["problem"], run["status"].replace("_", " "), *numbers]

    return Table(
        [
            *("method", "problem", "status", Column("updates", "d"), Column("work", "d")),
            *(Column("residual", ".1e"), Column("CPU s", ".4f", timing=True)),
        ],
        map(row, raw["runs"]),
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
    baseline_outcomes,
    all_runs,
    all_work,
    reasons,
)
