"""Tables as people save them."""

import datetime

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal

from kyfan.markets import MarketFileError, read_fleet
from kyfan.markets.files import text as limits

HEADER = "unit,company,min,max,quadratic,linear\n"
CLEAN = HEADER + "Süd,Müller,-5,1250,0.02,1.125\n007,B,0,inf,0,3.25\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [
    HEADER.strip().split(","),
    ["Süd", "Müller", -5, 1250, 0.02, 1.125],
    ["007", "B", 0, "inf", 0.0, "3,25"],
]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "units.csv"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_fleet(path, **options)

    return read


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16 tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "decimal commas": GERMAN,
    "grouped digits": GERMAN.replace("1250", "1.250"),
    "spaced digits": GERMAN.replace("1250", "1\u202f250,00 €").replace("-5", "−5"),
    "quoted thousands": CLEAN.replace("1250", '"1,250"'),
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "title": '"Fleet of 2024, by unit; draft\n\n' + GERMAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,,,\n# a remark\n"),
    "header": ' UNIT ,Owner,P_min [MW],"Pmax\n(MW)",Quadratic ($/MW²),Linear\n' + CLEAN[38:],
    "measures": CLEAN.replace("\n", "\n,,MW,MW,$/MW2,$/MW\n", 1),
    "extra columns": "".join(f"x,{line},y\n" for line in CLEAN.splitlines()),
    "a long remark": CLEAN.replace("ear\n", "ear,note\n").replace(
        "1.125", '1.125,"a\nb, c, d, e, f, g, h, 1"'
    ),
    "trailing commas": HEADER + CLEAN[38:].replace("\n", ",\n"),
    "spaces": CLEAN.replace(",", " ,\xa0"),
    "workbook": {"Notes": [["nothing"]], "Units": [["Title"], [], *ROWS, [None] * 3]},
}


@pytest.mark.parametrize("form", SAVED)
def test_the_same_fleet_however_it_is_saved(read, form):
    fleet = read(SAVED[form])
    assert (fleet.units, fleet.company) == (["Süd", "007"], ["Müller", "B"])
    columns = fleet.lower, fleet.upper, fleet.cost.quadratic[:, 0], fleet.cost.linear[:, 0]
    assert_array_equal(columns, [[-5, 0], [1250, np.inf], [0.02, 0], [1.125, 3.25]])
    assert bool(fleet.notes) == (
        form in ("windows", "grouped digits", "quoted thousands", "workbook")
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "c,B,0,1,,2", "row 4, column 'quadratic': the cell is empty"),
        (CLEAN + "c,B,0,1,1", "row 4, column 'linear': the cell is empty"),
        (CLEAN + "\nc,B,7,1,0,2", "row 5, column 'min': 7 is above max = 1"),
        (CLEAN + "c,B,0,1,-1,2", "row 4, column 'quadratic'.*concave"),
        (CLEAN + " 007,B,0,1,1,2", "row 4, column 'unit'.*duplicate of row 3"),
        (CLEAN + "c,b,0,1,1,2", "row 4, column 'company'.*case"),
        (CLEAN + "c,,0,1,1,2", "row 4, column 'company'.*empty"),
        (CLEAN + "c,B,0,nan,1,2", "row 4, column 'max'.*not a number"),
        (CLEAN + "c,B,0,1_0,1,2", "row 4, column 'max'.*not a number"),
        (CLEAN + "c,B,0,10²,1,2", "row 4, column 'max'.*not a number"),
        (CLEAN + "c,B,0,1,1,inf", "row 4, column 'linear'.*finite"),
        (CLEAN + "c,B,0,80,0,02,2", "row 4, column 7.*7 cells"),
        (HEADER + '"a,B,0,1,1,2\nb",B,0,1,1,2\n', "row 2, column 1.*quotation mark"),
        (HEADER + 'a,B,0,"1,250",1,2', "row 2, column 'max'.*1250 or 1.25"),
        (HEADER.replace(",", ";") + "a;B;0;1.250;1;2", "row 2, column 'max'.*--decimal"),
        (GERMAN + "c;B;0;1;0.5;2", "row 2, column 'linear'.*--decimal"),
        (CLEAN.replace("linear", "cost"), "row 1.*no column 'linear'"),
        (CLEAN.replace("linear", "linear,Pmax"), "columns 4.*and 7.*both give 'max'"),
        (CLEAN.replace("min,max", "min (kW),max (MW)"), "different units"),
        (CLEAN.encode() + "c,Müller,0,1,1,2".encode("cp1252"), "row 4 is not UTF-8"),
        (HEADER, "no units"),
        ("G1,North,0,80,0.02,2\n", "no header"),
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "NUL"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        ({"A": ROWS, "B": ROWS}, "--sheet"),
        ({"A": [*ROWS, ["c", "B", 0, "=1+1", 0, 0]]}, "row 4, column 'max'.*formula"),
        ({"A": [*ROWS, ["c", "B", 0, 1, 0, datetime.date(2024, 3, 2)]]}, "row 4, column 'linear'"),
    ],
)
def test_what_is_wrong_is_located(read, content, message):
    with pytest.raises(MarketFileError, match=f"units.csv: .*{message}"):
        read(content)


def test_options_settle_what_is_ambiguous(read):
    doubtful = HEADER + 'a,B,0,"1,250",1,2'
    assert [read(doubtful, decimal=mark).upper[0] for mark in ".,"] == [1250, 1.25]
    assert read((HEADER + "Łódź,B,0,1,1,2").encode("cp1250"), encoding="cp1250").units == ["Łódź"]
    assert read({"A": ROWS, "B": ROWS[:2]}, sheet="B").units == ["Süd"]


def test_a_decimal_mark_far_down_decides_the_first_rows(read):
    rows = "".join(f"{k};B;0;1.250;0;2\n" for k in range(1200))
    fleet = read(HEADER.replace(",", ";") + rows + "last;B;0;1;0,5;2")
    assert_array_equal(fleet.upper, [1250] * 1200 + [1])


@pytest.mark.parametrize(("limit", "value"), [("MAX_BYTES", 20), ("MAX_ROWS", 1)])
def test_size_limits(read, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(MarketFileError, match="limit of"):
        read(CLEAN)
