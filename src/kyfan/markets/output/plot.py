"""A picture of a market: supply, demand, both equilibria and the welfare lost between them."""

import io
from collections.abc import Mapping

import numpy as np
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from ..._numerics.arrays import Vector
from ..clearing.segments import Segments
from ..model import Model
from ..power import MarketPower
from .report import labelled, quantity

FORMATS = tuple(name for name in FigureCanvasBase.get_supported_filetypes() if name != "pgf")

_VIEW = 1.35  # the axes reach this multiple of the larger output and the higher price
_MARGIN = 0.02  # keeps a supply at zero cost clear of the axis
_FLAT_RTOL = 1e-6  # a smaller rise in a marginal cost cannot be seen, and is drawn as a step


def market_figure(market: Model, power: MarketPower, measures: Mapping[str, str]) -> Figure:
    """The textbook diagram, for piecewise-quadratic costs. The shaded areas sum to the loss."""
    cournot, competitive = power.cournot, power.competitive
    outcomes = [cournot, competitive] if competitive else [cournot]
    # Limits far beyond every output, infinite ones among them, are cut outside the picture.
    reach = 2 * _VIEW * (max(np.abs(outcome.x).sum() for outcome in outcomes) or 1.0)
    lower = np.maximum(market.lower, cournot.x - reach)
    supply = _merit_order(market, lower, np.minimum(market.upper, cournot.x + reach))
    totals = [0.0, *(outcome.output for outcome in outcomes)]
    view = _VIEW * np.array([min(totals), max(totals) if any(totals) else 1.0])

    figure = Figure(figsize=(8, 5.5), layout="constrained")
    axes = figure.subplots()
    prices = [0.0, *_part(supply, *view / _VIEW)[:, 1], *(outcome.price for outcome in outcomes)]
    top = _VIEW * max(prices) or 1.0
    bottom = _VIEW * min(prices) - _MARGIN * top
    ends = (
        [supply[0, 0], bottom],
        [supply[-1, 0], max(top, supply[-1, 1])],
    )  # vertical at the limits
    axes.plot(*np.vstack([ends[0], supply, ends[1]]).T, label="supply in merit order")
    axes.plot(view, [market.demand.price(q) for q in view], color="0.2", label="demand")
    for outcome, name, marker in zip(outcomes, ("Cournot", "competitive"), "os", strict=False):
        label = f"{name}: price {quantity(outcome.price)}, output {quantity(outcome.output)}"
        axes.plot(outcome.output, outcome.price, marker, color="k", label=label, zorder=3)
    if competitive:
        withheld = _part(supply, *sorted([cournot.output, competitive.output]))
        demand = np.array([(q, market.demand.price(q)) for q in withheld[[-1, 0], 0]])
        cheapest = _part(supply, supply[0, 0], cournot.output)
        actual = _merit_order(market, lower, cournot.x)
        for outline, colour, label in (
            ([withheld, demand], "C3", "welfare lost: output withheld"),
            ([actual, cheapest[::-1]], "C1", "welfare lost: dearer units run for cheaper ones"),
        ):
            axes.fill(*np.vstack(outline).T, color=colour, alpha=0.4, linewidth=0, label=label)
        loss = quantity(power.welfare_loss, measures.get("money"))
        axes.set_title(f"Welfare lost to market power: {loss}", parse_math=False)
    axes.set(xlim=view, ylim=(bottom, top))
    axes.set_xlabel(labelled("total output", measures.get("output")))
    axes.set_ylabel(labelled("price", measures.get("price")))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def as_image(market: Model, power: MarketPower, measures: Mapping[str, str], kind: str) -> bytes:
    """The figure in one of `FORMATS`."""
    buffer = io.BytesIO()
    market_figure(market, power, measures).savefig(buffer, format=kind, dpi=200)
    return buffer.getvalue()


def _merit_order(market: Model, lower: Vector, upper: Vector) -> Vector:
    """The corners (total output, marginal cost) as units rise from `lower`, the cheapest first."""
    segments = Segments(market, lower, upper)
    width = segments.right - segments.left
    start, end = (segments.derivatives(at)[0][width > 0] for at in (segments.left, segments.right))
    if not start.size:
        return np.array([[lower.sum(), 0.0]])
    width, ramps = width[width > 0], end - start > _FLAT_RTOL * np.abs(end)
    levels, at = np.unique(np.concatenate([start, end]), return_inverse=True)
    rate = np.divide(width, end - start, out=np.zeros(width.size), where=ramps)
    rates = np.cumsum(np.bincount(at, np.concatenate([rate, -rate])))
    rises = np.append(0.0, rates[:-1] * np.diff(levels))
    steps = np.bincount(at[: width.size], width * ~ramps, levels.size)
    outputs = lower.sum() + np.cumsum(np.column_stack([rises, steps]))
    return np.column_stack([outputs, np.repeat(levels, 2)])


def _part(curve: Vector, start: float, end: float) -> Vector:
    """The corners of a rising curve between two outputs."""
    ends = np.column_stack([[start, end], np.interp([start, end], *curve.T)])
    return np.vstack([ends[0], curve[(start <= curve[:, 0]) & (curve[:, 0] <= end)], ends[1]])
