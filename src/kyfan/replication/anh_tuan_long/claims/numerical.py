"""Verdicts on the paper's tables, whose data our copy lost."""

from collections.abc import Iterator
from functools import partial

from ...ledger import Basis, Claim, Finding, faults, listing, provided, reads, unchecked, verdict
from ...raw import Raw
from .. import published
from ..tables import ROUNDING_ATOL, falls, unexplained_falls

_LOST = "The copy lost the example's data. A run on a stand-in cannot confirm or refute it."
_without_data = partial(unchecked, why=_LOST, basis=Basis.ASSUMED)


def findings(raw: Raw) -> Iterator[Finding]:
    yield Finding(
        "Table 1",
        "The printed iterates move back towards their start, which the algorithm cannot do on any "
        "data. This rests on the start as printed: with two of its entries swapped, the conflict "
        "disappears.",
        [*_recedes(raw), *_first_example(raw)],
    )
    yield from (_table_2(raw), _assumptions(raw))


@reads("first_example", "proofs")
def _recedes(raw: Raw) -> list[Claim]:
    distances = raw["first_example"]["printed_from_start"]
    row = Claim(
        id="table1.recedes",
        source="Table 1, Section 2",
        claim="The printed iterates come from Algorithm 2.1, so ‖xᵏ − x⁰‖ never falls",
        section="A check that needs no data",
        published="never falls",
        computed=f"it falls by {falls(distances).max():.4f}, from {distances.max():.4f} to "
        f"{distances[-1]:.4f}",
        tolerance=f"{ROUNDING_ATOL:.2g} for the rounding of two rows, and {published.EPS:g} an "
        "iteration for solver error, our choice: the table's stopping tolerance",
        verdict=verdict(not unexplained_falls(distances).any()),
        note="This uses only the half-space Hₖ, which the prose gives in full, and the printed "
        f"table. It rests on x⁰ as printed: from {published.SWAPPED_START} the distance rises in "
        "every row, so a misprint in row 0 would explain it. So would a variant of the algorithm "
        "that projects xᵏ and also drops Hₖ.",
        post_hoc=True,
    )
    return provided(faults(raw["proofs"]["recedes"]), row)


@reads("first_example")
def _first_example(_: Raw) -> Iterator[Claim]:
    printed = {
        "iterates": ("The iterates of Example 4.1", f"{len(published.TABLE_1)} rows"),
        "solution": (
            f"The run ends at a solution after {published.LAST} iterations",
            str(published.TABLE_1[published.LAST]),
        ),
    }
    return _lost("table1", "Table 1", printed)


@reads("second_example")
def _table_2(_: Raw) -> Finding:
    wins = sum(a[1] < b[1] for a, b in zip(*published.TABLE_2.values(), strict=True))
    printed = {
        name.split()[0].lower(): (f"The iterations of {name}", listing(k for k, _ in entries))
        for name, entries in published.TABLE_2.items()
    }
    printed["cpu"] = (
        "The order of the two methods in CPU time",
        f"Algorithm 2.1 is faster on {wins} of {len(published.TABLE_2['IPLE'])} problems",
    )
    sentence = "We cannot repeat the comparison with an older method, as our copy lost its data."
    return Finding("Table 2", sentence, _lost("table2", "Table 2", printed))


def _lost(prefix: str, table: str, printed: dict[str, tuple[str, str]]) -> Iterator[Claim]:
    """A row for each claim and printed value of a table."""
    for key, (claim, value) in printed.items():
        id = f"{prefix}.{key}"
        yield _without_data(id=id, source=table, claim=claim, section=table, published=value)


@reads("first_example", "second_example")
def _assumptions(_: Raw) -> Finding:
    row = _without_data(
        id="examples.pseudomonotone",
        source="Section 4",
        claim="Both examples are pseudomonotone and meet the theorem's assumptions",
        section="The stand-ins",
        published="they do",
    )
    sentence = "Our copy lost both examples, so we cannot tell whether they meet the assumptions."
    return Finding("The examples", sentence, [row])
