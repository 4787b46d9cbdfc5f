"""The rules by which code reaches a verdict on a claim. docs/verdicts.md explains them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from operator import getitem
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .verdicts import Basis, Claim, Evidence, Verdict

ROUNDING = 1e-9
"""The relative allowance for an identity or inequality that is exact in real arithmetic."""

ROUNDING_RULE = f"{ROUNDING:g}, relative: the allowance for rounding"
EXACT = "none: an exact comparison"

TIMING_RESOLUTION = 1.25
"""Printed times that differ by less than this factor have no order that would survive a port."""


def verdict(as_printed: Any, corrected: Any = False) -> Verdict:
    """The verdict from whether a claim holds as printed, and whether it does after a correction."""
    if as_printed:
        return Verdict.REPRODUCED
    return Verdict.CORRECTED if corrected else Verdict.NOT_REPRODUCED


def half_digit(decimals: int) -> float:
    """The most by which rounding to so many decimals moves a number."""
    return 0.5 * 10.0**-decimals


def max_difference(first: ArrayLike, second: ArrayLike) -> float:
    """The largest difference between two points' coordinates."""
    return float(np.abs(np.subtract(first, second)).max())


def listing(values: Iterable[Any], spec: str = "g") -> str:
    return ", ".join(format(value, spec) for value in values)


def point(values: Iterable[Any], decimals: int = 4) -> str:
    return f"({listing((round(float(v), decimals) + 0.0 for v in values), f'.{decimals}f')})"


def format_error(value: float) -> str:
    """A number, unless it is rounding noise, whose digits differ from machine to machine."""
    return f"below {ROUNDING:g}" if abs(value) < ROUNDING else f"{value:.2g}"


def holds(check: Mapping[str, Any]) -> bool:
    """Whether a check from `measure.at_most` or `measure.equal` passed, on at least one case."""
    return bool(check["count"] > 0 and check["excess"] <= ROUNDING)


def both(checks: Mapping[str, Any], name: str) -> dict[str, Any]:
    """One inequality's checks on the paper's examples and on random problems, as one check."""
    found = [checks[where][name] for where in ("examples", "random")]
    return max(found, key=lambda check: check["excess"]) | {"count": sum(c["count"] for c in found)}


def _summary(check: Mapping[str, Any]) -> str:
    if holds(check):
        return f"holds in all {check['count']:,} cases"
    return f"fails: the sides are {check['left']:.6g} and {check['right']:.6g}"


def differing(settings: Mapping[str, Any], required: Mapping[str, Any]) -> list[str]:
    """A reason for each setting, named like "runs.eps", that lacks the value required of it."""
    used = {key: reduce(getitem, key.split("."), settings) for key in required}
    return [
        f"{key} is {setting(used[key])}, not {setting(value)}"
        for key, value in required.items()
        if _as_lists(used[key]) != _as_lists(value)
    ]


def _as_lists(value: Any) -> Any:
    return [_as_lists(item) for item in value] if isinstance(value, list | tuple) else value


def setting(value: Any) -> str:
    """A setting as config.yaml would spell it."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {setting(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(setting, value))}]"
    return "null" if value is None else f"{value:.12g}" if isinstance(value, float) else str(value)


def provided(reasons: Sequence[str], *claims: Claim) -> list[Claim]:
    """The claims, with their verdicts withheld if there is a reason not to judge this run."""
    if not reasons:
        return list(claims)
    note = f"This run cannot judge the paper: {'; '.join(dict.fromkeys(reasons))}."
    return [_withheld(claim, note) for claim in claims]


def _withheld(claim: Claim, note: str) -> Claim:
    unjudged = replace(claim, verdict=Verdict.NOT_CHECKABLE, evidence=Evidence.NONE, post_hoc=False)
    return replace(unjudged, tolerance="–", note=note, withheld=True)


def relation(
    id: str,
    source: str,
    claim: str,
    section: str,
    check: Mapping[str, Any],
    corrected: Mapping[str, Any] | None = None,
    note: str = "",
    *,
    basis: Basis = Basis.PRINTED,
) -> Claim:
    """A claim that an identity or inequality holds, tested on samples or along runs."""
    computed = _summary(check)
    if corrected is not None:
        computed = f"as printed it {computed}; corrected it {_summary(corrected)}"
    found = verdict(holds(check), corrected is not None and holds(corrected))
    values = "holds", computed, ROUNDING_RULE, found, note
    return Claim(id, source, claim, section, *values, basis=basis, evidence=Evidence.SAMPLED)


def proved(
    id: str,
    source: str,
    claim: str,
    section: str,
    *proofs: Mapping[str, Any],
    note: str = "",
    basis: Basis = Basis.PRINTED,
) -> Claim:
    """A claim that checked steps or exact facts prove. A faulty proof says nothing of the paper."""
    if not proofs:
        raise ValueError(f"{id} needs a proof")
    values = "holds", f"proved: {_names(proofs)}", EXACT, Verdict.REPRODUCED, note
    row = Claim(id, source, claim, section, *values, basis=basis, evidence=Evidence.PROVED)
    return provided(faults(*proofs), row)[0]


def refuted(
    id: str,
    source: str,
    claim: str,
    section: str,
    counterexample: Mapping[str, Any],
    *repairs: Mapping[str, Any],
    note: str,
    basis: Basis = Basis.PRINTED,
) -> Claim:
    """A claim that an exact counterexample refutes as printed.

    `repairs` are the checked steps or facts that support the repair which `note` names. Without
    them the claim is not reproduced.
    """
    computed = f"false as printed: {counterexample['name']}"
    if repairs:
        computed += f". Checked after the repair: {_names(repairs)}"
    values = "holds", computed, EXACT, verdict(False, bool(repairs)), note
    row = Claim(id, source, claim, section, *values, basis=basis, evidence=Evidence.COUNTEREXAMPLE)
    return provided(faults(counterexample, *repairs), row)[0]


def faults(*proofs: Mapping[str, Any]) -> list[str]:
    """A reason for each result of `proofs.checked` that did not check."""
    return [f"our check of {p['name']} fails, as {p['fault']}" for p in proofs if not p["holds"]]


def _names(proofs: Iterable[Mapping[str, Any]]) -> str:
    return "; ".join(proof["name"] for proof in proofs)


def unchecked(
    id: str,
    source: str,
    claim: str,
    section: str,
    published: str,
    why: str,
    *,
    basis: Basis = Basis.PRINTED,
    timing: bool = False,
) -> Claim:
    """A claim that nothing at hand can test."""
    values = published, "–", "–", Verdict.NOT_CHECKABLE, why
    row = Claim(id, source, claim, section, *values, basis=basis, timing=timing)
    return replace(row, evidence=Evidence.NONE)


def not_run(id: str, source: str, section: str) -> Claim:
    """A claim whose experiment the configuration leaves out."""
    row = unchecked(id, source, "The printed result", section, "–", "")
    return provided(["the settings leave it out"], row)[0]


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
    *,
    basis: Basis = Basis.PRINTED,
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
    values = stated, f"{ratio:.2f} times as fast", rule, found, note
    row = Claim(id, source, claim, section, *values, basis=basis, timing=True)
    if found is Verdict.NOT_CHECKABLE:
        return replace(row, evidence=Evidence.NONE, post_hoc=True)
    return row
