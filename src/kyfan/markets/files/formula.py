"""The arithmetic of `--column`: numbers, headings, + - * / and brackets. It is never executed."""

import ast
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._numerics.arrays import Vector

_MAX_TOKENS = 200  # ample for a cost, and keeps the tree far from Python's recursion limit
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    r"|(?P<heading>`[^`]+`|[^\W\d]\w*)|[-+*/()]|(?P<other>\S)"
)
_OPERATORS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: lambda above, below: above / np.where(below == 0, np.nan, below),
    ast.UAdd: np.positive,
    ast.USub: np.negative,
}
_SYNTAX = (
    "use numbers, headings, + - * / and brackets, with backticks round a heading like `P (MW)`"
)


class Formula:
    """Parsed arithmetic, with its `numbers` and `headings`. Other text raises ValueError.

    Python's parser sees only the operators, and a placeholder for each number and heading.
    """

    def __init__(self, text: str) -> None:
        self.numbers: dict[str, float] = {}
        self.headings: dict[str, str] = {}
        tokens = []
        for k, token in enumerate(_TOKEN.finditer(text)):
            if k == _MAX_TOKENS:
                raise ValueError(f"it has over {_MAX_TOKENS} numbers, headings and signs")
            if token["other"]:
                raise ValueError(_SYNTAX)
            if token["number"]:
                self.numbers[f"x{k}"] = float(token[0])
            elif token["heading"]:
                self.headings[f"x{k}"] = token[0].strip("`")
            tokens.append(f"x{k}" if token.lastgroup else token[0])
        try:
            self._tree = ast.parse(" ".join(tokens), mode="eval").body
        except SyntaxError:
            raise ValueError(_SYNTAX) from None
        allowed = (ast.BinOp, ast.UnaryOp, ast.Name, ast.Load, *_OPERATORS)
        if not all(isinstance(node, allowed) for node in ast.walk(self._tree)):
            raise ValueError(_SYNTAX)
        self.is_heading = isinstance(self._tree, ast.Name) and not self.numbers

    def values(self, columns: Mapping[str, Vector], size: int) -> Vector:
        """The result for each row, from the column under each heading. Dividing by 0 gives NaN."""

        def value(node: Any) -> Any:
            if isinstance(node, ast.BinOp):
                return _OPERATORS[type(node.op)](value(node.left), value(node.right))
            if isinstance(node, ast.UnaryOp):
                return _OPERATORS[type(node.op)](value(node.operand))
            if node.id in self.numbers:
                return self.numbers[node.id]
            return columns[self.headings[node.id]]

        with np.errstate(all="ignore"):
            return np.zeros(size) + value(self._tree)


def operand(heading: str) -> str:
    """A heading as it is written in a formula."""
    text = " ".join(heading.replace("`", " ").split())
    return text if text.isidentifier() else f"`{text}`"
