"""The papers' inequalities on seeded random problems, and that each check can fail."""

import numpy as np
import pytest

import kyfan as kf
from kyfan.replication import measure, samples
from kyfan.replication.anh_kim import checks as anh_kim
from kyfan.replication.anh_tuan_long import checks as anh_tuan_long
from kyfan.replication.anh_tuan_long.settings import Limits
from kyfan.replication.dinh_kim import checks as dinh_kim
from kyfan.replication.muu_quy import checks as muu_quy
from kyfan.replication.splitting import checks as splitting
from kyfan.replication.verdicts import holds

SEEDS = range(100, 106)
LIMITS = Limits(eps=1e-4, max_iter=150, unsolvable_iterations=160)


def failing(sides):
    return {name for name, pairs in sides.items() if not holds(measure.at_most(pairs))}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "run",
    [
        dinh_kim.random_inequalities,
        muu_quy.random_inequalities,
        splitting.random_step_bounds,
        anh_kim.random_lemmas,
        anh_tuan_long.random_lemma,
    ],
)
def test_inequalities_hold_along_runs(run, seed):
    sides = run(np.random.default_rng(seed), 25)
    assert all(len(pairs) >= 10 for pairs in sides.values())
    assert failing(sides) <= {"3.4 printed", "3.8 printed"}


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_the_limit_is_the_nearest_solution(seed):
    run = anh_tuan_long.random_limit(np.random.default_rng(seed), LIMITS)
    assert run["closing"]
    assert run["error"] <= run["bound"] < 1


def test_another_limit_breaks_the_bound():
    problem, solutions = anh_tuan_long.with_solution_set(*anh_tuan_long.POLYGON)
    other = kf.methods.InteriorCuttingPlane()
    run = anh_tuan_long.limit(problem, solutions, other, np.array([4.0, 4.0]), LIMITS)
    assert run["error"] > run["bound"]


@pytest.mark.parametrize("seed", SEEDS[:3])
@pytest.mark.parametrize(("upper", "diverges"), [(np.inf, True), (2.0, False)])
def test_iterates_diverge_only_without_a_solution(seed, upper, diverges):
    problem = anh_tuan_long.unsolvable(np.random.default_rng(seed), upper)
    distances = anh_tuan_long.distances_from_start(problem, LIMITS.unsolvable_iterations)
    assert (anh_tuan_long.late_growth(distances) >= 1) == diverges


def test_checks_fail_for_a_wrong_solution_or_constant():
    rng = np.random.default_rng(0)
    problem, _, start = samples.with_minty_solution(rng)
    assert failing(dinh_kim.inequalities(problem, start, start, 1.0, 0.5, 10)) == {"3.5", "cuts"}

    problem, _, start = samples.pseudomonotone(rng)
    cutting = kf.methods.InteriorCuttingPlane(sigma=1.0)
    assert {"keeps", "3.4"} <= failing(anh_kim.lemmas(problem, start, cutting, start, 10))
    approximal = kf.methods.InteriorApproximal()
    assert failing(anh_tuan_long.lemma(problem, start, approximal, start, 10)) == {"keeps"}

    (problem, solution, start), beta, _ = samples.strongly_monotone(rng)
    assert "3.3" in failing(muu_quy.inequalities(problem, solution, 100 * beta, start, 0.01, 10))
    bounds = splitting.step_bounds(problem, kf.methods.Splitting(), start, (0.01, 0.01), 10)
    assert failing(bounds) == {"3.9", "3.11"}


def test_the_minty_samples_are_not_monotone():
    problems = (samples.with_minty_solution(np.random.default_rng(s)).problem for s in SEEDS)
    for problem in problems:
        pairs = samples.pairs(problem.C, np.random.default_rng(0), 200)
        assert max(problem.f(x, y) + problem.f(y, x) for x, y in pairs) > 0
