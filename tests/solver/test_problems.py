import numpy as np
import pytest

import kyfan as kf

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
