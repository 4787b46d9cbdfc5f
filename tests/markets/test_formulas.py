"""Arithmetic in `--column`, and the refusals that offer it."""

import json
import shlex

import numpy as np
import pytest
from numpy.testing import assert_allclose

from kyfan.cli import main
from kyfan.markets import MarketFileError, read_fleet


@pytest.fixture
def table(tmp_path):
    def table(*lines):
        (path := tmp_path / "units.csv").write_text("\n".join(lines), encoding="utf-8")
        return path

    return table


@pytest.fixture
def linear(table):
    path = table("max,a,yield,Fuel ($/GJ),a-b,b,cost", "9,8,2,3,70,0,5")
    return lambda text: read_fleet(path, columns={"linear": text}).cost.linear[0, 0]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a + yield * `Fuel ($/GJ)`", 14),
        ("(a + YIELD) * fuel", 30),
        ("a / yield / 2 - 1 - .5e1", -4),
        ("-cost", -5),
        ("cost * (2)", 10),
        ("a-b", 70),
        ("(a-b)", 8),
        ("`a-b`", 70),
        ("007", 7),
    ],
)
def test_arithmetic(linear, text, value):
    assert linear(text) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cost * (missing)", "no heading 'missing'"),
        ("`Fuel ($/t)` * a", "no heading 'Fuel"),
        ("a / b", "row 2, column 'a / b'.*dividing by 0"),
        ("1 / (a / b)", "dividing by 0"),
        *[
            (text, "nor is it a formula")
            for text in (
                "cost *",
                "cost * (2 +)",
                "a ** 2",
                "a // 2",
                "a(b)",
                "a.real",
                "()",
                "2 a",
            )
        ],
        ("__import__('os')", "nor is it a formula"),
        ("(" * 5000 + "a" + ")" * 5000, "over 200"),
    ],
)
def test_other_text_is_refused(linear, text, message):
    with pytest.raises(MarketFileError, match=message):
        linear(text)


@pytest.mark.parametrize("text", ["a-b", "a/b", "a - b"])
def test_a_formula_is_never_matched_loosely(table, text):
    with pytest.raises(MarketFileError, match="no heading 'b'"):
        read_fleet(table("max,a,ab", "9,8,7"), columns={"linear": text})


def test_what_cannot_be_a_formula_is_matched_loosely(table):
    columns = {"max": "p max", "linear": "Price ($)", "company": "held-by"}
    fleet = read_fleet(table("P_max,price,Held by", "9,8,X"), columns=columns)
    assert (fleet.upper[0], fleet.cost.linear[0, 0], fleet.company) == (9, 8, ["X"])


@pytest.mark.parametrize(
    ("text", "note"), [("vom + fom", "a cost for a period"), ("vom * heat_rate", "need / 1000")]
)
def test_a_doubtful_operand_gets_a_note(table, text, note):
    path = table("max,vom,FOM ($/kW-year),heat_rate", "9,2,30,9000")
    assert note in read_fleet(path, columns={"linear": text}).notes[-1]


def test_random_formulas_agree_with_python(linear):
    rng = np.random.default_rng(0)

    def formula(depth):
        if depth == 0:
            return rng.choice(["a", "cost", "1.7", "-a"])
        text = f"{formula(depth - 1)} {rng.choice(list('+-*'))} {formula(depth - 1)} / 3"
        return f"({text})" if rng.random() < 0.5 else text

    for text in (formula(3) for _ in range(30)):
        assert_allclose(linear(text), eval(text, {"a": 8, "cost": 5}))


def test_a_computed_capacity_keeps_pypsas_conventions(table):
    path = table("p_nom,p_max_pu,marginal_cost", "8000,0.5,")
    for text in ("p_nom / 1000", "p_nom * p_max_pu / 1000"):
        assert read_fleet(path, columns={"max": text}).upper == [4]


def test_a_formula_without_a_factor_keeps_its_measures(table):
    path = table("max (MW),heat rate (Btu/kWh),fuel ($/MMBtu)", "1,9000,2")
    with pytest.raises(MarketFileError, match=r"different units.*needs the factor"):
        read_fleet(path, columns={"linear": "`heat rate` * fuel"})


@pytest.mark.parametrize(
    "lines",
    [
        ["max (kW),min,linear ($/MWh)", "90000,5000,20"],
        ["Capacity [GW],Cost (EUR per MWh)", "0.09,20"],
        ["capacity_mw,Marginal cost (ct/kWh)", "90,2"],
        ["max,linear", "kW,$/MWh", "90000,20"],
        ["min (%),max (kW),cost ($/MWh)", "10,90000,20"],
        ["max,Cost ($/MW-year),Offer price ($/MWh)", "90,7000,20"],
        ["Rating,Heat rate (Btu/kWh),Fuel price ($/MMBtu),Var. O&M", "90,9000,2,2"],
        ["size,Efficiency (%),Fuel price,Fixed O&M,VOM", "90,50,9,77,2"],
        ["Existing_Cap_MW,Max_Cap_MW,cost", "90,-1,20"],
        *[
            ["max (MW)," + f"linear ({money}/kWh)", "90,2"]
            for money in ("¢", "€ct", "EUR cent", "Euro-cents", "pence")
        ],
        ["max (GW),linear (mills/kWh)", "0.09,20"],
        ["max (MW),Heat rate (MJ/kWh),Fuel price ($/GJ),VOM ($/MWh)", "90,9,2,2"],
        ["max,Energy cost per unit", "90,20"],
        ["max (GW),linear (k€/MWh)", "0.09,0.02"],
        ["max (TW),linear (EUR/MWhel)", "0.00009,20"],
        ["max (kilowatts),linear (dollars per megawatt-hour)", "90000,20"],
        [",kW,$/MWh", "unit,max,linear", "a,90000,20"],
        ["unit,max,linear", "# units,kW,$/MWh", "a,90000,20"],
        ["max (p.u.),capacity (MW),cost", "0.5,180,20"],
        ["min (p.u.),max (GW),cost (ct/kWh)", "0.5,0.09,2"],
        ["max,min (h),cost", "90,95,20"],
        ["max (kW),Heat rate (Btu/kWh),Gas price (cents/MMBtu),VOM ($/kWh)", "9e4,9e3,200,0.002"],
        ["max,Heat rate (MJ/MWh),Fuel price ($/GJ),VOM", "90,9000,2,2"],
        ["max,efficiency,Fuel price (EUR/GJ),VOM", "90,0.5,2.5,2"],
        ["max (MW),Fuel cost (ct/kWh),VOM (EUR/MWh)", "90,1.8,2"],
        ["max,heat_rate,fuel_price,vom", "90,9000,2,2", "0,0,0,0"],
        ["max,heat_rate,fuel_price,vom", '90,"9,000.0",2,2'],
        ["max,heat_rate,fuel_price,vom", "90,9,2,2", "0,9,2,2", "0,9999,0,0"],
        ["Our plants", "Nominal capacity,Owner's bid price", "90,20"],
    ],
)
def test_the_offered_columns_give_the_right_answer(table, capsys, lines):
    """Each table has 90 MW at 20 a MWh, and the monopolist would sell more if it could."""
    command = ["market", str(table(*lines)), "--intercept=100", "--slope=0.1", "--json"]
    assert main(command) == 2
    offer = capsys.readouterr().err.partition(" or --column")[0]
    assert main([*command, *shlex.split(offer[offer.index("--column ") :])]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert_allclose([answer["price"], answer["producer_surplus"]], [91, 71 * 90])


@pytest.mark.parametrize(
    ("columns", "offer"),
    [
        ({"max": "max * 0.9"}, "'max=(max * 0.9) / 1000'"),
        ({"max": "max / 1000", "min": "0.4 * max"}, "'min=(0.4 * max) / 1000'"),
        ({"max": "max * up"}, "'max=(max * up) / 1000 / 100'"),
    ],
)
def test_a_fraction_of_a_limit_is_no_conversion(table, columns, offer):
    with pytest.raises(MarketFileError) as error:
        read_fleet(table("max (kW),cost ($/MWh),up (%)", "9,2,50"), columns=columns)
    assert str(error.value).endswith(offer)


def test_a_remark_is_no_row_of_measures(table):
    remark = "plants over 100 kW,prices are in $/MWh"
    path = table(remark, "max,linear", f"# {remark}", "# was in kW, now MW", "9,2")
    assert read_fleet(path).measures == {}


def test_an_unread_cost_is_named(table):
    notes = read_fleet(table("max,variable cost,fuel_cost,Start-up ($)", "1,2,3,4")).notes
    assert "'fuel_cost', 'Start-up ($)'" in notes[1]
    assert "--column 'linear=fuel_cost + `variable cost`'" in notes[1]
