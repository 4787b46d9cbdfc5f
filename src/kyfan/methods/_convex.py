"""The one requirement that both default methods share."""

from ..problem import Problem
from .base import Method


def require_convex(method: Method, problem: Problem) -> None:
    """Refuse a problem in which a stationary point need not be a solution."""
    if not problem.is_convex:
        raise method.refusal(
            "f(x, ·) must be convex on C, and this one is not, so a zero residual would not prove "
            "a solution. To find a stationary point, solve Problem(Operator(f.operator), C)"
        )
