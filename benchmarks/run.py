"""Run the benchmarks and print their table. The exit status is 1 if a target is missed."""

import argparse
import importlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

from harness import table

MODULES = ("general", "bimatrix", "games", "markets", "subproblems")
PAGE = Path(__file__).resolve().parent.parent / "docs" / "benchmarks.md"
BEGIN, END = "<!-- figures -->", "<!-- end of figures -->"


def machine():
    """One sentence on the hardware and the versions."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    processor = models[0] if models else platform.processor() or platform.machine()
    names = ("NumPy", "SciPy", "DAQP", "CVXPY", "Clarabel", "PIQP")
    packages = ", ".join(f"{name} {version(name)}" for name in names)
    return (
        f"Measured on one thread of {processor} ({os.cpu_count()} cores, {platform.system()}),\n"
        f"with Python {platform.python_version()}, {packages}."
    )


def with_figures(page, figures):
    """The page with whatever stood between its two markers replaced."""
    head, begin, rest = page.partition(BEGIN)
    _, end, tail = rest.partition(END)
    if not (begin and end):
        raise ValueError(f"the page needs the markers {BEGIN} and {END}")
    return f"{head}{BEGIN}\n{figures}\n{END}{tail}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--only", choices=MODULES, help="run one module")
    choice.add_argument("--write", action="store_true", help="put the table in docs/benchmarks.md")
    arguments = parser.parse_args()
    rows = []
    for name in [arguments.only] if arguments.only else MODULES:
        for row in importlib.import_module(name).rows():
            print(f"{row.work}: {row.measured}", file=sys.stderr)
            rows.append(row)
    figures = f"{table(rows)}\n\n{machine()}"
    print(figures)
    if arguments.write:
        PAGE.write_text(with_figures(PAGE.read_text(encoding="utf-8"), figures), encoding="utf-8")
    return int(not all(row.met for row in rows))


if __name__ == "__main__":
    sys.exit(main())
