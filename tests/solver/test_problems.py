import cvxpy as cp
import numpy as np
import pytest

import kyfan as kf
from kyfan.subproblems.sampling import random_point

FAMILIES = kf.problems.names()[kf.problems.names().index("affine_box") :]


@pytest.mark.parametrize("name", kf.problems.names())
def test_the_default_solves_every_entry_from_every_start(name):
    entry = kf.problems.get(name)
    assert entry.name == name and entry.source and entry.problem.n <= 100
    assert len({tuple(start) for start in entry.starts}) >= 3
    for start in (*entry.starts, None):
        assert start is None or entry.problem.C.violation(start) < 1e-12
        result = kf.solve(entry.problem, x0=start)
        assert result.success and result.residual <= 1e-8
        assert entry.distance(result.x) <= 3 * entry.accuracy + 2e-6


@pytest.mark.parametrize("name", ["kojima_shindo", "dinh_kim_nonmonotone"])
def test_each_of_several_listed_solutions_is_one(name):
    entry = kf.problems.get(name)
    assert max(entry.problem.residual(x) for x in entry.solutions) < 1e-14


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("n", [2, 7, 31])
def test_families_plant_their_solution_at_any_size(name, n):
    entry = kf.problems.get(name, n=n, seed=n)
    assert entry.problem.n == n and entry.problem.residual(entry.solutions[0]) < 1e-12
    assert entry.distance(kf.solve(entry.problem, tol=1e-10).x) < 1e-6


@pytest.mark.parametrize("name", FAMILIES)
def test_the_seed_decides_a_family_member(name):
    first, again, other = (kf.problems.get(name, seed=seed).solutions[0] for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).any()


def test_distance_is_to_the_whole_solution_set():
    entry = kf.problems.get("dinh_kim_nonmonotone")
    assert entry.distance([0.4, -0.2]) == pytest.approx(0.2 / np.sqrt(2))
    assert entry.distance([-1, 0.1]) == pytest.approx(0.1)


def test_bad_requests():
    with pytest.raises(ValueError, match=r"unknown problem 'kojima'.*kojima_shindo"):
        kf.problems.get("kojima")
    with pytest.raises(ValueError, match="n must be a whole number"):
        kf.problems.affine_box(2.5)


def points(entry, count):
    rng, solution = np.random.default_rng(0), entry.solutions[0]
    radii = 10 ** rng.uniform(-2, 1, count)
    return [random_point(entry.problem.C, solution, np.full(solution.size, r), rng) for r in radii]


@pytest.mark.parametrize("name", FAMILIES)
def test_a_planted_solution_meets_the_definition_and_is_a_minty_solution(name):
    entry = kf.problems.get(name)
    f, x = entry.problem.f, entry.solutions[0]
    assert entry.problem.C.violation(x) < 1e-12
    for y in points(entry, 100):
        assert f(x, y) >= -1e-10 and f(y, x) <= 1e-10


@pytest.mark.parametrize("name", kf.problems.names())
def test_a_nonsmooth_problem_has_a_kink_at_its_solution(name):
    entry = kf.problems.get(name)
    f, x, step = entry.problem.f, entry.solutions[0], 1e-6
    jump = max(f(x, x + d) + f(x, x - d) for d in step * np.eye(x.size)) / step
    assert (jump > 0.1) == (not f.is_smooth)


def test_dispatch_and_lasso_agree_with_cvxpy():
    entry = kf.problems.get("lasso")
    smooth, y = entry.problem.f.parts[0], cp.Variable(entry.problem.n)
    objective = cp.quad_form(y, cp.psd_wrap(smooth.P)) / 2 + smooth.q @ y + cp.norm1(y)
    cp.Problem(cp.Minimize(objective)).solve(cp.CLARABEL)
    assert np.linalg.matrix_rank(smooth.P) < y.size and entry.distance(y.value) < 1e-5

    entry = kf.problems.get("dispatch")
    cost, y = entry.problem.f.cost, cp.Variable(entry.problem.n)
    lines = [cp.multiply(b, y) + c for b, c in zip(cost.linear.T, cost.constant.T, strict=True)]
    objective = cp.Minimize(cp.sum(cp.maximum(*lines)))
    cp.Problem(objective, entry.problem.C.constraints(y)).solve(cp.CLARABEL)
    assert entry.distance(y.value) < 1e-5


def test_the_cournot_bifunction_sums_what_each_firm_loses_by_moving_alone():
    entry = kf.problems.get("kinked_cournot")
    market, costs = entry.problem.f.parts

    def loss(i, x):
        return (x.sum() + market.q[i]) * x[i] + costs.cost.values(x)[i]

    x, y = entry.starts[:2]
    alone = [loss(i, np.where(np.arange(x.size) == i, y, x)) - loss(i, x) for i in range(x.size)]
    assert entry.problem.f(x, y) == pytest.approx(sum(alone))
