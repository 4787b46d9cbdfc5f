"""Claims, and the rules by which code reaches a verdict on them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

ROUNDING = 1e-9
"""The relative allowance for an identity or inequality that is exact in real arithmetic."""

ROUNDING_RULE = f"{ROUNDING:g}, relative: the allowance for rounding"
EXACT = "none: an exact comparison"

TIMING_RESOLUTION = 1.25
"""Printed times that differ by less than this factor have no order that would survive a port."""


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    CORRECTED = "reproduced after correction"
    NOT_REPRODUCED = "not reproduced"
    NOT_CHECKABLE = "not checkable"


@dataclass(frozen=True)
class Claim:
    """One row of the ledger. `section` is the notebook heading that holds the evidence."""

    id: str
    source: str
    claim: str
    section: str
    published: str
    computed: str
    tolerance: str
    verdict: Verdict
    note: str = ""

    def __post_init__(self) -> None:
        if self.verdict is not Verdict.REPRODUCED and not self.note:
            note = "This normally holds, so the settings or the code have changed."
            object.__setattr__(self, "note", note)


def verdict(as_printed: Any, corrected: Any = False) -> Verdict:
    """The verdict from whether a claim holds as printed, and whether it does after a correction."""
    if as_printed:
        return Verdict.REPRODUCED
    return Verdict.CORRECTED if corrected else Verdict.NOT_REPRODUCED


def half_digit(decimals: int) -> float:
    """The most by which rounding to so many decimals moves a number."""
    return 0.5 * 10.0**-decimals


def apart(first: ArrayLike, second: ArrayLike) -> float:
    """The largest difference between two points' coordinates."""
    return float(np.abs(np.subtract(first, second)).max())


def listing(values: Iterable[Any], spec: str = "g") -> str:
    return ", ".join(format(value, spec) for value in values)


def point(values: Iterable[Any], decimals: int = 4) -> str:
    return f"({listing((round(float(v), decimals) + 0.0 for v in values), f'.{decimals}f')})"


def small(value: float) -> str:
    """A number, unless it is rounding noise, whose digits differ from machine to machine."""
    return f"below {ROUNDING:g}" if abs(value) < ROUNDING else f"{value:.2g}"


def holds(check: Mapping[str, Any]) -> bool:
    """Whether a check from `measure.at_most` or `measure.equal` passed."""
    return bool(check["excess"] <= ROUNDING)


def both(checks: Mapping[str, Any], name: str) -> dict[str, Any]:
    """One inequality's checks on the paper's examples and on random problems, as one check."""
    found = [checks[where][name] for where in ("examples", "random")]
    return max(found, key=lambda check: check["excess"]) | {"count": sum(c["count"] for c in found)}


def _summary(check: Mapping[str, Any]) -> str:
    if holds(check):
        return f"holds in all {check['count']:,} cases"
    return f"fails: the sides are {check['left']:.6g} and {check['right']:.6g}"


def relation(
    id: str,
    source: str,
    claim: str,
    section: str,
    check: Mapping[str, Any],
    corrected: Mapping[str, Any] | None = None,
    note: str = "",
) -> Claim:
    """A claim that an identity or inequality holds, tested on samples or along runs."""
    computed = _summary(check)
    if corrected is not None:
        computed = f"as printed it {computed}; corrected it {_summary(corrected)}"
    found = verdict(holds(check), corrected is not None and holds(corrected))
    note = f"{note} Numerical evidence, not proof.".strip() if holds(corrected or check) else note
    return Claim(id, source, claim, section, "holds", computed, ROUNDING_RULE, found, note)


def unchecked(id: str, source: str, claim: str, section: str, published: str, why: str) -> Claim:
    """A claim that nothing at hand can test."""
    return Claim(id, source, claim, section, published, "–", "–", Verdict.NOT_CHECKABLE, why)


def not_run(id: str, source: str, section: str) -> Claim:
    """A claim whose experiment the configuration leaves out."""
    why = "The configuration does not include this run."
    return unchecked(id, source, "The printed result", section, "–", why)


def timing_noise(times: ArrayLike) -> float:
    """How far the median of repeated timings lies above their best, as a share of the best."""
    return float(np.median(np.asarray(times)) / np.min(times) - 1)


def faster(
    id: str,
    source: str,
    claim: str,
    section: str,
    printed: tuple[float, float] | None,
    measured: tuple[ArrayLike, ArrayLike],
    note: str = "",
) -> Claim:
    """A claim that the first of two runs takes less CPU time. Only the order is judged."""
    ratio = float(np.min(measured[1]) / np.min(measured[0]))
    noise = max(timing_noise(times) for times in measured)
    size = "larger" if noise > max(ratio, 1 / ratio) - 1 else "smaller"
    note = f"{note} The timing noise here, {noise:.0%}, is {size} than the difference.".strip()
    found, stated = verdict(ratio > 1), "faster"
    if printed is not None:
        stated = f"{printed[1] / printed[0]:.2f} times as fast"
        if printed[1] / printed[0] < TIMING_RESOLUTION:
            found = Verdict.NOT_CHECKABLE
            note = f"The printed times are too close for their order to survive a port. {note}"
    rule = f"the order of the best times; printed times must differ {TIMING_RESOLUTION}-fold"
    return Claim(
        id, source, claim, section, stated, f"{ratio:.2f} times as fast", rule, found, note
    )
