"""The paper's mathematics, checked exactly. The modules load SymPy, so `proofs` imports them."""

from typing import Any

from ...proofs import checked


def proofs() -> dict[str, Any]:
    """The proved steps, exact facts and counterexamples."""
    from . import lemmas, propositions

    return checked(lemmas.items() | propositions.items())
