"""Write a table of Unicode text as LaTeX that pdflatex accepts.

pylatexenc is not used: it leaves ᵏ and combining accents as they are, and sets xᵏ⁺¹ as three
separate indices, so most of this module would have to stay.
"""

import re
import unicodedata
from collections.abc import Sequence

_TEXT = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\^{}",
    "~": r"\~{}",
    "–": "--",
    "é": r"\'e",
    "—": "---",
    "’": "'",
    "§": r"\S{}",
    "†": r"\dag{}",
    "…": r"\dots{}",
}
_MATH = {
    **{char: char for char in "<>|"},
    "−": "-",
    "′": "'",
    "″": "''",
    "‖": r"\|",
    "≤": r"\le ",
    "≥": r"\ge ",
    "∈": r"\in ",
    "∉": r"\notin ",
    "∩": r"\cap ",
    "⊂": r"\subset ",
    "·": r"\cdot ",
    "×": r"\times ",
    "⟨": r"\langle ",
    "⟩": r"\rangle ",
    "∇": r"\nabla ",
    "∞": r"\infty ",
    "√": r"\surd ",
    "½": r"\frac12 ",
    "±": r"\pm ",
    "≈": r"\approx ",
    "≠": r"\ne ",
    "→": r"\to ",
    "∂": r"\partial ",
    "∑": r"\sum ",
    "⊆": r"\subseteq ",
    "⪰": r"\succeq ",
    "∅": r"\emptyset ",
    "ȳ": r"\bar y",
    "\u0303": r"\llap{$\tilde{\phantom{x}}$}",
    "\u0304": r"\llap{$\bar{\phantom{x}}$}",
}
_PAGE = 45
"""A table with more rows than this runs over several pages."""


def _math(char: str) -> str | None:
    if char in _MATH:
        return _MATH[char]
    kind, _, code = unicodedata.decomposition(char).partition(" ")
    if kind in ("<sub>", "<super>"):
        plain = chr(int(code, 16))
        return ("_" if kind == "<sub>" else "^") + f"{{{_MATH.get(plain, plain)}}}"
    words = unicodedata.name(char, "").replace("LAMDA", "LAMBDA").split()
    if words[:1] == ["GREEK"]:
        return "\\" + (words[-1].lower() if "SMALL" in words else words[-1].title()) + " "
    return None


def escape(text: str) -> str:
    """`text` as LaTeX, with symbols, Greek letters and indices in math mode."""
    pieces = []
    for char in re.sub(r'"([^"]*)"', r"``\1''", text):
        math = _math(char)
        pieces.append(_TEXT.get(char, char) if math is None else f"\0{math}\0")
    joined = "".join(pieces).replace("\0\0", "")
    while (merged := re.sub(r"([_^]\{[^{}]*)\}([_^])\{", _merge_indices, joined)) != joined:
        joined = merged
    return joined.replace("\0", "$")


def _merge_indices(match: re.Match[str]) -> str:
    """Join ^{a}^{b} into ^{ab}; leave a subscript beside a superscript."""
    return match[1] if match[1][0] == match[2] else f"{match[1]}}} {match[2]}{{"


def _cell(text: str) -> str:
    number = re.fullmatch(r"(<?)(-?[\d.]+)(?:e([-+]\d+))?", text)
    if number is None or not (number[3] or number[2].startswith("-")):
        return escape(text)
    power = rf"\times 10^{{{int(number[3])}}}" if number[3] else ""
    return f"${number[1]}{number[2]}{power}$"


def _line(cells: Sequence[str]) -> str:
    return " & ".join(map(_cell, cells)) + r" \\"


def body(rows: Sequence[Sequence[str]]) -> str:
    """The rows of a table."""
    return "\n".join(map(_line, rows))


def table(
    headers: Sequence[str],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool],
    caption: str,
    label: str,
) -> str:
    """A float that shrinks to the line width if it must, or for many rows a longtable."""
    caption = re.sub(r"^Table (\d)", r"The paper's Table \1", caption)
    title = rf"\caption{{{escape(caption)}}}\label{{{label}}}"
    columns = ["r" if right else "l" for right in numeric]
    head = [r"\toprule", _line(headers), r"\midrule"]
    if len(rows) > _PAGE:
        for i, cells in enumerate(zip(*rows, strict=True)):
            columns[i] = r"p{0.22\linewidth}" if max(map(len, cells)) > 40 else columns[i]
        lines = [
            r"% Needs \usepackage{booktabs,longtable}",
            rf"{{\tiny\begin{{longtable}}{{{''.join(columns)}}}",
            *(title + r" \\", *head, r"\endfirsthead", *head, r"\endhead"),
            *(body(rows), r"\bottomrule", r"\end{longtable}}"),
        ]
    else:
        lines = [
            r"% Needs \usepackage{booktabs,graphicx}",
            *(r"\begin{table}", r"\centering\small", title),
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{''.join(columns)}}}",
            *(*head, body(rows), r"\bottomrule", r"\end{tabular}}", r"\end{table}"),
        ]
    return "\n".join(lines) + "\n"
