"""However a table is laid out, it reads like the clean one, and the notes say what was done."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from nla_course import read_table

NAN = np.nan
VALUES = [[1, 2.5], [2, -3.25], [3, 1200]]
NUMBERED = ["column 1", "column 2", "column 3"]
SCORES = ["3:10", "2:15", "2:1"]
BODY = "1,2.5\n2,-3.25\n3,1200\n"


def read(text, **options):
    return read_table(text.encode(), **options)


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n" + BODY,
        "x,y\r\n1,2.5\r\n2,-3.25\r\n3,1200",
        "x,y\r1,2.5\r2,-3.25\r3,1200\r",
        "x,y\r\r\n1,2.5\r\r\n2,-3.25\r\r\n3,1200\r\r\n",
        "x;y\n1;2,5\n2;−3,25\n3;1200\n",
        "x;y\n1;2,5\n2;-3,25\n3;1.200,0\n",
        "x\ty\n1\t2,5\n2\t-3,25\n3\t1\u202f200\n",
        "x y\n1 2,5\n2 -3,25\n3 1200\n",
        "  x      y\n  1    2.5\n  2  -3.25\n  3   1200\n",
        "x\t\ty\n1\t\t2.5\n2\t\t-3.25\n3\t\t1200\n",
        "x, y\n1, 2.5\n2, -3.25\n3, 1.2E+03\n",
        "x,\ty\n1,\t2.5\n2,\t-3.25\n3,\t1200\n",
        '"x","y"\n"1","2,5"\n"2","-3,25"\n"3","1200"\n',
        "x,y\n１,２．５\n2,(3.25)\n3,1'200\n",
        "x,y,\n1,2.5,\n2,-3.25,\n3,1200,\n",
        "x,y\n1,2.5,\n2,-3.25,\n3,1200,\n",
        "x,y,\n" + BODY,
        ",,\n,x,y\n,1,2.5\n,,\n,2,-3.25\n\n,3,1200\n,,\n",
        "sep=;\nx;y\n1;2.5\n2;-3.25\n3;1200\n",
        "# x,y\n" + BODY,
        "| x | y |\n|---|--:|\n| 1 | 2.5 |\n| 2 | -3.25 |\n| 3 | 1200 |\n",
    ],
)
def test_spellings_that_need_no_note(text):
    table = read(text)
    assert (table.columns, table.labels, table.notes) == (["x", "y"], {}, ())
    assert_array_equal(table.values, VALUES)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("My data\nx,y\n" + BODY, "line 1 above"),
        ("2024\n\nx,y\n" + BODY, "line 1 above"),
        ("Results, spring\nx,y\n" + BODY, "line 1 above"),
        ("Results, 2024\nx,y\n" + BODY, "line 1 above"),
        ("Results,\n,\nx,y\n" + BODY, "line 1 above"),
        ('"Big" results; 5" discs\nx,y\n' + BODY, "line 1 above"),
        ("Device,A7\nSamples,3\nDate,2024-01-05\n\nx,y\n" + BODY, "lines 1, 2 and 3 above"),
        ("Run 3 of 4\nx y\n1 2.5\n2 -3.25\n3 1200\n", "line 1 above"),
        ("Lab, week 2\nRoom 4, bench 1\nx;y\n1;2,5\n2;-3,25\n3;1200\n", "lines 1 and 2 above"),
        ('# a 5" disc\nx,y\n1,2.5\n#9,9\n2,-3.25\n3,1200\n', "comments on lines 1 and 4"),
        ("x,y\n1,2.5 # first, by eye\n2,-3.25\n3,1200\n", "comments on line 2"),
        ("# x y\n1 2.5\n2 -3.25\n3 1200\n", "names come from a comment; skip_lines=1"),
        ("Site,Height\nAa,135\n\nFrom,To\n1961,2015\n\nx,y\n" + BODY, "lines 1, 2, 4 and 5 above"),
        ("x,y\n" + BODY + "\np,q\n7,8\n", "Another table starts on line 6: skip_lines=5"),
        ("x,y\ns,m/s\n" + BODY, "line 2 under the header"),
        ("x,y\n[furlongs],(stone)\n" + BODY, "line 2 under the header"),
        ("x,y\n-,-\n" + BODY, "line 2 under the header"),
        ("x,y\n,°C\n" + BODY, "line 2 under the header"),
        ('// see a, "b\nx,y\n' + BODY, "comments on line 1"),
        ("x,y\nraw,raw\n" + BODY, "line 2 under the header"),
        ("x,y\n1,2.5\n\nx,y\n2,-3.25\n3,1200\n", "line 4 inside"),
        ("In May 2020\nby group 4\nx, y\n1, 2.5\n2, -3.25\n3, 1200\n", "lines 1 and 2 above"),
        ("x,y\n16N,16N\n" + BODY, "line 2 under the header"),
        ("x,y\n" + BODY + "Total,1199.25\n", "line 5 below"),
        ("x,y\n" + BODY + "Medel,399.75\n", "line 5 below"),
        ("x,y\n" + BODY + "\nSource: survey, 2024\n(3 rows)\n", "lines 6 and 7 below"),
        ("x y\n1 2.5\n2 -3.25\n3 1200\nMeasured on 4 May\n", "line 5 below"),
        ("x,y\n1,2.5\nx,y\n2,-3.25\n3,1200\n", "line 3 inside"),
    ],
)
def test_what_is_not_data_is_skipped_and_reported(text, note):
    table = read(text)
    assert (table.columns, table.labels) == (["x", "y"], {})
    assert_array_equal(table.values, VALUES)
    assert note in " ".join(table.notes)


@pytest.mark.parametrize(
    ("text", "columns", "values", "labels"),
    [
        (BODY, ["column 1", "column 2"], VALUES, {}),
        ("Title\n" + BODY, ["column 1", "column 2"], VALUES, {}),
        ("1,5;2\n3,5;4\n", ["column 1", "column 2"], [[1.5, 2], [3.5, 4]], {}),
        ("1,5 2,5\n3,5 4,5\n", ["column 1", "column 2"], [[1.5, 2.5], [3.5, 4.5]], {}),
        ("0,1,2\n3,4,5\n", ["column 1", "column 2", "column 3"], [[0, 1, 2], [3, 4, 5]], {}),
        ("a,1\nb,2\n", ["column 2"], [[1], [2]], {"column 1": ["a", "b"]}),
        ("7", ["column 1"], [[7]], {}),
        ("x,y\n1,2", ["x", "y"], [[1, 2]], {}),
        ("mass in kg\n1,5\n2\n3,25\n", ["mass in kg"], [[1.5], [2], [3.25]], {}),
        ("x,x,,x (2)\n1,2,3,4\n", ["x", "x (3)", "column 3", "x (2)"], [[1, 2, 3, 4]], {}),
        (",y\n0,5\n1,6\n", ["column 1", "y"], [[0, 5], [1, 6]], {}),
        ("t,10,20\n1,5,6\n2,7,8\n", ["t", "10", "20"], [[1, 5, 6], [2, 7, 8]], {}),
        ("c,2019,2020\nA,5,6\nB,7,8\n", ["2019", "2020"], [[5, 6], [7, 8]], {"c": ["A", "B"]}),
        ('"x" "y"\n"a" 1 2\n"b" 3 4\n', ["x", "y"], [[1, 2], [3, 4]], {"column 1": ["a", "b"]}),
        ("#,y\n1,5\n2,6\n", ["#", "y"], [[1, 5], [2, 6]], {}),
        ("% fat,y\n1,5\n2,6\n", ["% fat", "y"], [[1, 5], [2, 6]], {}),
        ("id,y\n#1,5\n#2,6\n", ["y"], [[5], [6]], {"id": ["#1", "#2"]}),
        ("id,y2\n#a,5\n#b,6\n", ["y2"], [[5], [6]], {"id": ["#a", "#b"]}),
        ("id,y\nA #1,5\nA # 2,6\n", ["y"], [[5], [6]], {"id": ["A #1", "A # 2"]}),
        ("who,y\nA,1\nB,2\na note on all of the rows,\n", ["y"], [[1], [2]], {"who": [*"AB"]}),
        (",0,1\n0,2.5,3\n1,4.5,5\n", ["column 1", "0", "1"], [[0, 2.5, 3], [1, 4.5, 5]], {}),
        ("0,1,2\n2.5,3,4\n", ["0", "1", "2"], [[2.5, 3, 4]], {}),
        ("2020\n5.5\n6.5\n", ["column 1"], [[2020], [5.5], [6.5]], {}),
        ("g y\na A 2\nb B 3\n", ["y"], [[2], [3]], {"column 1": [*"ab"], "g": [*"AB"]}),
        ("c,y\nA,1\nB,2\n\nSource,2024,rev\n", ["y"], [[1], [2]], {"c": [*"AB"]}),
        ("c,y\nA,1\nB,2\n* provisional\n", ["y"], [[1], [2]], {"c": [*"AB"]}),
        ("x,y\n1,2\n\nNA,4\n", ["x", "y"], [[1, 2], [NAN, 4]], {}),
        ("x,score\n1,3:10\n2,2:15\n3,2:1\n", ["x"], [[1], [2], [3]], {"score": SCORES}),
        ("n,y\n20240131,5\n", ["n", "y"], [[20240131, 5]], {}),
        ("1,2.5\n3,4\n", NUMBERED[:2], [[1, 2.5], [3, 4]], {}),
        ("Site,Aa\nHeight,12\n\nc,y\nA,1\nB,2\nC,3\n", ["y"], [[1], [2], [3]], {"c": [*"ABC"]}),
        ("x,y\n#N/A,5\n2,6\n", ["x", "y"], [[NAN, 5], [2, 6]], {}),
        ("who,y\nA,NA\nB,1\nC,\n", ["y"], [[NAN], [1], [NAN]], {"who": ["A", "B", "C"]}),
        ("who,y\nA,1\nB,sick\nC,2\nD,3\n", ["y"], [[1], [NAN], [2], [3]], {"who": list("ABCD")}),
        ("x,y\n1,oops\n2,5\n3,6\n", ["x", "y"], [[1, NAN], [2, 5], [3, 6]], {}),
        ("el,z\nNa,11\nNone,0\nNA,1\n", ["z"], [[11], [0], [1]], {"el": ["Na", "None", ""]}),
        ("x,y,note\n1,2,\n3,4,\n", ["x", "y"], [[1, 2], [3, 4]], {"note": ["", ""]}),
        ("x,note\n1\n2,late\n3\n", ["x"], [[1], [2], [3]], {"note": ["", "late", ""]}),
        ("who,y\nA;B,1\nC;D,2\n", ["y"], [[1], [2]], {"who": ["A;B", "C;D"]}),
        ("who y\nA 1,5\nB 2,5\n", ["y"], [[1.5], [2.5]], {"who": ["A", "B"]}),
        ("who,y\nPlot 1 N,5\nPlot 2 S,6\n", ["y"], [[5], [6]], {"who": ["Plot 1 N", "Plot 2 S"]}),
        ("my x  my y\n1     2\n3     4\n", ["my x", "my y"], [[1, 2], [3, 4]], {}),
        ("c    y\nA B  1\nD    2\n", ["y"], [[1], [2]], {"c": ["A B", "D"]}),
        ('"a\nb",c\n1,"say ""x"",\n# y"\n', ["a b"], [[1]], {"c": ['say "x",\n# y']}),
        ("<b>$x$</b>,y\n1,2\n", ["<b>$x$</b>", "y"], [[1, 2]], {}),
        ("# Run seven\n1 5.5 0.1\n2 5.7 0.2", NUMBERED, [[1, 5.5, 0.1], [2, 5.7, 0.2]], {}),
        ("Time (s) y z\n1 2 3\n4 5 6\n", NUMBERED, [[1, 2, 3], [4, 5, 6]], {}),
        (
            "#     air   dew\n#     temp  point\n1901  10.5  4.25\n1902  11.5  5.25\n",
            ["column 1", "air temp", "dew point"],
            [[1901, 10.5, 4.25], [1902, 11.5, 5.25]],
            {},
        ),
        ("t,n\nrain,4\n#sun,9\nsnow,2", ["n"], [[4], [9], [2]], {"t": ["rain", "#sun", "snow"]}),
        ("t,n\nrain,4\n# sun,9\n#end\nsnow,2", ["n"], [[4], [2]], {"t": ["rain", "snow"]}),
        ("state,2022\nAa,-29.5\nBb,4.25", ["2022"], [[-29.5], [4.25]], {"state": ["Aa", "Bb"]}),
        ("c,2021,2020\nA,5,6\n", ["2021", "2020"], [[5, 6]], {"c": ["A"]}),
        ("Aa,2022\nBb,1999\n", ["column 2"], [[2022], [1999]], {"column 1": ["Aa", "Bb"]}),
        (" x y\n0 5 6\n1 7 8\n", ["column 1", "x", "y"], [[0, 5, 6], [1, 7, 8]], {}),
        ("a b c\n1 2 3\n4 5 6\n7 8\n", [*"abc"], [[1, 2, 3], [4, 5, 6], [7, 8, NAN]], {}),
        ("x,ok\n1,True\n2,False\n", ["x"], [[1], [2]], {"ok": ["True", "False"]}),
        ("BMI,PK\n20,2\n", ["BMI", "PK"], [[20, 2]], {}),
    ],
)
def test_headers_and_labels(text, columns, values, labels):
    table = read(text)
    assert (table.columns, table.labels) == (columns, labels)
    assert_array_equal(table.values, values)


def test_short_rows_are_padded_and_reported():
    table = read("x,y,z\n1,2,3\n4,5\n6,7,8\n")
    assert_array_equal(table.values, [[1, 2, 3], [4, 5, NAN], [6, 7, 8]])
    assert "Too few cells on line 3" in table.notes[0]


def test_each_guess_names_the_argument_that_overrules_it():
    assert "header=True" in read("1,2.5\n3,4.5\n").notes[0]
    assert read("1,2.5\n3,4.5\n", header=True).columns == ["1", "2.5"]
    assert "not one name for each column" in read("t,y\n1,2,5\n2,3,5\n").notes[0]
    assert "Kept line 3" in read("t,n\nrain,4\n#sun,9\n").notes[0]
    assert "header=False" in read("2019;2020\n5;6\n").notes[0]
    two_headers = "who,y\nA,sick\nB,1\nC,2\n"
    assert "header=True if line 1" in read(two_headers).notes[1]
    assert_array_equal(read(two_headers, header=True)["y"], [NAN, 1, 2])
    assert len(read("2019,2020\n5,6\n", header=False)) == 2
    assert "decimal=','" in read("1,5\n2,5\n").notes[0]
    assert_array_equal(read("1,5\n2,5\n", decimal=",").values, [[1.5], [2.5]])
    assert "delimiter=','" in read("Title\n1,5\n2,5\n").notes[0]
    assert_array_equal(read("Title\n1,5\n2,5\n", delimiter=",").values, [[1, 5], [2, 5]])
    assert_array_equal(read("9:9\nx:y\n1:2\n", delimiter=":", skip_lines=1).values, [[1, 2]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,y\n", "header but no rows"),
        ("It was a dark night.\nNobody came.\n", "No column of numbers"),
        ("Chapter 1\nIt was a dark night\nNobody came at all\nand so we left\n", "No column"),
        ("a,b\nc,d\n", "No column of numbers"),
        ("# only\n# comments\n", "No column of numbers"),
        ('[{"x": 1}, {"x": 2}]', "JSON"),
        ("[[1. 2.5]\n [2. 3.5]]", "printed array"),
        ("x,y\n1,2\n3,4,5\n6,7\n", "Line 3 has 3 cells"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "Line 2 has 4 cells"),
        ("x y z\n1 2 3\n4 5\n6 7 8\n", "Line 3 has 2 cells.*Write NA"),
        ("x,y,z\n1,2,3\n4,5,6\n7,8", "cut off.*line 4"),
        ("w,y,z\nA,2,3\nB,5,6\nC", "cut off.*line 4"),
        ('x,y\n1,a\n2,"b\n3,c\n', "line 3 is never closed"),
    ],
)
def test_what_cannot_be_read_is_named(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    "option", [{"delimiter": ";;"}, {"decimal": ";"}, {"header": 0}, {"skip_lines": -1}]
)
def test_bad_options_are_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        read(BODY, **option)


@pytest.mark.parametrize(("name", "shape"), [("Longley", (16, 7)), ("Filip", (82, 2))])
def test_nist_files(reference_data, name, shape):
    path = reference_data / "nist-strd" / f"{name}.dat"
    table = read_table(path, skip_lines=60)
    assert table.values.shape == shape
    assert_array_equal(table.values, np.loadtxt(path, skiprows=60))


@pytest.mark.parametrize(
    ("name", "column", "rows", "first"),
    [
        ("noaa-co2-new.txt", "monthly average", 807, 315.71),
        ("noaa-co2-old.txt", "average", 694, 315.71),
        ("smhi-boras.csv", "Lufttemperatur", 190, -0.5),
    ],
)
def test_real_downloads(reference_data, name, column, rows, first):
    path = reference_data / "tables" / name
    table = read_table(path)
    assert (len(table), table[column][0]) == (rows, first)
    if "noaa" in name:
        assert_array_equal(table.values, np.loadtxt(path))
        assert table["decimal date"][0].round(1) == 1958.2
    if "old" in name:
        assert "-99.99 in 'average'" in table.notes[-1]
        assert np.isnan(read_table(path, missing=[-99.99])[column]).sum() == 7


@pytest.mark.parametrize(
    ("line", "value", "note"),
    [
        ("1502,oops", NAN, "line 1502 ('oops')"),
        ("1502,inf", NAN, "line 1502 ('inf')"),
        ("1502,n/a", NAN, "missing (NaN) in 1 row"),
        ("1502", NAN, "Too few cells on line 1502"),
        ('1502,"1,234.5"', 1234.5, ""),
        ("1502,−7", -7, ""),
        ("1502,123456789012345678901234567890", 1.2345678901234568e29, ""),
        ("# a remark\n\n1502,7", 7, "comments on line 1502"),
        ("x,y\n1502,7", 7, "line 1502 inside"),
    ],
)
def test_a_line_that_the_sample_misses(line, value, note):
    lines = ["x,y", *(f"{n},{n % 7}" for n in range(2, 3000))]
    lines[1501] = line
    table = read("\n".join(lines))
    assert_array_equal(table["y"], [value if n == 1502 else n % 7 for n in range(2, 3000)])
    assert note in " ".join(table.notes)


@pytest.mark.parametrize(
    ("usual", "cell", "value", "note"),
    [
        ("2,5", "1.234", 1234, ""),
        ("2,5", "7.5", 7.5, "both were accepted"),
        ("2", "1.000", 1, "decimal=',' if it means 1000"),
        ("2.5", "1_0", NAN, "line 1502 ('1_0')"),
    ],
)
def test_a_mark_that_the_sample_misses_in_a_wide_table(usual, cell, value, note):
    rows = [[usual] * 20 for _ in range(2000)]
    rows[1501][17], rows[3][17] = cell, "NA"
    table = read("\n".join(map(";".join, rows)))
    expected = np.full((2000, 20), float(usual.replace(",", ".")))
    expected[1501, 17], expected[3, 17] = value, NAN
    assert_array_equal(table.values, expected)
    assert note in " ".join(table.notes)


def test_a_quoted_cell_that_is_too_long_for_the_csv_module():
    assert_array_equal(read(f'x,c\n1,"{"a" * 140_000}"\n2,b\n')["x"], [1, 2])


def test_line_numbers_count_the_lines_inside_a_quoted_cell():
    assert "line 5 ('oops')" in read('x,c\n1,"a\nb"\n2,c\noops,d\n4,e\n').notes[0]


@given(
    st.lists(st.tuples(*[st.floats(allow_nan=False, allow_infinity=False)] * 3), min_size=1),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), (" ", "."), (" ", ",")]),
)
def test_every_float_survives_exactly(rows, marks):
    file = io.StringIO()
    np.savetxt(file, rows, delimiter=marks[0], header=marks[0].join("abc"))
    table = read(file.getvalue().replace(".", marks[1]))
    assert table.columns == ["a", "b", "c"]
    assert_array_equal(table.values, rows)


PIECES = [*',,;\t \n\n\n"#.-', "1", "25", "3.5", "x", "NA", "01/02/2024", "Total", "sep=;"]


@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from([None, True, False]))
def test_any_text_gives_a_table_or_a_sentence(pieces, header):
    try:
        table = read("".join(pieces), header=header)
    except ValueError as error:
        assert str(error).endswith(".")
    else:
        assert table.values.shape == (len(table), len(table.columns))
        assert all(len(labels) == len(table) for labels in table.labels.values())
