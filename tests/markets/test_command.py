"""`kyfan market`."""

import csv
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import kyfan as kf
from kyfan._files import write_all
from kyfan.cli import main
from kyfan.markets import Market, market_power, random_fleet
from kyfan.markets.output.plot import market_figure
from kyfan.problems.papers import dinh_kim

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "ieee30.csv"
HEADER = "unit,company,min,max,quadratic,linear\n"
EQUILIBRIUM = kf.solve(dinh_kim.problem()).x


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*options, rows=None):
        file = EXAMPLE
        if rows is not None:
            (file := Path("units.csv")).write_text(HEADER + rows, encoding="utf-8")
        status = main(["market", str(file), "--intercept", "378.4", "--slope", "2", *options])
        return status, *capsys.readouterr()

    return run


def outputs(printed):
    return [unit["output"] for unit in json.loads(printed)["units"]]


def test_the_example_is_the_papers_market():
    command = ["-m", "kyfan", "market", EXAMPLE, "--intercept=378.4", "--slope=2", "--json"]
    printed = subprocess.check_output([sys.executable, *command])
    answer = json.loads(printed)
    assert list(answer)[:4] == ["price", "units", "companies", "residual"]
    assert_allclose(outputs(printed), EQUILIBRIUM, atol=1e-4)
    assert_allclose(answer["price"], 378.4 - 2 * sum(outputs(printed)))
    profits = [company["profit"] for company in answer["companies"]]
    assert_allclose(profits, dinh_kim.market().profits(EQUILIBRIUM), atol=1e-3)


def test_the_manual_shows_what_is_printed(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    manual = (ROOT / "docs" / "markets.md").read_text(encoding="utf-8")
    command, shown = re.search(r"\$ ./run kyfan (.*?)\n(.*?)certificate", manual, re.S).groups()
    assert main(shlex.split(command)) == 0
    printed = capsys.readouterr().out
    assert printed.startswith(shown + "certificate")
    assert "best deviation" in printed
    names = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.S)[1], names)
    assert names["result"].success


@pytest.mark.parametrize(
    "method", ["nested-cuts", "hybrid_projection", "MuuQuy", "3-CSA", "anh kim", "Anh–Tuan–Long"]
)
def test_the_papers_methods_solve_the_example(run, method):
    status, out, _ = run("--method", method, "--json", "--tol", "1e-5")
    assert status == 0
    assert_allclose(outputs(out), EQUILIBRIUM, atol=2e-3)


def test_a_method_on_a_rescaled_problem_is_judged_on_the_market(run):
    status, out, _ = run("--method", "DoubleProjection", "--json", rows="a,A,0,500,1,0\n")
    assert status == 0
    assert abs(6 * outputs(out)[0] - 378.4) / 3 <= 1e-8


def test_a_market_in_tiny_units_is_solved_and_not_merely_started(run):
    _, out, _ = run("--json", "--intercept=1e-9", "--slope=1e-12", rows="a,A,0,1e9,0,0\n")
    assert_allclose(outputs(out), [500])


@pytest.mark.parametrize("method", ["MeritOrder", "NestedCuts"])
@pytest.mark.parametrize(("money", "size"), [(1e9, 1), (1e-9, 1), (1, 1e6), (1, 1e-6)])
def test_the_command_gives_one_answer_in_any_units(run, method, money, size):
    price = money / size
    rows = "".join(f"{k},{k},0,{90 * size:e},0,{k * 7.1 * price:e}\n" for k in (1, 2))
    options = [f"--intercept={100 * price}", f"--slope={price / size / 3}", "--method", method]
    status, out, _ = run("--json", *options, rows=rows)
    assert status == 0
    assert_allclose(outputs(out), [90 * size, (3 * 85.8 - 90) / 2 * size], rtol=1e-5)
    assert_allclose(json.loads(out)["competitive"]["price"], 40 * price)


def test_names_keep_their_order_and_stay_text(run):
    rows = '=1+1,@Z,0,5,0,1\n"b\nc",$\\A$,0,inf,0,1\n電,@Z,-3,5,0,999\n'
    status, out, _ = run("--json", "--output", "x.csv", "--plot", "x.svg", rows=rows)
    answer = json.loads(out)
    assert status == 0
    assert [unit["unit"] for unit in answer["units"]] == ["=1+1", "b\nc", "電"]
    assert [company["company"] for company in answer["companies"]] == ["@Z", "$\\A$"]
    with open("x.csv", encoding="utf-8", newline="") as file:
        written = list(csv.DictReader(file))
    assert (written[0]["unit"], written[0]["company"]) == ("'=1+1", "'@Z")
    assert [float(row["output"]) for row in written] == outputs(out)
    assert b"<svg" in Path("x.svg").read_bytes()


@pytest.mark.parametrize(
    ("options", "rows", "status", "message"),
    [
        (["--method", "Ergodic", "--max-iter", "3"], None, 1, "--max-iter 3"),
        ([], "a,A,0,inf,0,1\nb,A,-inf,0,0,2\n", 1, "no equilibrium"),
        ([], "a,A,0,1,,1\n", 2, "row 2, column 'quadratic'"),
        (["--intercept=1e300", "--slope=1e-300"], "a,A,0,inf,0,1\n", 1, "not solved"),
        (["--tol", "1e-30"], None, 1, "residual of"),
        (["--slope", "0"], None, 2, "slope must lie in"),
        (["--intercept", "nan"], None, 2, "intercept"),
        (["--method", "NestedCut"], None, 2, "did you mean NestedCuts"),
        (["--method", "anh_kim"], "a,A,1,1,0,1\n", 2, "does not apply"),
        (["--owner-by", "bus"], None, 2, "MATPOWER"),
        (["--output", "new/"], None, 2, "is a folder"),
        (["--output", "-", "--json"], None, 2, "choose one"),
        (["--output", "-", "--method", "Ergodic", "--max-iter", "3"], None, 1, "--max-iter 3"),
        (["--price", "40"], None, 2, "either by --intercept and --slope, or"),
        (["--price-takers", "1,9"], None, 2, "'9' is not a company"),
        (["--column", "max"], None, 2, "NAME=HEADING"),
        (["--column", "size=max"], None, 2, "no column 'size'"),
        (["--column", "max=a", "--column", "max=b"], None, 2, "twice"),
        (["--plot", "x.doc"], None, 2, "must end in"),
        (["--plot", "missing/x.png"], None, 2, "does not exist"),
        (["--output", "units.csv"], "a,A,0,1,0,1\n", 2, "an input file"),
    ],
)
def test_a_failure_gives_one_message_and_keeps_the_old_file(run, options, rows, status, message):
    Path("old.csv").write_text("kept")
    code, out, err = run("--output", "old.csv", *options, rows=rows)
    assert code == status
    assert message in err
    assert err.count("\n") == 1
    assert "Solved" not in out
    assert Path("old.csv").read_text() == "kept"


def test_a_loop_of_links_gets_one_line(run):
    Path("loop.csv").symlink_to("loop.csv")
    assert run("--output", "loop.csv") == (
        2,
        "",
        "kyfan: error: cannot write loop.csv: its symbolic links form a loop\n",
    )


def test_the_table_goes_to_standard_output_alone(run):
    status, out, _ = run("--output", "-")
    assert status == 0
    assert_allclose(
        [float(row["output"]) for row in csv.DictReader(out.splitlines())], EQUILIBRIUM, atol=1e-4
    )
    assert not Path("-").exists()


def test_market_power_with_a_fringe_and_mapped_columns(capsys, tmp_path):
    """Demand is 100 − total. The fringe sells its 20, and the firm half of the 70 that is left."""
    (file := tmp_path / "units.csv").write_text('owner,size,b\nBig,99,10\n"A, Inc",15,5\nB,5,5\n')
    demand = ["--price", "20", "--load", "80", "--elasticity", "-0.25"]
    command = ["market", str(file), *demand, "--column", "max=size", "--column", "linear=b"]
    assert main([*command, "--price-takers", '"A, Inc",B', "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    totals = ["price", "output", "consumer_surplus", "producer_surplus"]
    assert_allclose([answer[name] for name in totals], [45, 55, 55**2 / 2, 35**2 + 800])
    assert_allclose([answer["competitive"][name] for name in totals], [10, 90, 4050, 100])
    assert_allclose([answer["welfare_loss"], answer["hhi"]], [35**2 / 2, 1e4 * 1475 / 55**2])
    found = [[c[name] for name in ("share", "lerner", "price_taker")] for c in answer["companies"]]
    assert_allclose(found, [[35 / 55, 35 / 45, 0], [15 / 55, 40 / 45, 1], [5 / 55, 40 / 45, 1]])
    found = [
        [c[name] for name in ("competitive_output", "rsi", "pivotal")] for c in answer["companies"]
    ]
    assert_allclose(found, [[70, 20 / 90, 1], [15, 104 / 90, 0], [5, 114 / 90, 0]])
    assert main([*command, "--price-takers", "A, Inc", "--price-takers", "B"]) == 0
    assert re.search(r"A, Inc +price taker +15.0", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("rows", "note"),
    [
        ("a,A,900,1000,0,20\n", "minimum outputs, 900 in all, exceed the demand of 189.2"),
        ("a,A,0,inf,0,1\nb,B,-inf,0,0,2\n", "no competitive result"),
        ("a,A,0,9,0,999\n", ""),
        ("a,A,9,9,0,1\n", ""),
        (
            "a,A,0,500,0,20\nb,B,50,90,0,400\n",
            "b; --column min= frees them, and the price is then 199.2",
        ),
    ],
)
@pytest.mark.parametrize("options", [["--plot", "x.svg"], ["--json"]])
def test_odd_markets_are_solved_with_a_note(run, rows, note, options):
    status, out, err = run(*options, rows=rows)
    assert (status, note in err, bool(err)) == (0, True, bool(note))
    assert "nan" not in out.lower()


def test_a_missing_file(capsys, tmp_path):
    assert main(["market", str(tmp_path / "no.csv"), "--intercept", "1", "--slope", "1"]) == 2
    assert "no.csv: No such file" in capsys.readouterr().err


def test_no_file_changes_unless_all_can_be_written(tmp_path):
    (old := tmp_path / "old.csv").write_text("kept")
    with pytest.raises(OSError, match=r"x\.png"):
        write_all({old: b"new", tmp_path / "missing" / "x.png": b"new"})
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


@pytest.mark.parametrize("seed", range(6))
def test_the_shaded_area_is_the_welfare_lost(seed):
    fleet = random_fleet(12, 3, linear_share=0.5, seed=seed)
    fleet["lower"][:2], fleet["upper"][2] = [15, -30], np.inf
    market = Market(**fleet, costs=[kf.AbsoluteCost(np.full(12, 3.0), 18)] * (seed % 2))
    power = market_power(market)
    axes = market_figure(market, power, {}).axes[0]
    outlines = (patch.get_xy().T for patch in axes.patches)
    assert_allclose(sum(abs(np.trapezoid(p, q)) for q, p in outlines), power.welfare_loss)
    supply, demand, *points = (line.get_xydata() for line in axes.lines)
    for point, outcome in zip(points, (power.cournot, power.competitive), strict=True):
        assert_allclose(point[0], [outcome.output, np.interp(outcome.output, *demand.T)])
    q, p = points[1][0]
    below, above = np.interp([q - 1e-6, q + 1e-6], *supply.T)
    assert below - 1e-6 <= p <= above + 1e-6
