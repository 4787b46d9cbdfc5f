"""The `kyfan` command."""

import argparse
import csv
import io
import os
import sys
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from . import __version__
from ._checks.confirmation import estimate, residual_bound
from ._files import write_all
from ._numerics.arrays import Vector, in_range, max_norm
from .certify import Certificate, certify
from .errors import SubproblemError
from .markets import (
    Fleet,
    LinearDemand,
    Market,
    MarketPower,
    MarketProblem,
    MeritOrder,
    market_power,
    read_fleet,
)
from .markets.files.text import some
from .markets.output import report
from .markets.output.targets import check_targets
from .markets.paper_methods import for_market, method_name
from .markets.power import held_at_a_loss
from .methods import Method, State
from .problem import Problem
from .result import Result, Status
from .solve import solve

SOLVED = 0
NOT_SOLVED = 1
BAD_INPUT = 2  # the exit status that argparse gives for a wrong option
_DECIMAL_MARKS = {"point": ".", "comma": ","}
_STEP_RTOL = 1e-12  # an iterate that moves less may be solved, though its residual is large


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="kyfan", description="Solve equilibrium problems.")
    parser.add_argument("--version", action="version", version=f"kyfan {__version__}")
    market = parser.add_subparsers(dest="command", required=True).add_parser(
        "market",
        help="find the Cournot equilibrium of the units in a file",
        description="Find the Cournot equilibrium for the price A - B * total output, and "
        "compare it with the competitive one.",
        epilog="Exit status: 0 if solved, 1 if not, 2 for bad input.",
    )
    market.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a CSV, TSV or xlsx table with a capacity and a cost for each unit, or a MATPOWER "
        ".m or .mat case",
    )
    add = market.add_argument_group(
        "demand", "Give either the first two or the last three."
    ).add_argument
    add("--intercept", type=float, metavar="A", help="the price at zero output")
    add("--slope", type=float, metavar="B", help="its fall for a unit of output")
    add("--price", type=float, metavar="P", help="a price on the demand line")
    add("--load", type=float, metavar="Q", help="the demand at that price")
    add("--elasticity", type=float, metavar="E", help="its price elasticity there, of either sign")

    add = market.add_argument_group("conduct").add_argument
    add(
        "--price-takers",
        action="append",
        default=[],
        metavar="NAME,...",
        help="companies that take the price as given",
    )

    add = market.add_argument_group("results").add_argument
    add("--json", action="store_true", help="print one JSON object and nothing else")
    add("--output", metavar="CSV", help="write each unit's output to this file, or for - to stdout")
    add("--plot", metavar="IMAGE", help="draw supply and demand as .png, .pdf or .svg")

    add = market.add_argument_group("solving").add_argument
    add("--method", default="MeritOrder", metavar="NAME", help="a paper's method, as NestedCuts")
    add("--tol", type=float, help="a bound on the residual (1e-8, or the limit of rounding)")
    add("--max-iter", type=int, default=100_000, metavar="N", help="most updates (%(default)d)")
    add("--time-limit", type=float, default=60.0, metavar="S", help="most seconds (%(default)g)")

    reading = market.add_argument_group("reading")
    add = reading.add_mutually_exclusive_group().add_argument
    add("--owner-by", choices=("unit", "bus", "area"), help="the companies of a MATPOWER case")
    add("--owners", type=Path, metavar="FILE", help="or a table with the columns unit and company")
    add = reading.add_argument
    add(
        "--column",
        action="append",
        default=[],
        metavar="NAME=HEADING",
        help="read this heading as unit, company, min, max, quadratic, linear or status; "
        "a number may be computed, as in 'linear=heat_rate * fuel + `VOM ($/MWh)`'; "
        "with no heading, leave that column unread; may be repeated",
    )
    add("--encoding", metavar="NAME", help="the table's code page, such as cp1250")
    add("--decimal", choices=tuple(_DECIMAL_MARKS), help="the table's decimal mark")
    add("--sheet", metavar="NAME", help="the workbook's sheet")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names that the terminal lacks
    args = _parser().parse_args(argv)
    try:
        with np.errstate(all="ignore"):
            return _market(args)
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again on flushing at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except OSError as error:
        return _fail(f"{error.filename or 'output'}: {error.strerror or error}", BAD_INPUT)
    except ValueError as error:
        return _fail(str(error), BAD_INPUT)
    except SubproblemError as error:
        return _fail(f"not solved: {error}", NOT_SOLVED)
    except MemoryError:
        return _fail("not solved: out of memory", NOT_SOLVED)


def _fail(message: str, status: int) -> int:
    print(f"kyfan: error: {message}", file=sys.stderr)
    return status


def _note(note: str) -> None:
    print(f"kyfan: note: {note}", file=sys.stderr)


def _demand(args: argparse.Namespace) -> LinearDemand:
    line, point = (args.intercept, args.slope), (args.price, args.load, args.elasticity)
    if None not in line and point == (None,) * 3:
        return LinearDemand(*line)
    if None not in point and line == (None,) * 2:
        return LinearDemand.through(*point)
    raise ValueError(
        "give the demand either by --intercept and --slope, or by --price, --load and --elasticity"
    )


def _columns(options: list[str]) -> dict[str, str | None]:
    columns: dict[str, str | None] = {}
    for option in options:
        name, equals, heading = (part.strip() for part in option.partition("="))
        if not equals:
            raise ValueError(f"--column takes NAME=HEADING, such as max=Rating; got {option!r}")
        if name.lower() in columns:
            raise ValueError(f"--column gives {name!r} twice")
        columns[name.lower()] = heading or None
    return columns


def _price_takers(options: list[str], fleet: Fleet) -> list[str]:
    """The names in lists. One that holds a comma may stand alone, or in quotation marks."""
    names = []
    for option in (unicodedata.normalize("NFC", option.strip()) for option in options):
        listed = csv.reader(option.splitlines(), skipinitialspace=True)
        names += [option] if option in fleet.company else [n.strip() for row in listed for n in row]
    return [name for name in names if name]


def _market(args: argparse.Namespace) -> int:
    name, demand = method_name(args.method), _demand(args)
    in_range(args.tol or 0.0, "--tol", closed_below=True)
    in_range(args.max_iter, "--max-iter", closed_below=True)
    image = _check_outputs(args)
    fleet = read_fleet(
        args.file,
        owner_by=args.owner_by,
        owners=args.owners,
        encoding=args.encoding,
        decimal=_DECIMAL_MARKS.get(args.decimal),
        sheet=args.sheet,
        columns=_columns(args.column),
    )
    for note in fleet.notes:
        _note(note)
    market = fleet.market(demand, _price_takers(args.price_takers, fleet))
    if demand.price(least := float(market.lower.sum())) < 0 < least:
        _note(
            f"the minimum outputs, {least:.6g} in all, exceed the demand of "
            f"{demand.intercept / demand.slope:.6g} at a price of 0, so the price is negative"
        )
    problem = market.problem()
    result = _solve(problem, name, args)
    x, certificate = result.x, certify(problem, result.x, args.tol)
    if not certificate.success:
        if args.json and result.status is not Status.DIVERGED:
            print(report.as_json(market, x, certificate.residual))
        elif result.status is not Status.DIVERGED and args.output != "-":
            text = _text(market, x, certificate, fleet.measures)
            print(f"NOT AN EQUILIBRIUM: the last iterate of {name}\n\n{text}")
        return _fail(_why_not(result, certificate, args), NOT_SOLVED)
    if losing := list(compress(fleet.units, held_at_a_loss(market, x))):
        freed = replace(fleet, lower=np.minimum(fleet.lower, 0.0))
        _note_losses(losing, freed.market(demand, market.price_takers))
    _deliver(market, result, certificate, image, fleet.measures, args)
    return SOLVED


def _note_losses(losing: list[str], freed: Market) -> None:
    result = solve(freed.problem())
    price = f", and the price is then {report.quantity(freed.price(result.x))}"
    _note(
        f"{len(losing)} of {freed.n} units held at the minimum output at a loss: "
        f"{report.printable(some(losing))}; --column min= frees them{price * result.success}"
    )


def _deliver(
    market: Market,
    result: Result,
    certificate: Certificate,
    image: str | None,
    measures: dict[str, str],
    args: argparse.Namespace,
) -> None:
    """Write the files of a solved market, and then print it."""
    x, power = result.x, market_power(market, result.x)
    if power.caveat:
        _note(power.caveat)
    files: dict[Path, str | bytes] = {}
    if image:
        from .markets.output.plot import as_image

        files[Path(args.plot)] = as_image(market, power, measures, image)
    if args.output == "-":
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        printed = report.as_csv(market, x)
    else:
        if args.output:
            files[Path(args.output)] = report.as_csv(market, x)
        if args.json:
            printed = report.as_json(market, x, certificate.residual, power) + "\n"
        else:
            updates = f"{result.nit} update{'s' * (result.nit != 1)}"
            text = _text(market, x, certificate, measures, power)
            printed = f"{text}\n\nSolved by {result.method} in {updates}.\n"
    write_all(files)
    print(printed, end="", flush=True)


def _check_outputs(args: argparse.Namespace) -> str | None:
    """Refuse output paths that would fail later, and give the plot's format."""
    if args.output == "-" and args.json:
        raise ValueError("--output - and --json both write to standard output; choose one")
    targets = [name for name in (args.output, args.plot) if name not in (None, "-")]
    check_targets(targets, [path for path in (args.file, args.owners) if path])
    if args.output and args.output.lower().endswith((".xlsx", ".xls")):
        raise ValueError(f"--output writes CSV, so {args.output} would not open; end it in .csv")
    if not args.plot:
        return None
    from .markets.output.plot import FORMATS

    image = Path(args.plot).suffix[1:].lower()
    if image not in FORMATS:
        raise ValueError(f"--plot {args.plot}: the name must end in one of {', '.join(FORMATS)}")
    return image


def _solve(problem: MarketProblem, name: str, args: argparse.Namespace) -> Result:
    """Run a method on the form that suits it, until the market's own problem is solved."""
    posed: Problem = problem
    method: Method = MeritOrder()
    if name != method.name:
        posed, method = for_market(name, problem.market)

    def solved(previous: Vector, state: State) -> bool:
        x, residual = state.x, problem.residual(state.x)
        at_rest = max_norm(x - previous) <= _STEP_RTOL * max_norm(x)
        due = at_rest or residual <= residual_bound(args.tol)
        return due and estimate(problem, x, residual, args.tol).confirms(residual, args.tol)

    return solve(
        posed,
        method,
        tol=0.0,
        stop=solved,
        track_residual=False,
        max_iter=args.max_iter,
        time_limit=args.time_limit,
    )


def _text(
    market: Market,
    x: Vector,
    certificate: Certificate,
    measures: dict[str, str],
    power: MarketPower | None = None,
) -> str:
    gains = (certificate.gains or {}).items()
    certificate = replace(
        certificate, gains={f"company {report.printable(c)}": g for c, g in gains}
    )
    return f"{report.as_text(market, x, measures, power)}\n\ncertificate\n{certificate}"


def _why_not(result: Result, certificate: Certificate, args: argparse.Namespace) -> str:
    cause = {
        Status.MAX_ITER: f"It reached --max-iter {args.max_iter}; raise that or --tol.",
        Status.TIME_LIMIT: f"It reached --time-limit {args.time_limit:g}; raise that or --tol.",
        Status.SOLVED: "It stalled at the limit of rounding; raise --tol, or leave it out.",
    }.get(result.status, result.message.partition(" The residual ")[0])
    unwritten = " No file was written." if args.output or args.plot else ""
    return (
        f"not solved: {result.method} left a residual of {certificate.residual:.2g} and an "
        f"estimated error of {certificate.error:.2g}. {cause}{unwritten}"
    )
