"""Write a table of Unicode text as LaTeX that pdflatex accepts."""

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
    "…": r"\dots{}",
}
_MATH = {
    **{char: char for char in "<>|"},
    "−": "-",
    "′": "'",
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
    "ȳ": r"\bar y",
    "\u0303": r"\llap{$\tilde{\phantom{x}}$}",
    "\u0304": r"\llap{$\bar{\phantom{x}}$}",
}
_TOO_WIDE = 76
"""A table with more characters across than this is scaled to the line width."""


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
    for char in text:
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


def tabular(headers: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool]) -> str:
    """A tabular that needs the packages booktabs and graphicx."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(map(_cell, cells)) + r" \\"

    body = [
        rf"\begin{{tabular}}{{{''.join('r' if right else 'l' for right in numeric)}}}",
        r"\toprule",
        line(headers),
        r"\midrule",
        *map(line, rows),
        r"\bottomrule",
        r"\end{tabular}%",
    ]
    width = sum(max(map(len, column)) + 3 for column in zip(headers, *rows, strict=True))
    if width > _TOO_WIDE:
        body = [r"\resizebox{\linewidth}{!}{%", *body, "}"]
    return "\n".join(body)


def floating(body: str, caption: str, label: str) -> str:
    """A table environment round a tabular."""
    opening = [r"% Needs \usepackage{booktabs,graphicx}", r"\begin{table}", r"\centering\small"]
    titles = [rf"\caption{{{escape(caption)}}}", rf"\label{{{label}}}"]
    return "\n".join([*opening, *titles, body, r"\end{table}", ""])
