"""Numbers, dates and missing values in a table, and the `Table` that holds them."""

import io

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from nla_course import read_table

NAN = np.nan


def column(*cells, delimiter="\t", name="y", **options):
    rows = [f'{i}{delimiter}"{cell}"\n' for i, cell in enumerate(cells)]
    table = read_table(io.StringIO(f"i{delimiter}{name}\n" + "".join(rows)), **options)
    return table[name], " ".join(table.notes)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234.5", "2,345"], [1234.5, 2345]),
        (["1.234,5", "2.345"], [1234.5, 2345]),
        (["1,234,567", "12,34,567"], [1234567, 1234567]),
        (["1 234,5", "1\xa0234"], [1234.5, 1234]),
        (["0,123", "1,234"], [0.123, 1.234]),
        (["1.234", "5.678"], [1.234, 5.678]),
        (["−1", "–2", "+3", "4-", ".5", "6."], [-1, -2, 3, -4, 0.5, 6]),
        (["1e−3", "1.5D+02", "2×10^3"], [0.001, 150, 2000]),
        (["$1,200.50", "-$3", "4 €", "12%"], [1200.5, -3, 4, 12]),
        (["1.5", "2,5"], [1.5, 2.5]),
        (["1", "", "NA", "n/a", "#DIV/0!", "-", "2"], [1, NAN, NAN, NAN, NAN, NAN, 2]),
        (["1", "2", "3", "4", "inf", "1e999", "1_0"], [1, 2, 3, 4, NAN, NAN, NAN]),
        (["12 kg", "7.5 kg", "3kg"], [12, 7.5, 3]),
        (["2 450 kr", "45kr", "10,551,707[1]", "781 b", ":"], [2450, 45, 10551707, 781, NAN]),
        (["2,5", "#SAKNAS!", "#DIVISION/0!", "#VÄRDEFEL!"], [2.5, NAN, NAN, NAN]),
    ],
)
def test_numbers(cells, expected):
    assert_array_equal(column(*cells)[0], expected)


def test_different_units_are_not_mixed_up():
    assert column("12 kg", "7 g", "3 lb")[0] == ["12 kg", "7 g", "3 lb"]


def test_text_that_begins_like_a_number_is_pointed_out():
    assert "is text, with cells like '01:23.4'" in column("01:23.4", "01:25.1")[1]
    assert column("Plot 1", "Plot 2")[1] == ""


def test_columns_with_different_decimal_marks_are_pointed_out():
    assert "Write times as 8:30" in read_table(b"t;y\n08.00;1,5\n08.30;2,5\n").notes[0]


def test_a_stray_word_is_reported_with_its_line():
    assert "line 3 ('about 2')" in column("1", "about 2", "3")[1]


@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_one_comma_two_readings(delimiter):
    values, notes = column("6,718", "776", delimiter=delimiter)
    assert_array_equal(values, [6718, 776])
    assert "'6,718' was read as 6718; pass decimal=',' if it means 6.718" in notes
    assert_array_equal(column("1,234", "56", delimiter=delimiter, decimal=".")[0], [1234, 56])
    assert_array_equal(column("1,234", "56", delimiter=delimiter, decimal=",")[0], [1.234, 56])


@pytest.mark.parametrize(("cell", "other"), [("1,234", "'.'"), ("1.234", "','")])
def test_semicolon_files_follow_custom_and_say_so(cell, other):
    values, notes = column(cell, delimiter=";")
    assert values == [1.234]
    assert f"decimal={other} if it means 1234" in notes


def test_three_decimals_after_each_comma_are_taken_for_decimals():
    values, notes = column("1,234", "5,678")
    assert_array_equal(values, [1.234, 5.678])
    assert "decimal='.' if it means 1234" in notes


def test_another_column_settles_the_decimal_mark():
    table = read_table(b"a;b\n1,5;1.234\n")
    assert table["b"] == [1234]
    assert "was read as 1234" in table.notes[0]


def test_missing_value_codes():
    values, _ = column("1", "-99.990", "absent", missing=[-99.99, "absent"])
    assert_array_equal(values, [1, NAN, NAN])


# 14 March 2024 begins after 31 + 29 + 13 days of a leap year.
@pytest.mark.parametrize(
    ("cell", "days"),
    [
        *[(cell, 73) for cell in ["2024-03-14", "2024/3/14", "14.03.2024", "14/03/24", "20240314"]],
        *[(cell, 73) for cell in ["3/14/2024", "14 March 2024", "Mar 14, 2024", "14-Mar-24"]],
        *[(cell, 60) for cell in ["2024-03", "03/2024", "March 2024", "2024M03"]],
        ("2024-Q2", 91),
        ("2024-03-14 06:00", 73.25),
        ("3/14/2024 6:00 PM", 73.75),
        ("2024-03-14T14:00:00+02:00", 73.5),
        ("2024/03/14 2:00:00 PM GMT+2", 73.5),
        ("Thu, 14 Mar 2024 12:00:00 GMT", 73.5),
    ],
)
def test_dates_become_decimal_years(cell, days):
    values, notes = column(cell, name="date")
    assert_allclose(values, [2024 + days / 366], rtol=1e-15)
    assert "decimal years" in notes


def test_times_of_day_become_hours():
    values, notes = column("06:30", "13:15:36", "1:00 PM")
    assert_allclose(values, [6.5, 13.26, 13])
    assert "hours" in notes


def test_day_or_month_first():
    assert column("01/02/2023", dayfirst=True)[0] == [2023 + 31 / 365]
    assert column("01/02/2023", dayfirst=False)[0] == [2023 + 1 / 365]
    assert column("01/02/2023", "13/02/2023")[0][0] == 2023 + 31 / 365
    assert column("01/02/2023", "01/13/2023")[0][0] == 2023 + 1 / 365
    assert column("01.02.2023")[0] == [2023 + 31 / 365]


@pytest.mark.parametrize(
    ("cells", "doubt"),
    [
        (["11/6/18", "12/6/18"], "can be day/month or month/day. Pass dayfirst="),
        (["13/01/2023", "01/13/2023"], "mix day/month"),
        (["1.5", "2,5", "1,234"], "decimal commas ('2,5'). Pass decimal="),
    ],
)
def test_a_doubt_about_one_column_leaves_it_as_text(cells, doubt):
    values, notes = column(*cells)
    assert values == cells
    assert doubt in notes


def test_a_doubt_about_the_only_column_is_an_error():
    with pytest.raises(ValueError, match="dayfirst="):
        read_table(b"when\n11/6/18\n12/6/18\n")


@pytest.mark.parametrize(
    ("cells", "code"),
    [
        ([315.7, -99.99, 316.1], "-99.99"),
        ([-12, -999, 25], "-999"),
        ([3, 9999, 5], "9999"),
        ([-1, -1, -1, 28, 30], "-1"),
        ([97, 98, 99], None),
        ([-1, 0, 1, -1, -1], None),
        ([-9, -4, 6], None),
        ([4.99, 9.99, 1.5], None),
    ],
)
def test_a_likely_code_for_a_missing_value_stays_data_but_is_named(cells, code):
    values, notes = column(*cells)
    assert_array_equal(values, cells)
    assert (f"missing=[{code}]" in notes) if code else notes == ""


def test_two_digit_years_and_impossible_dates_are_reported():
    values, notes = column("01.01.69", "01.01.68", "30.02.20")
    assert_array_equal(values, [1969, 2068, NAN])
    assert "1969 to 2068" in notes
    assert "line 4" in notes


def test_a_spreadsheets_day_counts_stay_numbers_with_a_note():
    values, notes = column("45365", "45366", name="date")
    assert_array_equal(values, [45365, 45366])
    assert "day counts" in notes
    assert column("45365", "45366")[1] == ""


def test_words_that_resemble_dates_stay_text():
    assert column("May", "April", "March 3")[0] == ["May", "April", "March 3"]


@pytest.fixture
def table():
    return read_table(b"who,x,y\nA,1,\nB,2,20\n,3,30\nD,,40\n")


def test_complete_drops_rows_from_numbers_and_labels_alike(table):
    assert table.complete()["who"] == ["B", ""]
    assert "Dropped 2 rows of 4" in table.complete().notes[-1]
    assert "rows 1 and 4" in table.complete().notes[-1]
    assert_array_equal(table.complete("x")["y", "x"], [[NAN, 1], [20, 2], [30, 3]])
    assert table.complete("who", "y")["who"] == ["B", "D"]
    assert len(table) == 4


def test_a_column_is_a_copy(table):
    table["x"][0] = 99
    assert table["x"][0] == 1


def test_errors_name_the_columns(table):
    with pytest.raises(KeyError, match="'x' and 'y'"):
        table["z"]
    with pytest.raises(ValueError, match=r"No row is complete.*'x' or 'y'"):
        read_table(b"x,y\n1,\n,2\n").complete()
