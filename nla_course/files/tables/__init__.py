"""Reading a table of numbers from a CSV file, a text file or a spreadsheet."""

import re
from collections.abc import Iterable

from nla_course.files._encoding import decode, load
from nla_course.files._source import Source
from nla_course.files.tables._columns import Converter
from nla_course.files.tables._layout import Layout
from nla_course.files.tables._sheets import open_workbook
from nla_course.files.tables._table import Table

__all__ = ["read_table"]


def read_table(
    source: Source,
    *,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip_lines: int = 0,
    dayfirst: bool | None = None,
    missing: Iterable[str | float] = (),
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Table:
    r"""Read a table from a CSV, text, xlsx, xls or ods file of at most 20 MB.

    The layout is worked out from the content. Titles, comments, units and footers are skipped,
    blanks and ``NA`` become NaN, and dates become decimal years. The result's ``notes`` list all
    of this. The keyword arguments are needed only where a note or an error asks for one.

    Parameters
    ----------
    source : path, bytes or open file
    delimiter : str, optional
        The character between cells; ``" "`` means any run of spaces and tabs.
    decimal : {".", ","}, optional
        The decimal mark. The other one may then separate thousands.
    header : bool, optional
        Whether the first row, after `skip_lines` and comments, holds the column names.
    skip_lines : int
        How many lines to ignore at the top of the file.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February.
    missing : iterable of str or float
        Further marks for a missing value, such as ``[-99.99, "absent"]``.
    encoding : str, optional
        By default UTF-8, UTF-16, UTF-32 and the Windows code pages are recognized.
    sheet : str or int, optional
        A spreadsheet's sheet, by name or counted from 0. By default the first that has a table.

    Returns
    -------
    Table

    Raises
    ------
    ValueError
        If the file is empty, cut off, too large or not a table. A column that can be read two
        ways is no error: a note says how it was read, or that it was left as text.

    Examples
    --------
    >>> table = read_table(b"Hill survey\n\nhill;height\nA;1236,5\nB;1941\n")
    >>> table["height"], table["hill"]
    (array([1236.5, 1941. ]), ['A', 'B'])
    >>> table.notes
    ("Skipped line 1 above the table ('Hill survey').",)
    """
    if delimiter is not None and not re.fullmatch(r'[^"\r\n]', delimiter):
        raise ValueError(f"delimiter must be one character, such as ';', not {delimiter!r}.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    if not isinstance(header, bool | None):
        raise ValueError(f"header must be True or False, not {header!r}. See also skip_lines.")
    if not isinstance(skip_lines, int) or skip_lines < 0:
        raise ValueError(f"skip_lines must be a whole number of lines, not {skip_lines!r}.")
    marks: list[str | float] = [missing] if isinstance(missing, str | int | float) else [*missing]

    def read(lines: list[str], tab: str, notes: list[str]) -> Table:
        lines[:skip_lines] = [""] * min(skip_lines, len(lines))
        layout = Layout(lines, tab or delimiter, decimal, header)
        return Converter(layout, decimal, dayfirst, marks).table(notes + layout.notes)

    content = load(source)
    if workbook := open_workbook(content):
        return workbook.read(sheet, decimal or ".", read)
    if sheet is not None:
        raise ValueError("sheet= is for a spreadsheet, and this file cannot be read as one.")
    text, notes, _ = decode(content, encoding, "a table in CSV or plain text")
    if re.match(r'\s*(\{\s*"|\[\s*[\[{])', text):
        raise ValueError("This file holds JSON or a printed array, not a table. Save it as CSV.")
    del content  # Each form of the file is let go as soon as the next one is made.
    lines = text.split("\n")
    del text
    return read(lines, "", list(notes))
