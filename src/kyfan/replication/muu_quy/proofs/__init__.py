"""The paper's mathematics, checked exactly. The modules load SymPy, so `proofs` imports them."""

from typing import Any

from ...proofs import checked


def proofs() -> dict[str, Any]:
    """The steps of the proofs, Section 4's statements and the counterexamples, checked exactly."""
    from . import section_4, theory

    return checked(theory.items() | section_4.items())
