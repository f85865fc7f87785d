"""A spreadsheet's sheets as tab-separated text, so that one reader serves for both."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, Any
from xml.parsers import expat

from nla_course.files.tables._table import Table, listing, quoted

MAX_UNPACKED, MAX_CELLS = 100_000_000, 5_000_000
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, RuntimeError, OSError)
_DAMAGED = (
    "This Excel or OpenDocument workbook is damaged, cut off or locked by a password. "
    "Choose Save as > CSV in the spreadsheet program."
)


class Workbook:
    """An xlsx, xlsb, xls or ods file. `names` lists its worksheets, the hidden ones last."""

    def __init__(self, content: bytes) -> None:
        import python_calamine as calamine

        self._errors = calamine.CalamineError
        try:
            if not content.startswith(_OLD_EXCEL):
                _check_size(content)
            self._book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        except (*_DAMAGE, self._errors):
            raise ValueError(_DAMAGED) from None
        sheets = [
            s for s in self._book.sheets_metadata if s.typ == calamine.SheetTypeEnum.WorkSheet
        ]
        sheets.sort(key=lambda sheet: sheet.visible != calamine.SheetVisibleEnum.Visible)
        self.names = [sheet.name for sheet in sheets]

    def read(
        self, sheet: object, decimal: str, reader: Callable[[list[str], str, list[str]], Table]
    ) -> Table:
        """``reader(lines, delimiter, notes)`` of a sheet, or of the first with a real table."""
        known = listing(map(quoted, self.names), most=10)
        if isinstance(sheet, int) and 0 <= sheet < len(self._book.sheet_names):
            sheet = self._book.sheet_names[sheet]
        if sheet is not None and sheet not in self.names:
            raise ValueError(f"There is no sheet {sheet!r}. The workbook has {known}.")
        errors, tables = [], []
        for name in self.names if sheet is None else [str(sheet)]:
            choice = f"Sheet {quoted(name)} was read, of {known}; pass sheet= for another."
            notes = [choice] if len(self.names) > 1 and sheet is None else []
            try:
                lines = self._lines(name, decimal)  # One column may hold the lines of a CSV file.
                tables.append(reader(lines, "\t" if lines and "\t" in lines[0] else "", notes))
                if tables[-1].values.size > 3:  # A cover sheet may have a date or two.
                    return tables[-1]
            except ValueError as error:
                errors.append(f"Sheet {quoted(name)}: {error}")
        if not tables:
            raise ValueError(errors[0] if errors else "The workbook has no worksheet.")
        return tables[0]

    def _lines(self, name: str, decimal: str) -> list[str]:
        """Row n of the sheet on line n, with the stored values and not the rounded ones shown."""
        try:
            sheet = self._book.get_sheet_by_name(name)
        except self._errors:
            raise ValueError(_DAMAGED) from None
        _check_cells(sheet.height, sheet.width)
        rows = sheet.iter_rows() if sheet.height else ()
        return ["\t".join([_spell(cell, decimal) for cell in row]) for row in rows]


def open_workbook(content: bytes | str) -> Workbook | None:
    """The workbook in `content`; None if it holds something else, or if there is no reader."""
    if isinstance(content, str):
        return None
    if content.startswith(b"PK\x03\x04"):
        found = b"xl/workbook." in content or b"opendocument.spreadsheet" in content[:200]
    else:
        streams = (
            name.encode("utf-16-le") for name in ("Workbook\0", "Book\0", "EncryptedPackage")
        )
        found = content.startswith(_OLD_EXCEL) and any(name in content for name in streams)
    try:
        return Workbook(content) if found else None
    except ImportError:
        return None


def _check_size(content: bytes) -> None:
    """The reader makes room for a sheet's whole rectangle, and ends the process if it cannot."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if any(member.header_offset < 0 for member in archive.infolist()):
            raise zipfile.BadZipFile
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
            raise ValueError(
                f"The workbook is too large: the limit is {MAX_UNPACKED / 1e6:g} MB, unpacked. "
                "Save the sheet that you need as CSV."
            )
        for name in archive.namelist():
            with archive.open(name) as member:
                if name == "content.xml":
                    _check_ods_sheets(member)
                elif re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
                    _check_xlsx_sheet(member)


def _check_xlsx_sheet(xml: IO[bytes]) -> None:
    rows = columns = 0
    while piece := xml.read(2**20):
        for letters, row in dict(_FILLED_CELL.findall(piece)).items():
            number = sum(26**i * (c - 64) for i, c in enumerate(letters[::-1]))
            rows, columns = max(rows, int(row)), max(columns, number)
    _check_cells(rows, columns)


def _check_ods_sheets(xml: IO[bytes]) -> None:
    row = column = widest = 0

    def on_tag(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, widest
        if tag == "table:table":
            row = widest = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag == "table:table-cell":
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                _check_cells(row, widest := max(widest, column))

    parser = expat.ParserCreate()
    parser.StartElementHandler = on_tag
    parser.ParseFile(xml)


def _check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise ValueError(
            f"A sheet spans {rows:,} rows and {columns:,} columns; the limit is {MAX_CELLS:,} "
            "cells. Delete stray cells far from the table, or copy it to a new workbook."
        )


def _spell(cell: Any, decimal: str) -> str:
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        # A fourth decimal, so that 1.234 cannot be taken for thousands.
        return (text + "0" * (text[-4:-3] == "." and "e" not in text)).replace(".", decimal)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    text = " ".join(str(cell).replace("\0", "").split())
    return '"' + text.replace('"', '""') + '"' if '"' in text or text[:1] in ("#", "%") else text
