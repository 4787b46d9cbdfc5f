"""Write a table of Unicode text as LaTeX that pdflatex accepts.

pylatexenc is not used: it leaves ᵏ and combining accents as they are, and sets xᵏ⁺¹ as three
separate indices, so most of this module would have to stay.
"""

import re
import unicodedata
from collections.abc import Sequence
from itertools import product

import numpy as np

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
_PAGE_LINES = 40  # a table with more lines of text than this runs over several pages
_LINE_WIDTH = 345.0  # points across a page of LaTeX's article class, the narrowest in common use
_SIDEWAYS_WIDTH = 550.0  # the same page's height
_COLUMN_GAP = 6.0  # points
_CHARACTER_WIDTHS = {"footnotesize": 4.25, "scriptsize": 4.0}  # points for a digit, at 8 and 7 pt
_POWER_OF_TEN = 2  # characters that ×10ⁿ takes beyond those of e+0n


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
    number = re.fullmatch(r"(<?)(-?[\d.]+)(?:e([-+]\d+))?(†?)", text)
    if number is None or not (number[3] or number[2].startswith("-")):
        return escape(text)
    power = rf"\times 10^{{{int(number[3])}}}" if number[3] else ""
    return f"${number[1]}{number[2]}{power}${escape(number[4])}"


def _line(cells: Sequence[str]) -> str:
    return " & ".join(map(_cell, cells)) + r" \\"


def _length(text: str) -> int:
    return len(text) + _POWER_OF_TEN * bool(re.fullmatch(r"<?-?[\d.]+e[-+]\d+†?", text))


def _layout(columns: Sequence[Sequence[str]]) -> tuple[str, bool, list[float]]:
    """The font size, whether the table lies sideways, and each column's width in points.

    A column gets room for its longest word, and what is left goes to those that would wrap.
    """
    least = np.array([max(map(_length, " ".join(cells).split()), default=0) for cells in columns])
    wanted = np.array([max(map(_length, cells)) for cells in columns])
    for width, (size, character) in product(
        (_LINE_WIDTH, _SIDEWAYS_WIDTH), _CHARACTER_WIDTHS.items()
    ):
        lost = _COLUMN_GAP * (len(columns) - 1) + len(columns) / 2  # widths are rounded to points
        spare = (width - lost) / character - least.sum()
        granted = min(1.0, max(spare, 0) / max((wanted - least).sum(), 1))
        layout = size, width > _LINE_WIDTH, list(character * (least + granted * (wanted - least)))
        if spare >= 0:
            break
    return layout


def _head(
    headers: Sequence[str], groups: Sequence[tuple[str, int]], widths: list[float]
) -> list[str]:
    cells, rules, start = [], [], 0
    for name, span in groups:
        # The box may wrap, but it takes no width of its own, which would widen the last column.
        width = sum(widths[start : start + span]) + _COLUMN_GAP * (span - 1)
        box = rf"\makebox[0pt]{{\parbox[b]{{{width:.0f}pt}}{{\centering {escape(name)}}}}}"
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{box}}}")
        rules += [rf"\cmidrule(lr){{{start + 1}-{start + span}}}"] * bool(name)
        start += span
    above = [" & ".join(cells) + r" \\", "".join(rules)] if groups else []
    return [r"\toprule", *above, _line(headers), r"\midrule"]


def table(
    headers: Sequence[str],
    groups: Sequence[tuple[str, int]],
    rows: Sequence[Sequence[str]],
    numeric: Sequence[bool],
    caption: str,
    label: str,
) -> str:
    """A float, or for many rows a longtable, whose text wraps so that it fits the page."""
    caption = re.sub(r"^Table (\d)", r"The paper's Table \1", caption)
    title = rf"\caption{{{escape(caption)}}}\label{{{label}}}"
    size, sideways, widths = _layout(list(zip(headers, *rows, strict=True)))
    columns = "".join(
        rf">{{\ragged{'left' if right else 'right'}\arraybackslash}}p{{{width:.0f}pt}}"
        for right, width in zip(numeric, widths, strict=True)
    )
    style = rf"\{size}\setlength{{\tabcolsep}}{{{_COLUMN_GAP / 2:g}pt}}"
    head, body = _head(headers, groups, widths), [*map(_line, rows), r"\bottomrule"]
    characters = np.array([list(map(len, row)) for row in [headers, *rows]])
    text_lines = np.ceil(characters * _CHARACTER_WIDTHS[size] / np.maximum(widths, 1)).max(axis=1)
    is_long = bool(text_lines.sum() > _PAGE_LINES)
    if is_long:
        start = [rf"{{{style}\begin{{longtable}}{{@{{}}{columns}@{{}}}}", title + r" \\"]
        lines = [*start, *head, r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}}"]
    else:
        start = [
            rf"\begin{{table}}\centering{style}",
            title,
            rf"\begin{{tabular}}{{@{{}}{columns}@{{}}}}",
        ]
        lines = [*start, *head, *body, r"\end{tabular}", r"\end{table}"]
    if sideways:
        lines = [r"\begin{landscape}", *lines, r"\end{landscape}"]
    packages = ["array", "booktabs", *["longtable"] * is_long, *["lscape"] * sideways]
    return "\n".join([rf"% Needs \usepackage{{{','.join(packages)}}}", *lines]) + "\n"
