"""Sheets, merged cells and formulas."""

import io
import zipfile

import openpyxl
import pytest

from kyfan.markets import MarketFileError, read_fleet


@pytest.fixture
def book():
    book = openpyxl.Workbook()
    book.active.title = "fleet"
    for row in (["name", "owner", "p_nom", "marginal_cost"], ["a", "X", 5, 20], ["b", "Y", 6, 30]):
        book.active.append(row)
    return book


@pytest.fixture
def read(book, tmp_path):
    def read(old=b"", new=b"", **options):
        """The saved workbook, with a change to its XML that openpyxl would not make."""
        book.save(saved := io.BytesIO())
        with zipfile.ZipFile(saved) as source, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(old, new))
        return read_fleet(tmp_path / "a.xlsx", **options)

    return read


def test_a_hidden_sheet_is_read_only_by_name(book, read):
    draft = book.create_sheet("draft")
    draft.append(["unit", "company", "min", "max", "quadratic", "linear"])
    draft.append(["old", "X", 0, 1, 0, 1])
    draft.sheet_state = "hidden"
    assert (read().units, read(sheet="draft").units) == (["a", "b"], ["old"])
    assert "sheet 'fleet' (--sheet chooses another: 'draft' (hidden))" in read().notes[-1]


def test_a_refusal_is_about_the_likeliest_sheet(book, read):
    book.create_sheet("about", 0).append(["name", "owner"])
    book["fleet"]["D1"] = "price"
    with pytest.raises(MarketFileError, match=r"sheet 'fleet' .*'about'.*--column linear=price"):
        read()


def test_hidden_rows_get_a_note(book, read):
    book.active.row_dimensions[3].hidden = book.active.row_dimensions[9].hidden = True
    assert "hidden rows are read as units: row 3" in read().notes


def test_merged_cells_are_filled(book, read):
    book.active.merge_cells("B2:B3")
    book.active.merge_cells("C3:D3")
    book.active.merge_cells("D1:E1")
    for fleet in (read(), read(b"B2:B3", b"B2:B1048576")):
        assert (fleet.company, fleet.cost.linear[:, 0].tolist()) == (["X", "X"], [20, 6])


def test_a_formula_counts_by_its_saved_value(book, read):
    book.active["D3"], book.active["E1"], book.active["E2"] = "=3*4", "remark", "=A2"
    assert read(b"3*4</f><v />", b"3*4</f><v>12</v>").cost.linear[1] == 12
    for placeholder in (b"<v />", b"<v>0</v>", b""):
        with pytest.raises(MarketFileError, match=r"row 3, column 'marginal_cost'.*no saved value"):
            read(b"<v />", placeholder)


def test_far_cells(book, read):
    book.active["XFD1"] = book.active["XFD900"] = "stray"
    assert read().units == ["a", "b"]
    with pytest.raises(MarketFileError, match="row 3000000000"):
        read(b'r="900"', b'r="3000000000"')
    with pytest.raises(MarketFileError, match="impossible row 2"):
        read(b'<row r="3"', b'<row r="2"')
