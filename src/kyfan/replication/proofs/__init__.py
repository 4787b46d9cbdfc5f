"""Exact mathematics: `steps` of proofs, `facts` and counterexamples, and market `equilibria`.

`steps` and `facts` load SymPy, so a paper imports them only inside its `proofs` experiment. Each
module of a paper's `proofs` package offers `items()`, its proofs by key. See docs/proofs.md.
"""

import sys
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any


def _builder() -> str:
    """The function that is calling a proof's constructor, as `path:function`."""
    frame = sys._getframe(2)  # 0 is this function, and 1 the constructor
    path = frame.f_globals["__name__"].replace(".", "/")
    return f"src/{path}.py:{frame.f_code.co_qualname.partition('.')[0]}"


@dataclass(frozen=True)
class Proof(ABC):
    """A step, some facts or a counterexample. `code` records which function built it."""

    code: str = field(default_factory=_builder, kw_only=True)

    @abstractmethod
    def check(self) -> dict[str, Any]:
        """A plain result with the keys kind, name, setting, holds and fault, and what to show."""


def checked(items: Mapping[str, Proof]) -> dict[str, dict[str, Any]]:
    """Check steps, facts and counterexamples, giving the data of a raw result."""
    return {key: item.check() | {"code": item.code} for key, item in items.items()}
