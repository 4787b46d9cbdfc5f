"""Read the study's rows: one for each method and problem.

A row's own fields describe the untuned run, and "grid" has a summary for each step. A row from
before there was a grid reads as a grid of one.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from ..raw import Raw
from .classes import CLASSES, NONSMOOTH, UNCLASSIFIED
from .settings import Rules

Row: TypeAlias = Mapping[str, Any]
Accuracy: TypeAlias = Literal["coarse", "fine"]

ACCURACIES: tuple[Accuracy, ...] = ("coarse", "fine")


def work_to_reach(curve: Mapping[str, Any], tol: float) -> int | None:
    """The work at which the residual was first seen within `tol`."""
    within = curve["work"][curve["best"] <= tol]
    return int(within[0]) if within.size else None


def best_run(grid: Sequence[Row]) -> Row:
    """The run that solved the problem with the least work, or else came nearest."""
    return min(grid, key=lambda run: (run["fine"] is None, run["fine"] or run["least"]))


def grouped(raw: Raw, key: str) -> dict[str, list[dict[str, Any]]]:
    """The rows by "method" or by "problem", in the order of the study."""
    groups: dict[str, list[dict[str, Any]]] = {}
    for row in raw["runs"]:
        groups.setdefault(row[key], []).append(row)
    return groups


class Study:
    """The rows of one study, under its rules."""

    def __init__(self, raw: Raw) -> None:
        self.rules = Rules(**raw["settings"]["rules"])
        self.tolerance = {"coarse": self.rules.coarse_tol, "fine": self.rules.tol}
        self.rows: dict[tuple[str, str], Row] = {
            (row["method"], row["problem"]): row for row in raw["runs"]
        }
        self.methods = list(grouped(raw, "method"))
        self.problems = {name: rows[0] for name, rows in grouped(raw, "problem").items()}

    def label(self, accuracy: Accuracy) -> str:
        """A tolerance as it is shown, such as 1e-6."""
        return np.format_float_scientific(self.tolerance[accuracy], trim="-", exp_digits=1)

    def classes(self) -> dict[str, list[str]]:
        """The problems by monotonicity, and the nonsmooth ones again. No class is empty."""
        found: dict[str, list[str]] = {name: [] for name in (*CLASSES, UNCLASSIFIED, NONSMOOTH)}
        for name, row in self.problems.items():
            found[row.get("monotonicity", UNCLASSIFIED)].append(name)
            if not row.get("smooth", True):
                found[NONSMOOTH].append(name)
        return {name: members for name, members in found.items() if members}

    def applicable(self, method: str, problems: Iterable[str]) -> list[str]:
        """Those of the problems that the method did not refuse."""
        return [name for name in problems if self.rows[method, name]["status"] != "not_applicable"]

    def grid(self, method: str, problem: str) -> list[Row]:
        """The summary of each step's run, with the untuned one first."""
        row = self.rows[method, problem]
        if "grid" in row:
            return row["grid"]
        curve = row.get("curve", {"work": np.zeros(1), "best": np.full(1, np.inf)})
        reached: dict[str, Any] = {a: work_to_reach(curve, self.tolerance[a]) for a in ACCURACIES}
        only = {"scale": 1.0, "limit": self.rules.budget, "least": curve["best"][-1], **reached}
        return [only | {"status": row["status"], "cpu_time": row.get("cpu_time")}]

    def best_curve(self, method: str, problem: str) -> Row | None:
        """The least residual against work in the `best_run`, if the method ran."""
        row = self.rows[method, problem]
        return row.get("best_curve", row.get("curve"))

    def run(self, method: str, problem: str, accuracy: Accuracy, tuned: bool = True) -> Row:
        """The run that reached an accuracy with the least work, or else the untuned one."""
        runs = self.grid(method, problem)[: None if tuned else 1]
        return min(runs, key=lambda run: np.inf if run[accuracy] is None else run[accuracy])

    def work(self, method: str, problem: str, accuracy: Accuracy, tuned: bool = True) -> float:
        """The work to reach an accuracy, which is infinite if it was not reached."""
        found = self.run(method, problem, accuracy, tuned)[accuracy]
        return np.inf if found is None else found

    def solved(
        self, method: str, problems: Iterable[str], accuracy: Accuracy, tuned: bool = True
    ) -> int:
        """On how many of the problems an accuracy was reached."""
        return sum(self.work(method, name, accuracy, tuned) < np.inf for name in problems)
