"""Rows that are the total or the average of others, and so are no units."""

from collections import Counter

import numpy as np

from ..._numerics.arrays import Vector
from .table import AVERAGE, TOTAL, Table, is_summary
from .text import MarketFileError, shown, some

_TOTAL_RTOL = 5e-3  # a total that is printed to three digits is this close to the sum
_LONGEST_RUN = 1000  # rows that a subtotal is compared with, which keeps the search linear


def check_totals(table: Table, capacity: Vector) -> list[str]:
    """Refuse a row whose label and capacity both show a summary; note one with only one sign."""
    sums = np.concatenate([[0.0], np.cumsum(np.where(np.isfinite(capacity), capacity, 0.0))])
    owners = table.names.get("company", [""] * capacity.size)
    unread = [table.summaries.get(row, "") for row in table.rows]
    doubtful = {}
    for name, labels in (table.names | {"unread": unread}).items():
        counts = Counter(labels)
        marked = {label for label in counts if is_summary(label)}
        marked |= {label for label in counts if label.lower() == "all"}
        for k, label in ((k, label) for k, label in enumerate(labels) if label in marked):
            # Total may be a company, whose twin plants are named after it.
            is_company = owners[k].lower().startswith("total")
            is_twin = name != "company" and labels[k - 1] in marked
            is_remark = name == "unread" and not TOTAL.fullmatch(label)
            parts = [sums[-1] - capacity[k]] if len(labels) > 2 else []
            kind = "an average" if AVERAGE.search(label) else "a total"
            if kind == "an average":
                parts = [rest / (len(labels) - 1) for rest in parts if counts[label] == 1]
            elif not (is_company or is_twin or is_remark):
                # The sums of each run of rows just above, and of several just below.
                parts += list(sums[k] - sums[max(k - _LONGEST_RUN, 0) : k])
                parts += list(sums[k + 3 : k + _LONGEST_RUN] - sums[k + 1])
            is_named = name == "unit" and AVERAGE.fullmatch(label)
            if is_named or np.isclose(parts, capacity[k], rtol=_TOTAL_RTOL, atol=0).any():
                raise MarketFileError(
                    f"row {table.rows[k]} is {kind} of other rows ({shown(label)}); remove it, or "
                    "rename it"
                )
            if not is_company and counts[label] < len(labels):
                doubtful[k] = f"row {table.rows[k]} ({shown(label)})"
    listed = some(list(doubtful.values()))
    notes = [f"read as units, but may be totals or averages: {listed}"] if doubtful else []
    return notes + [
        f"row {table.rows[k]} has the capacity of all others; remove it if it is a total"
        for k in (0, -1)
        if capacity.size > 2 and sums[-1] > 0 and np.isclose(sums[-1] / 2, capacity[k], atol=0)
    ]
