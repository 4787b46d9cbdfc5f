"""Generator tables with other people's headings and conventions."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from kyfan.markets import MarketFileError, read_fleet
from kyfan.markets.files.header import COLUMNS, Wanted, find_header

STANDARD = "unit,company,min,max,quadratic,linear"


@pytest.fixture
def read(tmp_path):
    def read(*lines, **columns):
        (path := tmp_path / "generators.csv").write_text("\n".join(lines), encoding="utf-8")
        return read_fleet(path, columns=columns)

    return read


def numbers(fleet):
    """A row for each unit: min, max, quadratic and linear."""
    cost = fleet.cost
    return np.column_stack([fleet.lower, fleet.upper, cost.quadratic, cost.linear]).tolist()


@pytest.mark.parametrize(
    "header",
    [
        "name,owner,min_power,max_power,c2,c1",
        "id,unit_operator,mincap,maxcap,c2,c_var",
        "GEN UID,Operator,PMin MW,PMax MW,quadratic $/MW²h,marginal_cost_eur_per_mwh",
        "generator,firm,PgMin,PgMax,marginal_cost_quadratic,Marginal cost ($/MWh)",
        "gen_id,utility,P min,capacity_mw,C2,VarCost",
    ],
)
def test_other_headings_give_one_note(read, header):
    fleet = read(header, "G,N,5,80,0.5,2")
    assert (fleet.units, fleet.company, numbers(fleet)) == (["G"], ["N"], [[5, 80, 0.5, 2]])
    (note,) = fleet.notes
    assert all(
        f"{h!r} as {name}" in note
        for h, name in zip(header.split(","), STANDARD.split(","), strict=True)
    )


def test_a_capacity_and_a_cost_are_enough(read):
    fleet = read(
        "Fleet, by cost", "capacity;cost;in service", "MW;€/MWh;", "80;2,5;yes", "9;;no", "50;3;yes"
    )
    assert fleet.units == fleet.company == ["1", "3"]
    assert numbers(fleet) == [[0, 80, 0, 2.5], [0, 50, 0, 3]]
    assert fleet.notes[0] == (
        "read 'capacity' as max, 'cost' as linear; min and quadratic are taken as 0; "
        "units are numbered; each unit is its own company"
    )


def test_the_standard_names_win(read):
    fleet = read(
        f"name,id,p_nom,Pmax MW,p_max_pu,sign,c1,{STANDARD}", "a,b,1,1,0.5,-1,9,G,N,5,80,0.5,2"
    )
    assert (fleet.units, numbers(fleet)) == (["G"], [[5, 80, 0.5, 2]])
    assert fleet.notes == [
        "possible costs that are not read: 'c1'",
        "possible capacities that are not read: 'p_nom', 'Pmax MW'",
    ]


def test_a_standard_sheet_wins(tmp_path):
    book = openpyxl.Workbook()
    for rows in (["capacity,cost", "1,1"], [STANDARD, "G,N,5,80,0.5,2"]):
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row.split(","))
    book.save(tmp_path / "units.xlsx")
    assert read_fleet(tmp_path / "units.xlsx").units == ["G"]


def test_any_heading_can_be_named(read):
    lines = "Gen,a,b,c,P^{min},P^{max},Pmax", "G,0.5,2,100,5,80,1"
    fleet = read(*lines, quadratic="A", linear="b", min="P^{min}", max="P^{max}", unit=None)
    assert (fleet.units, numbers(fleet)) == (["1"], [[5, 80, 0.5, 2]])
    with pytest.raises(MarketFileError, match="no heading 'd', which --column gives for 'min'"):
        read(*lines, linear="b", min="d")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (
            ["Gen,a,b,c,Pmax", "G,1,2,3,4"],
            "not guessed.*'Gen', 'a', 'b', 'c', 'Pmax'.*--column linear=",
        ),
        (["x;y z", "1;2"], "no column 'max'.*headings are 'x', 'y z'.*--column max="),
        (["Pmax,c1,c2,c3", "1,2,3,4"], "no column 'linear'"),
        (["capacity_mwh,cost", "1,2"], "no column 'max'"),
        (
            ["p_nom,capacity,cost", "1,2,3"],
            "both give 'max'.*--column max=capacity or --column max=p_nom",
        ),
        (["Pmax,c1,marginal_cost", "1,2,3"], "both give 'linear'"),
        (["p_nom,min_power,p_min_pu,c1", "9,1,1,1"], "both give 'min'"),
        (["Pmin kW,Pmax MW,cost", "1,2,3"], r"different units \(kW and MW\)"),
        ([STANDARD, ",,kW,MW,,", "G,N,1,2,0,3"], "row 2.*different units"),
        ([STANDARD, ",,kWe,MWe,,", "G,N,1,2,0,3"], r"different units \(kW and MW\)"),
        (["min (p.u.),max (MW),cost", "0.4,2,3"], "is a fraction"),
        (["min (kW),max,cost", "[-],[MW],", "1,2,3"], "row 2.*different units"),
        (["capacity,cost", "n/a,n/a", "1,2"], "row 2, column 'capacity'.*not a number"),
        (["name,p_nom,marginal_cost", "a,1,2", "Source: us"], "row 3: 'Source: us' is not a unit"),
        (["name,capacity,cost", "a,1,2", "Total,1,2"], "row 3 is a total"),
        (["max,owner,cost", "1,A,2", "4,B,2", "5,Total,2"], "row 4 is a total"),
        (["Resource,max,cost", "a,1,2", "Grand total:,1,"], "row 3 is a total"),
        (["unit,max,cost", "a,9,2", "b,1,2", "c,2,2", "Coal total,3,2", "d,1,1"], "row 5 is a tot"),
        (["owner,max,cost", "A,1,2", "A,2,2", "Subtotal,3,2", "B,9,2"], "row 4 is a total"),
        (["unit,max,cost", "coal_sum,3,2", "a,1,2", "b,2,2", "c,9,2"], "row 2 is a total"),
        (["max,cost,fuel", "1,2,coal", "4,2,gas", "5,2,Total"], "row 4 is a total"),
        (["max,cost,fuel", "1,2,a", "4,2,a", "5,2,Subtotal", "7,1,b"], "row 4 is a total"),
        (["unit,max,cost", "a,1,2", "Average,7,2"], "row 3 is an average"),
        (["max,cost,fuel", "1,2,coal", "5,2,gas", "3,2,Fleet mean"], "row 4 is an average"),
        (["max,Cost (EUR/MW p.a.)", "1,2"], "for a period"),
        (["max (MW),Cost (EUR/MWh fuel)", "1,2"], "unit of fuel"),
        (["Max_Cap_MW,cost", "-1,2"], "'Max_Cap_MW': -1 is a negative capacity"),
        (["Capacity,Summer capacity (MW),cost", "1,2,3"], "both give 'max'"),
        (["max,cost,Running cost", "1,2,3"], "both give 'linear'"),
        (["max,efficiency,VOM", "1,2,3"], "Fill in FUEL_PRICE.*FUEL_PRICE / efficiency"),
        (["max (MW),cost ($/kW)", "1,2"], "building a unit"),
        (["Capacity (h),cost", "1,2"], "a time"),
        (["Capacity (MWh),cost", "1,2"], "an energy"),
        (["max,Cost ($/h)", "1,2"], "for a period"),
        (["max (MW),Cost (EUR/GJ)", "1,2"], "unit of fuel"),
        (["name,p_nom,marginal_cost", "a,1,2", "a,1,2"], "duplicate of row 2.*--column unit="),
        (["p_nom,marginal_cost,sign", "1,2,0"], "row 2, column 'sign'"),
        (["max,cost,status", "1,2,1", "1,2,standby"], "row 3.*'standby'.*--column status="),
        (["max,cost,status", "1,2,0"], "every unit is out of service"),
    ],
)
def test_what_is_in_doubt_is_refused(read, lines, message):
    with pytest.raises(MarketFileError, match=message):
        read(*lines)


def test_minimums_that_may_be_fractions_get_a_note(read):
    assert "if they are fractions" in read("min_power,max,cost", "0.4,300,2").notes[-1]


@pytest.mark.parametrize(
    ("lines", "note"),
    [
        (["max,cost", "5,2", "1,2", "4,2"], "row 2 has the capacity of all others"),
        (["max,cost,fuel", "1,2,a", "4,2,b", "9,2,Total"], "averages: row 4 ('Total')"),
        (["max,cost,remark", "4,2,", "4,2,total refit"], "averages: row 3 ('total refit')"),
        (["max (1000 MW),cost", "1,2"], "scaled by a factor"),
        (["max,cost ($/100 kWh)", "1,2"], "scaled by a factor"),
        (["max,cost", "x1000 MW,$/MWh", "1,2"], "scaled by a factor"),
        (["max (MWth),cost", "1,2"], "measures heat"),
        (["max,cost (ct/kWh)", "1,2"], "taken to be in kW and ct/kWh"),
        (["max (MW),cost (k€/MWh)", "1,2"], "taken to be in MW and k€/MWh"),
        (["max,cost,min_pct", "1,2,3"], "minimums that are not read: 'min_pct'"),
        (["max,marginal_cost,total_cost,carbon tax", "1,2,3,4"], "'total_cost', 'carbon tax'"),
    ],
)
def test_what_may_be_misread_gets_a_note(read, lines, note):
    assert note in read(*lines).notes[-1]


@pytest.mark.parametrize(
    "header",
    [
        "max (MW at 100% load),linear (w/o CO2; $/MWh),a,b",
        "max (MW; 24 h average),linear ($/MWh at 80 $/t CO2),a,b",
        "max (MW),linear (mills/kWh),a,b",
        "max (MW),linear (k€/GWh),a,b",
        "capacity,marginal_cost,rated_voltage,emission_cap",
        "capacity,marginal_cost,is_marginal,capacity_unit",
    ],
)
def test_remarks_and_unrelated_columns_do_no_harm(read, header):
    assert numbers(read(header, "90,20,1,1")) == [[0, 90, 0, 20]]


def test_the_search_for_a_header_ends_early_in_a_wide_file():
    rows = enumerate([["1"] * 5000] * 200, 1)
    assert find_header(rows, Wanted(COLUMNS, ["max"], {})).missing == ["max"]
    assert next(rows)[0] < 30


def test_a_company_may_be_called_total(read):
    fleet = read("unit,owner,max,cost", "a,Shell,1,2", "Total 1,Total,7,2", "Total 2,Total,7,2")
    assert fleet.company == ["Shell", "Total", "Total"]


def test_ordinary_words_and_numbers_get_no_note(read):
    header = "unit,company,min,max (MW at 100% load),quadratic,linear (2010 $/MWh),case"
    assert read(header, *(f"{unit},N,0,5,0,2,mean" for unit in "abc")).notes == []


def test_a_last_row_that_may_be_a_total_gets_a_note(read):
    assert "row 4 has the capacity of all others" in read("max,cost", "1,2", "4,2", "5,2").notes[-1]


@pytest.mark.parametrize(
    ("header", "measures"),
    [
        ("maxkW,cost (ct/kWh)", {"output": "kW", "price": "ct/kWh", "money": "ct/h"}),
        (
            "max (MWe),cost (€ per MWh in year 1)",
            {"output": "MW", "price": "€/MWh", "money": "€/h"},
        ),
        ("max (p.u.),cost", {}),
        ("max (t/day),cost (per t)", {}),
    ],
)
def test_measures_that_agree_are_kept(read, header, measures):
    assert read(header, "1,2").measures == measures


def test_plant_names_that_repeat_are_numbered(read):
    fleet = read("name,maxcap,marginal_cost", "Dam,5,1", "Dam,5,1")
    assert fleet.units == ["1", "2"]
    assert "'Dam' is a duplicate" in fleet.notes[0]


@pytest.mark.parametrize("measures", ["[-],[-],[MW],[MW],[$/MW2h],[$/MWh]", "text,text,MW,MW,,"])
def test_a_row_of_measures_is_skipped(read, measures):
    assert read(STANDARD, measures, "G,N,0,5,0,2").units == ["G"]


@pytest.mark.parametrize(
    ("cells", "kept", "note"),
    [
        (["1.0", "0.0", "1"], "ac", "1 of 3"),
        (["TRUE", "False", "Out of service"], "a", "2 of 3"),
        (["", "retired", ""], "ac", "2 with an empty cell"),
        (["old", "new", "new"], "abc", "column is ignored"),
    ],
)
def test_a_status_column(read, cells, kept, note):
    rows = [f"{unit},N,0,5,0,2,{cell}" for unit, cell in zip("abc", cells, strict=True)]
    fleet = read(f"{STANDARD},Status", *rows)
    assert fleet.units == list(kept)
    assert note in fleet.notes[0]
    assert read(f"{STANDARD},Status", *rows, status=None).units == list("abc")


@pytest.mark.parametrize(
    ("names", "kept"),
    [
        (["G1", "# G2", "#G3"], ["G1"]),
        (["1", "#2", "3"], ["1", "3"]),
        (["#1", "#2", "Peaker", "# 4"], ["#1", "#2", "Peaker"]),
        (["#A", "#B"], ["#A", "#B"]),
        (["G1", "// G2", "%G3"], ["G1"]),
    ],
)
def test_commented_units_are_left_out_with_a_note(read, names, kept):
    fleet = read(STANDARD, *(f"{name},N,0,5,0,2" for name in names))
    assert fleet.units == kept
    note = "".join(note for note in fleet.notes if note.startswith("left out"))
    assert [name for name in names if repr(name) in note] == [n for n in names if n not in kept]


def test_a_name_that_could_be_a_comment_gets_a_note(read):
    (note,) = read(STANDARD, "G1,N,0,5,0,2", "#2,N,0,5,0,2").notes
    assert "names, not comments: '#2'" in note


@pytest.mark.parametrize(
    ("heading", "on", "off"),
    [("is_active", 1, 0), ("Available", "Y", "N"), ("GEN_STATUS", 1, -1), ("Out of service", 0, 1)],
)
def test_other_status_columns(read, heading, on, off):
    assert read(f"name,max,cost,{heading}", f"a,1,2,{on}", f"b,1,2,{off}").units == ["a"]


def test_a_unit_may_be_commented_out_in_any_column(read):
    assert read("max,unit,cost", "-,-,-", "1,#1,2", "1,# 2,2").units == ["#1"]


def test_comments_may_hold_anything(read):
    remarks = (
        "# retired, see a, b, c, d, e, f, g",
        '# a pipe,"5 inches',
        "# company,unit,max,linear",
    )
    for lines in ([*remarks, STANDARD, *remarks], [f"# {STANDARD}"]):
        fleet = read(*lines, "G,N,0,5,0,2")
        assert (fleet.units, fleet.notes) == (["G"], [])


def test_a_missing_pypsa_capacity_is_zero_with_a_note(read):
    fleet = read("name,p_nom,marginal_cost", "coal,n/a,30", "gas,100,50")
    assert list(fleet.upper) == [0, 100]
    assert "capacity is 0 or missing (1)" in fleet.notes[-1]


def test_pypsa(read, tmp_path):
    (tmp_path / "generators-p_max_pu.csv").touch()
    fleet = read(
        "name,p_nom,p_nom_max,p_min_pu,p_max_pu,marginal_cost,marginal_cost_quadratic,sign,"
        "committable,active,p_nom_extendable",
        "coal,200,inf,0.25,0.5,30,0.5,1,False,True,False",
        "wind,80,900,,,,,,,,True",
        "gas,100,,0.4,,50,,,True,True,",
        "old,100,,,,50,,,,False,",
        "pump,10,,,,-70,,-1,,,",
        "import,inf,,0,,90,,,,,",
    )
    assert numbers(fleet) == [
        [50, 100, 0.5, 30],
        [0, 80, 0, 0],
        [0, 100, 0, 50],
        [-10, 0, 0, 70],
        [0, np.inf, 0, 90],
    ]
    for text in (
        "'p_nom' × 'p_min_pu' as min",
        "committable units (1)",
        "extendable units (1)",
        "generators-p_max_pu.csv",
    ):
        assert text in " ".join(fleet.notes)


def test_the_heat_rates_of_rts_gmlc(read):
    header = (
        "GEN UID,Gen ID,Unit Type,PMax MW,PMin MW,Fuel Price $/MMBTU,Output_pct_0,Output_pct_1,"
        "Output_pct_2,Output_pct_3,HR_avg_0,HR_incr_1,HR_incr_2,HR_incr_3,VOM"
    )
    steam = "steam,1,ST,100,40,2,0.4,0.7,1,NA,12000,8000,9000,NA,1"
    fleet = read(header, steam, "wind,1,WIND,50,0,0,0,0,0,NA,0,0,0,NA,3")
    assert (fleet.units, fleet.lower.tolist()) == (["steam", "wind"], [40, 0])
    # At 40 MW it burns 480 MMBTU an hour; the next 30 MW take 240, and the last 30 take 270.
    costs = [fleet.cost.values(np.array([x, 10.0])) for x in (40, 70, 100)]
    assert_allclose(costs, [[1000, 30], [1510, 30], [2080, 30]])
    with pytest.raises(MarketFileError, match=r"row 2, column 'HR_incr_2'.*concave"):
        read(header, steam.replace("9000", "7000"))
