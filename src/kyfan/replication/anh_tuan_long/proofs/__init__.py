"""The paper's mathematics, checked exactly. The modules load SymPy, so `proofs` imports them."""

from typing import Any

from ...proofs import checked


def proofs() -> dict[str, Any]:
    """The reconstructed steps of the proofs."""
    from . import lemmas

    return checked(lemmas.items())
