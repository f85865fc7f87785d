"""Spreadsheets. The three samples hold the same cells, written by openpyxl, xlwt and odfpy."""

import io
import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from nla_course import read_table

SAMPLES = Path(__file__).parents[1] / "samples"
every_format = pytest.mark.parametrize(
    "path", [SAMPLES / f"ponds.{kind}" for kind in ("xlsx", "xls", "ods")], ids=lambda p: p.suffix
)


def edited(change, sample="ponds.xlsx", member="sheet3"):
    """A sample, with the XML that holds its last sheet changed."""
    file = io.BytesIO()
    with zipfile.ZipFile(SAMPLES / sample) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            content = change(old.read(name)) if member in name else old.read(name)
            new.writestr(old.getinfo(name), content)
    return file.getvalue()


@every_format
def test_the_first_sheet_with_a_table_is_read_with_its_dates(path):
    table = read_table(path)
    assert table.columns == ["day", "clock", "depth", "code"]
    assert_allclose(table["day"], 2024 + np.array([31, 61, 73.25]) / 366, rtol=1e-15)
    assert_allclose(table["clock"], [6.5, 18, 0.25])
    assert_allclose(table["depth"], [1.234, 0.3, np.nan], rtol=1e-15)
    assert table["site"] == ['Åby "north"', "#2", "Two lines"]
    assert "'Spring' was read, of 'About', 'Spring' and 'Autumn'; pass sheet=" in table.notes[0]
    assert "line 1 above" in table.notes[1]


@every_format
@pytest.mark.parametrize("options", [{"sheet": "Autumn"}, {"sheet": 2, "decimal": ","}])
def test_a_chosen_sheet_keeps_its_numbers_whatever_the_decimal_mark(path, options):
    table = read_table(path.read_bytes(), **options)
    assert (table.columns, table.notes) == (["x", "y"], ())
    assert_array_equal(table.values, [[1, 1.234], [2, 5.678]])


@every_format
def test_what_is_wrong_is_named(path):
    with pytest.raises(ValueError, match=r"no sheet 'Winter'.*'Autumn'"):
        read_table(path, sheet="Winter")
    with pytest.raises(ValueError, match="Sheet 'About': No column of numbers"):
        read_table(path, sheet=0)
    with pytest.raises(ValueError, match=r"cut off|CSV"):
        read_table(path.read_bytes()[:-700])


def test_a_csv_file_that_was_opened_into_one_column():
    cell = b'<row r="%d"><c r="A%d" t="inlineStr"><is><t>%s</t></is></c></row>'
    rows = b"".join(cell % (n, n, x) for n, x in enumerate([b"x,y", b"1,2.5", b"2,3.5"], 1))
    content = edited(lambda xml: re.sub(b"(?<=<sheetData>).*(?=</sheetData>)", rows, xml))
    assert_array_equal(read_table(content, sheet="Autumn")["x", "y"], [[1, 2.5], [2, 3.5]])


def test_a_cover_sheet_with_a_number_is_passed_over_unless_it_is_chosen():
    year = b'<row r="2"><c r="A2"><v>2024</v></c></row></sheetData>'
    content = edited(lambda xml: xml.replace(b"</sheetData>", year), member="sheet1")
    assert read_table(content).columns == ["day", "clock", "depth", "code"]
    assert_array_equal(read_table(content, sheet="About").values, [[2024]])


def test_only_a_spreadsheet_has_sheets():
    with pytest.raises(ValueError, match="sheet= is for a spreadsheet"):
        read_table(b"x,y\n1,2\n", sheet=1)


def test_a_small_file_that_would_fill_the_memory_is_refused(monkeypatch):
    stray = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    content = edited(lambda xml: xml.replace(b"</sheetData>", stray))
    with pytest.raises(ValueError, match="1,048,576 rows and 16,384 columns"):
        read_table(content, sheet="Autumn")
    monkeypatch.setattr("nla_course.files.tables._sheets.MAX_UNPACKED", 1_000_000)
    with pytest.raises(ValueError, match="limit is 1 MB, unpacked"):
        read_table(edited(lambda xml: xml + b" " * 1_000_000))


def test_the_size_of_an_ods_sheet_is_that_of_its_filled_cells():
    def with_rows(cell):
        rows = b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell %s'
        rows += b' table:number-columns-repeated="1000"/></table:table-row>'
        end = b"</table:table></office:spreadsheet>"
        return edited(lambda xml: xml.replace(end, rows % cell + end), "ponds.ods", "content")

    assert len(read_table(with_rows(b""), sheet=2)) == 2  # as LibreOffice pads a sheet
    with pytest.raises(ValueError, match="1,000,004 rows and 1,000 columns"):
        read_table(with_rows(b'office:value-type="float" office:value="1"'))


def test_a_far_cell_that_is_only_formatted_does_no_harm():
    stray = b'<row r="1048576"><c r="XFD1048576" s="1"/></row></sheetData>'
    assert len(read_table(edited(lambda xml: xml.replace(b"</sheetData>", stray)), sheet=2)) == 2


@every_format
def test_without_the_library_there_is_advice(path, monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ValueError, match="CSV"):
        read_table(path)
