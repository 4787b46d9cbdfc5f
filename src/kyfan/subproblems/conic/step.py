"""Subproblems with a set or a term that only CVXPY can describe.

Clarabel gives a start, and `polish` takes it to full precision.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
import scipy.sparse as sp

from ..._numerics.arrays import Vector, max_norm
from ..._numerics.linalg import Square, least_diagonal
from ..._numerics.tolerances import BLOW_UP
from ...bifunctions.section import Symbolic
from ...errors import EmptySetError, SubproblemError
from ...sets import Ball, ConvexSet, FeasibleSet, Product
from ...sets.conic_form import Cone, ConicForm
from ..region import Region
from .polish import Conditions
from .program import Program

_MAX_SCALE = 100.0  # a program is rescaled if its lengths differ from 1 by more than this factor
_FIRST_TOL = 1e-9  # one that Clarabel meets quickly, and so the error of its first answer
_LATER_TOL = 1e-13  # one that makes Clarabel do all it can
_PENALTIES = (1e3, 1e6, 1e9, 1e12)  # each tells apart slacks a thousand times smaller
_MAX_IMBALANCE = 1e3  # a square that differs from 1 by more than this factor is rewritten


def conic_step(
    g: Vector,
    hessian: Square,
    region: Region,
    symbolic: Sequence[tuple[Symbolic, Vector]] = (),
) -> Vector:
    """Minimise ⟨g, d⟩ + ½⟨d, Hd⟩ + Σ f(x, anchor + d), over the pairs (f, x) in `symbolic`."""
    if least_diagonal(hessian) <= 0:
        raise SubproblemError("the subproblem is not strongly convex")
    forms = [f.form(x) for f, x in symbolic]
    if region.curved is not None:
        forms.append(_form(region.curved))
    scale = max_norm(region.anchor)
    if (unit := _unit(forms, region.anchor)) != 1:
        with suppress(SubproblemError, EmptySetError):
            forms_in_unit = [form.normalised(region.anchor.size)[0] for form in forms]
            program = Program.of(g, hessian, region, forms_in_unit)
            program = replace(program, q=program.q / unit, b=program.b / unit)
            return np.clip(unit * solve_program(program, scale / unit), region.lower, region.upper)
    d = solve_program(Program.of(g, hessian, region, forms), scale)
    return np.clip(d, region.lower, region.upper)


def _unit(forms: Sequence[ConicForm], anchor: Vector) -> float:
    """The unit of length that the forms are written in, or 1 unless the anchor confirms it."""
    if 1 / _MAX_SCALE <= (size := max_norm(anchor)) <= _MAX_SCALE:
        return 1.0
    lengths = [length for form in forms if (length := form.normalised(anchor.size)[1])] or [1.0]
    if (small := max(min(lengths), size)) < 1 / _MAX_SCALE:
        return small
    return large if (large := min(max(lengths), size)) > _MAX_SCALE else 1.0


def _form(C: FeasibleSet) -> ConicForm:
    if isinstance(C, Ball):
        A = sp.eye_array(C.n + 1, C.n, k=-1, format="coo")
        b, cone = np.append(C.radius, C.center), Cone("second_order", C.n + 1)
        return ConicForm(sp.coo_array((C.n, C.n)), np.zeros(C.n), A, b, (cone,))
    return (C if isinstance(C, ConvexSet | Product) else ConvexSet(C.n, C.constraints)).form


def solve_program(program: Program, scale: float) -> Vector:
    """The step that solves a program, checked against its optimality conditions."""
    curvature = float(np.median(program.P.diagonal()[: program.size]))
    # Newton's method compares multipliers with slacks, so give them similar sizes. Those of a
    # CVXPY term are as large as its coefficients, however short the step.
    overall = max(curvature, max_norm(program.q) / (10 * max(scale, 1.0)))
    slopes = max_norm(program.q[program.size :]) or overall, overall
    units = max(scale, 1.0), max_norm(program.b) or 1.0, max_norm(program.q) / curvature or 1.0
    failures: list[Exception] = []
    for attempt, (unit, slope) in enumerate(dict.fromkeys(product(units, slopes))):
        tol = _LATER_TOL if attempt else _FIRST_TOL
        try:
            z, multipliers = program.weighted(1 / slope).interior_point(tol, unit)
        except (EmptySetError, SubproblemError) as error:
            failures.append(error)
            continue
        with np.errstate(all="ignore"):
            program, multipliers = _balanced(program, z, multipliers)
            d = _polished(Conditions(program.weighted(1 / slope), scale), z, multipliers)
        if d is not None:
            return d
    if failures:
        raise failures[0]
    raise SubproblemError(
        "a conic subproblem could not be solved to full accuracy: the set may be badly scaled, "
        "or have no interior"
    )


def _polished(conditions: Conditions, z: Vector, multipliers: Vector) -> Vector | None:
    for penalty in _PENALTIES:
        for method in conditions.newton, conditions.pivoting:
            if (d := method(z, multipliers)) is not None:
                return d
        z, multipliers = conditions.penalised(z, multipliers, penalty)
        if not max_norm(z) + max_norm(multipliers) < BLOW_UP:
            break  # the projections on cones would raise
    return None


def _balanced(program: Program, z: Vector, multipliers: Vector) -> tuple[Program, Vector]:
    """The program and multipliers, with squares rewritten for their size at z.

    CVXPY writes ‖y‖² ≤ t as ‖(1 − t, 2y)‖ ≤ 1 + t, which loses the digits of y when t is far from
    1. The cone is the same with k and t/k in place of 1 and t, and best with k = √t.
    """
    sizes = np.array([cone.size for cone in program.cones], dtype=int)
    round_ = np.array([cone.kind == "second_order" for cone in program.cones], dtype=bool)
    first = (np.cumsum(sizes) - sizes)[round_ & (sizes > 2)]
    slack = program.b - program.A @ z
    one, t = program.b[first] + program.b[first + 1], slack[first] - slack[first + 1]
    nonzero = t > 10 * _FIRST_TOL * one
    chosen = (one > 0) & nonzero & ((t > _MAX_IMBALANCE * one) | (t < one / _MAX_IMBALANCE))
    if not chosen.any():
        return program, multipliers
    A = program.A.tocsr()
    chosen &= abs(A[first] + A[first + 1]).sum(axis=1) == 0
    i, k = first[chosen], np.sqrt(t[chosen] / one[chosen])
    identity = np.setdiff1d(np.arange(slack.size), [i, i + 1])

    def mixing(a: Vector, b: Vector, c: Vector, d: Vector) -> sp.csr_array:
        rows, columns = np.r_[identity, i, i, i + 1, i + 1], np.r_[identity, i, i + 1, i, i + 1]
        return sp.csr_array((np.r_[np.ones(identity.size), a, b, c, d], (rows, columns)))

    # Two products, so that the sum and the difference of the rows are exact.
    ones = np.ones(i.size)
    split, recombine = mixing(ones, ones, ones, -ones), mixing(k / 2, 0.5 / k, k / 2, -0.5 / k)
    balanced = replace(
        program, A=(recombine @ (split @ A)).tocsc(), b=recombine @ (split @ program.b)
    )
    return balanced, mixing(0.5 / k, k / 2, 0.5 / k, -k / 2) @ (split @ multipliers)
