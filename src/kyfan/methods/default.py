"""The choice that `solve` makes when it is given no method."""

from ..problem import Problem
from ..sets import Polyhedron
from .base import Method
from .nested_cuts import NestedCuts
from .newton import Newton


def default_method(problem: Problem) -> Method:
    """The method that suits the problem's structure."""
    if (special := problem.specialised_method()) is not None:
        return special
    if problem.f.is_smooth and isinstance(problem.C, Polyhedron):
        return Newton()
    return NestedCuts()
