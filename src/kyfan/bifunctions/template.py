"""Compile a CVXPY expression once for all the values that its constants take.

A user's expression is built afresh for each x, with x a NumPy array, so it may do anything with x.
Two such trees nearly always differ only in some constants. Those become parameters of one problem,
whose compilation CVXPY keeps. A tree of another shape is compiled anew.
"""

from collections.abc import Iterator
from typing import Any

import cvxpy as cp
import numpy as np
import scipy.sparse as sp
from cvxpy.atoms.affine.add_expr import AddExpression
from cvxpy.atoms.affine.affine_atom import AffAtom

from ..sets.conic_form import ConicForm


class Template:
    """The compiled form of the last expression in the variable `y`, kept for the next."""

    def __init__(self, n: int) -> None:
        self.y = cp.Variable(n)
        self.compilations = 0
        self._outline: list[Any] = []
        self._constants: list[Any] = []
        self._parameters: dict[int, Any] = {}
        self._problem: Any = None
        self._form: ConicForm | None = None

    def form(self, expression: Any) -> ConicForm:
        """The conic form of a convex scalar expression in `self.y`."""
        outline: list[Any] = []
        constants: list[Any] = []
        _read(expression, True, outline, constants)
        if self._form is not None and _same(outline, self._outline):
            pairs = enumerate(zip(constants, self._constants, strict=True))
            changed = {i for i, (new, old) in pairs if not _same(new, old)}
            if not changed:
                return self._form
            varying = changed | self._parameters.keys()
            reusable = all(_fits(self._parameters.get(i), constants[i]) for i in varying)
        else:
            varying, reusable = set(), False

        self._form, self._outline, self._constants = None, outline, constants
        if reusable:
            for i, parameter in self._parameters.items():
                parameter.value = constants[i]
        else:
            self._compile(expression, varying)
        self._form = ConicForm.of(self._problem, self.y)
        return self._form

    def _compile(self, expression: Any, varying: set[int]) -> None:
        self.compilations += 1
        present = np.zeros(self.y.size) @ self.y
        values = self._constants
        self._parameters = {i: _parameter(values[i]) for i in varying if not sp.issparse(values[i])}
        if self._parameters:
            try:
                rebuilt = _rebuild(expression, True, self._parameters, iter(range(len(values))))
                self._problem = cp.Problem(cp.Minimize(rebuilt + present))
                if self._problem.is_dpp():
                    return
            except (ValueError, TypeError):
                pass  # an atom that needs a true constant
        self._parameters = {}
        self._problem = cp.Problem(cp.Minimize(expression + present))


def _is_fixed(node: Any) -> bool:
    return not node.variables()


def _is_offset(parent: Any, child: Any, outermost: bool) -> bool:
    """Whether `child` only adds a constant to the whole expression, and so can be left out.

    That is what makes ⟨F, y − x⟩ linear in its parameters, as CVXPY requires.
    """
    return outermost and isinstance(parent, AddExpression) and _is_fixed(child)


def _read(node: Any, outermost: bool, outline: list[Any], constants: list[Any]) -> None:
    """List a tree's atoms and its constants. `outermost` means that all above is affine."""
    if _is_fixed(node):
        outline.append(node.shape)
        constants.append(node.value)
    elif isinstance(node, cp.Variable):
        outline.append(node.id)
    else:
        outline.append((type(node), node.shape, len(node.args), node.get_data()))
        for child in node.args:
            if _is_offset(node, child, outermost):
                outline.append(None)
            else:
                _read(child, outermost and isinstance(node, AffAtom), outline, constants)


def _rebuild(node: Any, outermost: bool, parameters: dict[int, Any], count: Iterator[int]) -> Any:
    """The tree with parameters in place of the constants at those places in `_read`'s list."""
    if _is_fixed(node):
        return parameters.get(next(count), node)
    if isinstance(node, cp.Variable):
        return node
    children = [
        cp.Constant(np.zeros(child.shape))
        if _is_offset(node, child, outermost)
        else _rebuild(child, outermost and isinstance(node, AffAtom), parameters, count)
        for child in node.args
    ]
    return node.copy(children)


def _parameter(value: Any) -> Any:
    """A parameter with the sign of `value`, on which convexity may rest."""
    nonneg = bool(np.all(value >= 0))
    nonpos = not nonneg and bool(np.all(value <= 0))
    return cp.Parameter(np.shape(value), value=value, nonneg=nonneg, nonpos=nonpos)


def _fits(parameter: Any, value: Any) -> bool:
    if parameter is None or sp.issparse(value):
        return False
    if parameter.is_nonneg():
        return bool(np.all(value >= 0))
    return not parameter.is_nonpos() or bool(np.all(value <= 0))


def _same(a: Any, b: Any) -> bool:
    """Whether two constants, or two atoms' settings, are equal."""
    if isinstance(a, cp.Expression) and isinstance(b, cp.Expression):
        return _same(a.value, b.value)
    if isinstance(a, list | tuple) and isinstance(b, list | tuple):
        return len(a) == len(b) and all(map(_same, a, b))
    if type(a) is not type(b):
        return False
    if sp.issparse(a):
        return a.shape == b.shape and (a != b).nnz == 0
    return np.array_equal(a, b) if isinstance(a, np.ndarray) else bool(a == b)
