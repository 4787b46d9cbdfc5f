"""One look for every figure, and one colour for each method."""

import io
import re
import zlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ..raw import Raw

FORMATS = ("png", "pdf")
_PRINT_DPI = 300  # what journals ask of a raster image
_SCREEN_DPI = 100  # at which a notebook shows 10 pt type as large as its prose

COLOURS = {
    "default": "#000000",
    "DoubleProjection": "#56b4e9",
    "NestedCuts": "#0072b2",
    "ShrinkingProjection": "#999933",
    "HybridProjection": "#e69f00",
    "GeneralizedProjection": "#009e73",
    "Splitting": "#d55e00",
    "SAL": "#332288",
    "InteriorCuttingPlane": "#882255",
    "InteriorApproximal": "#7b3fbf",
    "Extragradient": "#e7298a",
    "GeneralExtragradient": "#8c564b",
    "ArmijoExtragradient": "#17becf",
    "Subgradient": "#66a61e",
    "Ergodic": "#7f7f7f",
    "InteriorExtragradient": "#cc79a7",
}
ALIASES = {
    "3-CSA": "Splitting",
    "SGA": "Subgradient",
    "ALS": "ArmijoExtragradient",
    "EDA": "Ergodic",
    "GEA": "GeneralExtragradient",
    "IPLE": "InteriorExtragradient",
}
NAMES = {
    "default": "kyfan's default solver",
    "DoubleProjection": "Ye–He (Algorithm 1)",
    "NestedCuts": "Dinh–Kim, Algorithm 2",
    "ShrinkingProjection": "shrinking projection (Algorithm 3)",
    "HybridProjection": "Dinh–Kim, Algorithm 4",
    "GeneralizedProjection": "Muu–Quy",
    "Splitting": "3-CSA",
    "InteriorCuttingPlane": "Anh–Kim",
    "InteriorApproximal": "Anh–Tuan–Long",
    "InteriorExtragradient": "interior extragradient (IPLE)",
    "ArmijoExtragradient": "Armijo extragradient",
    "Popov": "Popov",
    "Tseng": "Tseng",
}
"""What a reader calls a method, where that is not its class name in lower case."""

SERIES = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9")
"""Okabe and Ito's colours, for several settings of one method."""

_SPARE_COLOURS = ("#b8860b", "#004d40", "#c2185b", "#1a237e", "#bf360c")

GUIDE = "#555555"
"""For printed values, tolerances and whatever else is not a method."""

DASHES = ("-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)))

_STYLE: Any = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e8e8e8",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "kyfan",
}


def colour(method: str) -> str:
    """The colour of a method, by its class name or its name in a paper."""
    spare = _SPARE_COLOURS[zlib.crc32(method.encode()) % len(_SPARE_COLOURS)]
    return COLOURS.get(ALIASES.get(method, method), spare)


def label(method: str) -> str:
    """A method's name for a legend or a table. Any text that is no class name stays as it is."""
    words = re.findall("[A-Z][a-z]+", method)
    return NAMES.get(method, " ".join(words).lower() if "".join(words) == method else method)


def variant(i: int) -> dict[str, Any]:
    """The line style for the i-th setting of one method."""
    return {"color": SERIES[i % len(SERIES)], "linestyle": DASHES[i % len(DASHES)]}


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.4, **shared: Any
) -> tuple[Any, list[Any]]:
    """A figure as wide as a page, and its axes in reading order."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9.0 if columns > 1 else 6.5, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **shared).flat)


def legend_below(figure: Any, columns: int = 5) -> None:
    """One legend for all panels, with each label once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


def floored(values: Any, floor: float = 1e-14) -> Any:
    """Values for a log axis, with zeros and rounding noise drawn at the floor."""
    return np.maximum(values, floor)


def accuracy_against_work(runs: Iterable[Mapping[str, Any]]) -> Any:
    """The runs of `measure.against_default`."""
    figure, (axes,) = panels()
    for run in runs:
        default = run["label"] == "default"
        axes.loglog(
            1 + run["curves"]["work"],
            floored(run["curves"]["residual"], 1e-12),
            color=colour(run["label"]),
            marker="o" if default else None,
            markersize=4,
            label=label(run["label"]),
        )
    axes.set(xlabel="work: 1 + evaluations + subproblems", ylabel="residual (floored at 1e-12)")
    legend_below(figure, 3)
    return figure


def screen_width(png: bytes) -> int:
    """The width in pixels at which to show a PNG of `draw`."""
    return int.from_bytes(png[16:20]) * _SCREEN_DPI // _PRINT_DPI  # bytes 16 to 19 hold the width


def draw(
    build: Callable[[Raw], Any], raw: Raw, formats: Iterable[str] = FORMATS
) -> dict[str, bytes]:
    """Build a figure, and return it in each of these formats, without dates."""
    import matplotlib.style

    metadata = {"png": {"Software": None}, "pdf": {"CreationDate": None}}
    images = {suffix: io.BytesIO() for suffix in formats}
    with matplotlib.style.context(["default", _STYLE]):
        figure = build(raw)
        for axes in figure.axes:
            axes.minorticks_off()
        for suffix, image in images.items():
            figure.savefig(image, format=suffix, dpi=_PRINT_DPI, metadata=metadata[suffix])
            figure.set_layout_engine(None)  # one layout serves every format, and takes most time
    return {suffix: image.getvalue() for suffix, image in images.items()}
