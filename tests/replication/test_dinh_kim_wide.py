"""The 128-bit runs of Dinh and Kim's Algorithm 2, and the projection that they rest on."""

from fractions import Fraction
from itertools import repeat

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kyfan as kf
from kyfan.problems.papers import dinh_kim as examples
from kyfan.replication.dinh_kim import published
from kyfan.replication.dinh_kim.experiments import wide
from kyfan.replication.dinh_kim.proofs.active_set import HalfSpaces, dot


def run(row, eta=0.99, **options):
    case = wide.Case(378.4, 0.0166, row.start, row.rho, eta)
    return wide.run(case, **{"eps": 1e-4, "max_iter": 2000, **options})


@pytest.mark.parametrize("bits", [128, 256])
@pytest.mark.parametrize(
    ("eta", "counts"), [(0.99, [82, 173, 207, 64, 128, 149]), (0.5, [92, 231, 221, 77, 178, 164])]
)
def test_counts_match_a_separate_implementation_at_any_precision(eta, counts, bits):
    assert [run(row, eta, bits=bits).outcome()["nit"] for row in published.TABLE_3] == counts


@pytest.mark.parametrize("seed", range(8))
def test_first_iterates_match_the_library(seed):
    # A high intercept puts units on their limits, and a start may lie outside C.
    rng = np.random.default_rng(seed)
    intercept, alpha4 = rng.uniform(100, 900), rng.uniform(0.005, 0.03)
    start, rho, eta = rng.uniform(-10, 60, 6), rng.uniform(0.1, 2), rng.uniform(0.3, 0.99)
    path = wide.run(wide.Case(intercept, alpha4, start, rho, eta), 0, 10).path
    problem, method = examples.problem(intercept, alpha4), kf.methods.NestedCuts(rho, eta)
    library = kf.solve(problem, method, x0=start, tol=0, max_iter=10, keep_iterates=True)
    assert_allclose(np.array(path, dtype=float), library.history.x, rtol=0, atol=1e-8)


def test_a_run_says_why_it_ended():
    row = published.TABLE_3[0]
    assert run(row).status == "rule_met"
    cut_short = run(row, max_iter=5).outcome()
    assert (cut_short["status"], cut_short["nit"]) == ("max_iter", 5)
    assert run(row, max_iter=82).status == "rule_met"
    assert run(row, errors=repeat([-1e3] * 6)).status == "stalled"


@pytest.mark.parametrize("seed", range(20))
def test_exact_projection_matches_the_library(seed):
    rng = np.random.default_rng(seed)
    A, b, x = rng.integers(-9, 10, (25, 4)), rng.integers(1, 9, 25), rng.integers(-30, 30, 4)
    C = HalfSpaces(4)
    for normal, offset in zip(A.tolist(), b.tolist(), strict=True):
        C.add([*map(Fraction, normal)], offset)
    nearest = C.project([*map(Fraction, x.tolist())])
    assert max(dot(member.normal, nearest) - member.offset for member in C.members) == 0
    expected = kf.subproblems.project(kf.Polyhedron(A, b), x.astype(float))
    assert_allclose(np.array(nearest, dtype=float), expected, atol=1e-9)


def test_an_empty_intersection_is_refused():
    C = HalfSpaces(2)
    C.add([Fraction(1), Fraction(1)], -1)
    C.add([Fraction(-1), Fraction(-1)], -1)
    with pytest.raises(ArithmeticError, match="no common point"):
        C.project([Fraction(0), Fraction(0)])


def test_an_error_that_cuts_off_the_whole_set_ends_the_run():
    # At this price nobody produces, and the error puts yᵏ below the solution 0.
    case = wide.Case(0.5, 0.0166, [0] * 6, 0.1, 0.99)
    assert wide.run(case, 1e-4, 10, repeat([-1e-4] * 6)).status == "stalled"
