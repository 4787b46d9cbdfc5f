"""The paper's mathematics, checked exactly. The modules load SymPy, so `proofs` imports them."""

from typing import Any

from ...proofs import checked


def proofs() -> dict[str, Any]:
    """The steps of the proof, the counterexamples and the examples' identities, checked exactly."""
    from . import box_and_ball, convergence, market, refutation

    return checked(convergence.items() | refutation.items() | market.items() | box_and_ball.items())
