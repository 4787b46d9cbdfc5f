"""The rules by which code reaches a verdict on a claim. docs/verdicts.md explains them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import reduce
from operator import getitem
from typing import Any, NotRequired, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .verdicts import FALSE_AS_STATED, Basis, Claim, Evidence, Verdict

ROUNDING = 1e-9
"""The relative allowance for an identity or inequality that is exact in real arithmetic."""

ROUNDING_RULE = f"{ROUNDING:g}, relative: the allowance for rounding"
EXACT = "none: an exact comparison"
UNVERIFIED = "A language model read this argument; no program or person has verified it."

TIMING_RESOLUTION = 1.25
"""Printed times that differ by less than this factor have no order that would survive a port."""


Proof = Mapping[str, Any]  # a result of `proofs.checked`


class Row(TypedDict):
    """The fields of `Claim` that say what is claimed and where, which every rule passes on."""

    id: str
    source: str
    claim: str
    section: str
    basis: NotRequired[Basis]
    supporting: NotRequired[bool]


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


def relation(*, check: Mapping[str, Any], note: str = "", **row: Unpack[Row]) -> Claim:
    """A claim that an identity or inequality holds, tested on samples or along runs."""
    return Claim(
        **row,
        published="holds",
        computed=_summary(check),
        tolerance=ROUNDING_RULE,
        verdict=verdict(holds(check)),
        note=note,
        evidence=Evidence.SAMPLED,
    )


def proved(*, proofs: Sequence[Proof], note: str = "", **row: Unpack[Row]) -> Claim:
    """A claim that checked steps or exact facts prove."""
    if not proofs:
        raise ValueError(f"{row['id']} needs a proof")
    computed = f"proved: {_names(proofs)}"
    return _exact(row, proofs, computed, Verdict.REPRODUCED, Evidence.PROVED, note)


def refuted(
    *, counterexample: Proof, repairs: Sequence[Proof] = (), note: str, **row: Unpack[Row]
) -> Claim:
    """A statement that needs another hypothesis or another conclusion: it is false as stated.

    `note` names the repair, and `repairs` are the checked steps or facts that support it.
    """
    computed = f"{FALSE_AS_STATED}: {counterexample['name']}{_after_repair(repairs)}"
    proofs = counterexample, *repairs
    return _exact(row, proofs, computed, Verdict.NOT_REPRODUCED, Evidence.COUNTEREXAMPLE, note)


def corrected(
    *, counterexample: Proof, repairs: Sequence[Proof], note: str, **row: Unpack[Row]
) -> Claim:
    """A misprint or an omission, whose mending leaves the hypotheses alone. See `refuted`."""
    if not repairs:
        raise ValueError(f"{row['id']} needs a proof of its corrected form")
    computed = f"fails as printed: {counterexample['name']}{_after_repair(repairs)}"
    proofs = counterexample, *repairs
    return _exact(row, proofs, computed, Verdict.CORRECTED, Evidence.COUNTEREXAMPLE, note)


def _exact(
    row: Row, proofs: Sequence[Proof], computed: str, found: Verdict, evidence: Evidence, note: str
) -> Claim:
    """A row that rests on proofs. A faulty proof says nothing of the paper, so it withholds it."""
    claim = Claim(
        **row,
        published="holds",
        computed=computed,
        tolerance=EXACT,
        verdict=found,
        note=note,
        evidence=evidence,
        code=tuple(dict.fromkeys(proof["code"] for proof in proofs if "code" in proof)),
    )
    return provided(faults(*proofs), claim)[0]


def _after_repair(repairs: Sequence[Proof]) -> str:
    return f". Checked after the repair: {_names(repairs)}" if repairs else ""


def faults(*proofs: Mapping[str, Any]) -> list[str]:
    """A reason for each result of `proofs.checked` that did not check."""
    return [f"our check of {p['name']} fails, as {p['fault']}" for p in proofs if not p["holds"]]


def _names(proofs: Iterable[Mapping[str, Any]]) -> str:
    return "; ".join(proof["name"] for proof in proofs)


def unchecked(*, published: str, why: str, timing: bool = False, **row: Unpack[Row]) -> Claim:
    """A claim that nothing at hand can test."""
    return Claim(
        **row,
        published=published,
        computed="–",
        tolerance="–",
        verdict=Verdict.NOT_CHECKABLE,
        note=why,
        evidence=Evidence.NONE,
        timing=timing,
    )


def not_run(*, id: str, source: str, section: str) -> Claim:
    """A claim whose experiment the configuration leaves out."""
    claim = "The printed result"
    row = unchecked(id=id, source=source, claim=claim, section=section, published="–", why="")
    return provided(["the settings leave it out"], row)[0]


def timing_noise(times: ArrayLike) -> float:
    """How far the median of repeated timings lies above their best, relative to the best."""
    return float(np.median(np.asarray(times)) / np.min(times) - 1)


def faster(
    *,
    printed: tuple[float, float] | None,
    measured: tuple[ArrayLike, ArrayLike],
    note: str = "",
    **row: Unpack[Row],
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
    claim = Claim(
        **row,
        published=stated,
        computed=f"{ratio:.2f} times as fast",
        tolerance="the order of the best times; we ask that the printed times differ "
        f"{TIMING_RESOLUTION}-fold",
        verdict=found,
        note=note,
        timing=True,
    )
    if found is Verdict.NOT_CHECKABLE:
        return replace(claim, evidence=Evidence.NONE, post_hoc=True)
    return claim
