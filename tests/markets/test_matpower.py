"""MATPOWER cases."""

import numpy as np
import pytest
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
