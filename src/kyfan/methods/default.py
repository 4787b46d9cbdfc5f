"""The choice that `solve` makes when it is given no method."""

from ..problem import Problem
from .base import Method
from .nested_cuts import NestedCuts


def default_method(problem: Problem) -> Method:
    """The method that suits the problem's structure."""
    return problem.specialised_method() or NestedCuts()
