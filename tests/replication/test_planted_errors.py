"""Errors planted in the papers' proofs are caught, in steps, facts and counterexamples alike."""

import sys
from dataclasses import replace
from functools import cache
from importlib import import_module
from inspect import getsource
from pathlib import Path
from pkgutil import iter_modules
from types import ModuleType

import pytest
import sympy as sp

from kyfan.problems.papers import splitting
from kyfan.replication import PAPERS, module
from kyfan.replication.present.proofs import markdown
from kyfan.replication.proofs import checked
from kyfan.replication.proofs.facts import Counterexample
from kyfan.replication.proofs.steps import Step


@cache
def proofs(paper):
    names = [found.name for found in iter_modules(module(paper, "proofs").__path__)]
    parts = [module(paper, f"proofs.{name}") for name in names]
    return {k: v for part in parts if hasattr(part, "items") for k, v in part.items().items()}


def survives(build):
    try:
        return build().check()["holds"]
    except ValueError:
        return False


def denied(claim):
    if isinstance(claim, Step):
        left, right = claim.conclusion.lhs, claim.conclusion.rhs
        off = sp.Rational(1 if isinstance(claim.conclusion, sp.Le) else -1, 10**9)
        return replace(claim, conclusion=claim.conclusion.func(left + off, right))
    opposite = {"=": "≠", "≠": "=", "<": "≥", "≥": "<", ">": "≤", "≤": ">"}
    return replace(claim, relation=opposite[claim.relation])


@pytest.mark.parametrize("paper", PAPERS)
def test_every_proof_checks_and_fails_with_an_error(paper):
    for key, result in checked(proofs(paper)).items():
        assert result["fault"] is None, key
        path, function = result["code"].split(":")
        assert f"def {function}(" in (Path(__file__).parents[2] / path).read_text()
        assert "LEFT" not in markdown(result) and "RIGHT" not in markdown(result)
        proof = proofs(paper)[key]
        if isinstance(proof, Step):
            assert denied(proof).fault(), key
            continue
        group = "failure" if isinstance(proof, Counterexample) else "facts"
        wrong = replace(proof, **{group: [denied(getattr(proof, group)[-1])]})
        assert not wrong.check()["holds"], key


ORTHANT, JUMP = "dinh_kim.proofs.counterexamples", "splitting.proofs.refutation"
THEORY, FIRMS = "muu_quy.proofs.theory", "anh_kim.proofs.propositions"
MARKET = "splitting.proofs.market"

PLANTED = [
    (ORTHANT, "theorem 3.1", "Rational(11, 6)", "Rational(23, 12)"),
    (ORTHANT, "theorem 3.1", "floor + 2 / (3 * _t**2)", "floor + 1 / (3 * _t**2)"),
    (ORTHANT, "theorem 4.1", "Rational(9, 8)", "Rational(8, 7)"),
    (ORTHANT, "theorem 4.1", "Rational(9, 8)", "Rational(3, 1)"),
    (ORTHANT, "theorem 4.1", "Rational(3, 2)", "Rational(1, 2)"),
    (ORTHANT, "lemma 2.2", "= 2, sp.S.Half", "= 1, sp.S.Half"),
    ("dinh_kim.proofs.facts", "minty", "own / 2", "own / 3"),
    (THEORY, "cubic", "u**3 + u, 2, 2", "u**3 + u, 1, 2"),
    (THEORY, "3.8 printed", '"(3.8)", 10', '"(3.8)", 11'),
    (THEORY, "3.8 printed", "F, radius = u, 10", "F, radius = u / 2, 10"),
    (THEORY, "sums_from_2", "1, 3, ERROR", "1, 2, ERROR"),
    (THEORY, "jump", "u + 1, u - 1", "u + 1, u + 1"),
    ("muu_quy.proofs.section_4", "monotone", "formula := _A + _B", "formula := _A + 2 * _B"),
    (JUMP, "counterexample", "L = exact(examples.JUMP)", "L = exact(2)"),
    (JUMP, "counterexample", "C: Any = ", "EDGE = 2\nC: Any = "),
    (JUMP, "counterexample", "exact(START), ceiling", "exact(2 * START), ceiling"),
    (MARKET, "curvature", "200), 126", "200), 127"),
    (MARKET, "convexified", "Rational(1, 200)", "Rational(1, 300)"),
    (MARKET, "concave", "Rational(11, 20)", "Rational(21, 20)"),
    (FIRMS, "two firms", "_Market(4 - s", "_Market(2 - s"),
    (FIRMS, "seven firms", "(2, 2, 2, 2, 1, 3, 1), (3", "(2, 2, 2, 2, 2, 3, 1), (3"),
    (FIRMS, "seven firms", "list(exact(outputs))", "list(exact(outputs))[::-1]"),
    ("anh_kim.proofs.lemmas", "face", "1 / sp.log(4)", "1 / sp.log(2)"),
]


@pytest.mark.parametrize(("name", "key", "old", "new"), PLANTED)
def test_a_wrong_number_in_the_source_is_caught(name, key, old, new, monkeypatch):
    original = import_module(f"kyfan.replication.{name}")
    source, copy = getsource(original), ModuleType(original.__name__)
    assert source.count(old) == 1
    copy.__package__ = original.__package__
    monkeypatch.setitem(sys.modules, copy.__name__, copy)
    exec(source.replace(old, new), vars(copy))
    assert not survives(lambda: copy.items()[key])


def test_the_jump_is_bounded_on_the_whole_line(monkeypatch):
    jump = splitting.jump
    monkeypatch.setattr(splitting, "jump", lambda x: jump(x) - 5 * (x < -2))
    assert not survives(lambda: module("splitting", "proofs.refutation").items()["counterexample"])
