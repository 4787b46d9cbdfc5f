"""The paper's mathematics, checked exactly. The modules load SymPy, so `proofs` imports them."""

from typing import Any

from ...proofs import checked


def proofs() -> dict[str, Any]:
    """The proofs' steps, the statements about the two examples, and the counterexamples."""
    from . import counterexamples, facts, steps

    return checked(steps.items() | facts.items() | counterexamples.items())
