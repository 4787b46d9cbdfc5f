"""MATPOWER cases."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from numpy.testing import assert_allclose, assert_array_equal

import kyfan as kf
from kyfan.markets import LinearDemand, MarketFileError, read_fleet, read_market

CASE = """function mpc = small
% A header with an apostrophe's worth of trouble [
mpc.version = '2';
mpc.bus = [10 3 0 0 0 0 1; 20 2 0 0 0 0 1; 30 2 0 0 0 0 2];
mpc.gen = [
    10 0 0 0 0 1 100 1 80  -10; % first
    10 0 0 0 0 1 100 0 50  0;
%   99 0 0 0 0 1 100 1 50  0;
    20, 0, 0, 0, 0, 1, 100, 1, ... the limits
        Inf, 0
    30 0 0 0 0 1 100 1 5 5;  30 0 0 0 0 1 100 1 4e1 0;
];
mpc.bus_name = {'50% ]; it''s'; "b"};
mpc.gencost = [
    2 0 0 3 0.5 2 7 0 0 0;
    2 0 0 3 -1 0 0 0 0 0;
    2 0 0 2 30 1 9 9 9 9;
    2 0 0 4 0 0 3 0 0 0;
    1 0 0 3 0 0 10 50 40 1550;
];
%{
mpc.gencost = [2 0 0 1 0];
%}
% mpc.gencost = [
%   2 0 0 1 0;
% ];
mpc.branch(:, 3) = mpc.branch(:, 3)' / 2;
"""


@pytest.fixture
def case(tmp_path):
    def case(text=CASE, name="small.m"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return case


@pytest.mark.parametrize(
    "text",
    [
        CASE,
        CASE.replace("mpc", "s") + "end\n",
        CASE.replace("1550;", "1550;" + "2 0 0 1 99 0 0 0 0 0;" * 5),
        CASE + "return\nmpc.gen = [];",
    ],
)
def test_units_limits_and_costs(case, text):
    fleet = read_fleet(case(text))
    assert fleet.units == fleet.company == ["1", "3", "4", "5"]
    assert_array_equal([fleet.lower, fleet.upper], [[-10, 0, 5, 0], [80, np.inf, 5, 40]])
    assert_allclose(fleet.cost.values(np.array([2.0, 2, 5, 20])), [13, 61, 15, 550])
    assert "network is ignored" in fleet.notes[0]
    assert "1 of 5" in fleet.notes[1]


def test_the_equilibrium_of_a_case(case):
    market = read_market(case(), LinearDemand(100, 1), owner_by="area")
    # Area 2 stays on its kink, so area 1 has 2 + x = 85 − 2x, below the 30 that unit 3 costs.
    assert_allclose(kf.solve(market.problem(), tol=1e-12).x, [27.666667, 0, 5, 10], atol=1e-6)


def test_owners(case):
    assert read_fleet(case(), owner_by="bus").company == ["10", "20", "30", "30"]
    assert read_fleet(case(), owner_by="area").company == ["1", "1", "2", "2"]
    owners = case("Unit;Company\n5;A\n1.0;A\n2;idle\n3;B\n4E+00;C\n", "owners.csv")
    assert read_fleet(case(), owners=owners).company == ["A", "B", "C", "A"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,A\n3,A\n4,A", "no owner for unit 5"),
        ("1,A\n6,A", "row 3, column 'unit': '6' is not a row number"),
        ("1,A\n01,B", "row 3, column 'unit'.*duplicate"),
    ],
)
def test_a_wrong_owners_file(case, rows, message):
    with pytest.raises(MarketFileError, match=f"owners.csv: .*{message}"):
        read_fleet(case(), owners=case("unit,company\n" + rows, "owners.csv"))


@pytest.mark.parametrize(
    "text",
    [
        CASE + "names = [];\nfor k = 1:size(mpc.gen, 1)\n names = [names; k];\nend\ndisp('ok');",
        CASE + "define_constants;\nmpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;",
        CASE + "[GEN_BUS, PG] = idx_gen;\nmpc.gen(mpc.gen(:, 1) == 10, PG:QMIN) = 0;",
        CASE + "if mpc.baseMVA >= 1, mpc.gencost(:, STARTUP) = 0; end\nclear k",
        CASE + "fixed = 0;\nif fixed\n for k = 1:2, mpc.gen(k, PMIN) = 1; end\n return\nend",
        CASE + "mpc.bus(k, BUS_TYPE) = PV;",
        CASE.replace("10 0 0 0 0 1 100 1 80", "10 0 0 10/3 -1/sqrt(3) 1 100 1 80"),
    ],
)
def test_code_that_cannot_change_the_market_is_passed_over(case, text):
    fleet = read_fleet(case(text + "\nmpc.gen(1, PMAX) = 70;"), owner_by="area")
    assert fleet.company == ["1", "1", "2", "2"]
    assert_array_equal([fleet.lower, fleet.upper], [[-10, 0, 5, 0], [70, np.inf, 5, 40]])


@pytest.mark.parametrize(
    "text", [CASE.replace("30 2", "30 4"), CASE + "mpc.bus(3, BUS_TYPE) = NONE;"]
)
def test_units_on_an_isolated_bus_are_out_of_service(case, text):
    fleet = read_fleet(case(text))
    assert fleet.units == ["1", "3"]
    assert "3 of 5 units, 2 of them for an isolated bus" in fleet.notes[1]


def test_buses_that_cannot_be_read_get_a_note(case):
    fleet = read_fleet(case(CASE + "mpc.bus = sortrows(mpc.bus);"))
    assert (
        "isolated buses are not looked for, since mpc.bus cannot be read at line 28" in fleet.notes
    )


LOAD = {
    "gen": [[1, 0, 0, 0, 0, 1, 100, 1, *limits] for limits in ([500, 0], [0, -300], [500, 0])],
    "gencost": [[2, 0, 0, 2, cost, 0] for cost in (20, 80, 20)],
}


@pytest.mark.parametrize("content", [{"mpc": LOAD}, {"other": LOAD}, LOAD])
@pytest.mark.parametrize(
    ("owner_by", "load", "price"), [("unit", "2", 220 / 3), ("bus", "load 2", 80)]
)
def test_a_dispatchable_load_in_a_mat_file_takes_the_price(
    tmp_path, content, owner_by, load, price
):
    """Two sellers leave a price below the load's 80. One seller sets exactly that."""
    scipy.io.savemat(tmp_path / "case.mat", content)
    market = read_market(tmp_path / "case.mat", LinearDemand(120, 0.2), owner_by=owner_by)
    assert market.price_takers == [load]
    assert_allclose(market.price(kf.solve(market.problem()).x), price)


def test_mat_files_that_cannot_be_read(tmp_path):
    path = tmp_path / "case.mat"
    for content, message in [
        ({"mpc": {"gen": LOAD["gen"]}}, "no costs"),
        ({"mpc": LOAD | {"gen": "text"}}, "not a matrix"),
        ({"mpc": LOAD | {"gen": sp.csc_array((10**9, 21))}}, "over the limit"),
        ({"mpc": LOAD | {"bus": sp.csc_array((3 * 10**6, 1))}}, "mpc.bus.*300,000 rows"),
        ({"a": LOAD, "b": LOAD}, "save one alone"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM", "version 7.3"),
        (b"cut short", "not a readable MAT-file"),
    ]:
        path.write_bytes(content) if isinstance(content, bytes) else scipy.io.savemat(path, content)
        with pytest.raises(MarketFileError, match=message):
            read_fleet(path)


@pytest.mark.parametrize("style", [".5f", ".2f", ".6g", ".9g"])
def test_a_straight_line_stays_convex_however_it_is_rounded(case, style):
    outputs, notes = np.linspace(100, 140, 7), []
    for slope in np.random.default_rng(0).uniform(1, 90, 10):
        points = " ".join(format(v, style) for t in outputs for v in (t, 55 + slope * t))
        fleet = read_fleet(
            case(f"mpc.gen = [1 0 0 0 0 1 1 1 140 100]; mpc.gencost = [1 0 0 7 {points}]")
        )
        assert_allclose(fleet.cost([120]), 55 + slope * 120, rtol=1e-4)
        notes += fleet.notes
    assert any("straightened" in note for note in notes)


def test_what_would_change_the_dispatch_is_named(case, tmp_path):
    notes = read_fleet(
        case(CASE + "mpc.N = sparse(1, 9, 1); mpc.if.map = [1 2]; mpc.A = [];")
    ).notes
    assert "mpc.N (further costs), mpc.if (interface limits)" in notes[2]
    assert "mpc.A" not in notes[2]
    assert "start-up" in read_fleet(case(CASE.replace("2 0 0 3 0.5", "2 90 0 3 0.5"))).notes[2]
    scipy.io.savemat(tmp_path / "case.mat", {"mpc": LOAD | {"dcline": [[1, 2]], "A": []}})
    assert read_fleet(tmp_path / "case.mat").notes[1].endswith("answer: mpc.dcline (DC lines)")


def test_a_case_can_be_freed_of_its_minimums(case):
    assert_array_equal(read_fleet(case(), columns={"min": None}).lower, [-10, 0, 0, 0])
    with pytest.raises(MarketFileError, match="fixed columns"):
        read_fleet(case(), columns={"min": "0.5 * max"})


def test_deep_brackets_and_long_tokens(case):
    assert len(read_fleet(case(CASE + f"x{'(' * 50_000}1{')' * 50_000} = 1;")).units) == 4
    with pytest.raises(MarketFileError, match="not a plain number"):
        read_fleet(case(CASE.replace("4e1", "4" * 50_000 + "x")))


def test_a_later_assignment_to_one_entry_takes_effect(case):
    fleet = read_fleet(case(CASE + "mpc.gen(1,9) = 10; mpc.gen(3, 8) = 0;"))
    assert_array_equal(fleet.upper, [10, 5, 40])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CASE + "mpc.gen(:, PMAX) = 10;", r"line 28.*mpc.gen\(:, PMAX\)"),
        (CASE + "mpc.gen(9, 9) = 10;", "line 28.*not run"),
        (CASE + "mpc.gen(1, 9) += 10;", "line 28.*not run"),
        (CASE + "mpc.gencost = 2 * mpc.gencost;", "line 28.*not run"),
        (CASE + "mpc = scale_load(2, mpc);", "line 28.*scale_load"),
        (CASE + "if x == 1, mpc.gen(1, 9) = 10; end", "line 28.*if x"),
        (CASE + "for k = 1:2 mpc.gen(k, 9) = 10; end", "line 28.*not run"),
        (CASE + "if x\nelse mpc.gen(1, 9) = 10; end", "line 29.*not run"),
        (CASE + "if x, return, end\nmpc.gen(1, 9) = 10;", "line 29.*if x"),
        (CASE + "on = 0; on = f(1); if on, mpc.gen(:, 9) = 10; end", "line 28.*if on"),
        (CASE + "if 0, x = 1; else, mpc.gen(:, 9) = 10; end", "line 28.*not run"),
        (CASE + "VG = 9; mpc.gen(:, VG) = 10;", "line 28.*not run"),
        (CASE + "mpc.gen(:, QMAX:PMAX) = 10;", "line 28.*not run"),
        (CASE + "mpc.gen(:, PG) = [];", "line 28.*not run"),
        (CASE + "mpc.bus(:, BUS_TYPE) = types;", "line 28.*not run"),
        (CASE + "[mpc, ok] = runopf(mpc);", "line 28.*runopf"),
        (CASE + "mpc.('gen') = 1;", "line 28.*not run"),
        (CASE + "add_wind", "line 28.*add_wind"),
        (CASE + "load other.mat", "line 28.*load"),
        (CASE + "clear all", "line 28.*clear"),
        (CASE.replace("80  -10", "80/3 -10"), "row 1, column 9: '80/3'"),
        ("mpc.gen = [1 0 0 0 0 1 100 1 5/3 0];\nmpc.gen(:, 9) = 1;", "no costs"),
        (CASE.replace("0 0 10 50 40 1550", "0 0 100 2000 200 3990"), "slope falls"),
        (CASE.replace("0 0 10 50 40 1550", "0 0 33 241.000 67 489.000"), "slope falls"),
        (CASE + "eval('mpc.gen(1, 9) = 10')", "line 28.*eval"),
        (CASE.replace("0;\n];\nmpc.bus_", "0;\n]';\nmpc.bus_"), "line 5.*not run"),
        (CASE.replace("80  -10", "80 - 10"), "row 1, column 10: '-'"),
        (CASE.replace("80  -10", "80 90"), "mpc.gen row 1, columns 9 and 10"),
        (CASE.replace("5 5;", "5 5"), "mpc.gen row 4 has 20 columns"),
        (CASE.replace("\nmpc.gencost = [\n", "\nother = [\n"), "no mpc.gencost"),
        (CASE.replace("2 0 0 3 -1 0 0 0 0 0;", ""), "gencost has 4 rows"),
        (CASE.replace("0.5 2", "-0.5 2"), "row 1, column 5.*concave"),
        (CASE.replace("4 0 0 3", "4 1 0 3"), "row 4, column 5.*degree 3"),
        (CASE.replace("2 0 0 2 30", "2 0 0 7 30"), "row 3, column 4.*needs 7"),
        (CASE.replace("2 0 0 2 30", "3 0 0 2 30"), "row 3, column 1.*MODEL"),
        (CASE.replace("1550", "60"), "row 5, column 7.*slope falls"),
        (CASE.replace("40 1550", "10 1550"), "row 5, column 9.*increase"),
        (CASE.replace("100 1", "100 0").replace("100, 1", "100, 0"), "every unit"),
        (CASE[:220], "line 5.*never closed"),
        ("function [baseMVA, bus, gen] = old\n", "version 2"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(case, text, message):
    with pytest.raises(MarketFileError, match=message):
        read_fleet(case(text))
